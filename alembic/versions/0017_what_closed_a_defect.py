"""What a defect is a duplicate of, whether its closing is only inferred, and whether it has vanished."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"

# Only a column of categories or of flags is the tracker's own word.
INFERRED = """
UPDATE defects SET closing_inferred = true FROM origins
WHERE origins.id = origin_id AND is_open IS false AND origins.kind IN ('export', 'pushes') AND origins.id NOT IN (
    SELECT datasets.origin_id
    FROM datasets JOIN dataset_versions ON dataset_id = datasets.id AND version = newest_version
    WHERE reading::text ~ '"used_as": ?"(category|is_open|is_closed)"'
)
"""


def upgrade() -> None:
    op.add_column("defects", sa.Column("duplicate_of", sa.Text()))
    op.add_column("defects", sa.Column("closing_inferred", sa.Boolean(), server_default="false", nullable=False))
    op.add_column("defects", sa.Column("vanished", sa.Boolean(), server_default="false", nullable=False))
    op.execute(INFERRED)
