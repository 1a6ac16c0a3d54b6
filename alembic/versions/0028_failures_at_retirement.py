"""Which failures a release had when it was retired by hand."""

import sqlalchemy as sa
from alembic import op

revision = "0028"
down_revision = "0027"


def upgrade() -> None:
    op.add_column("releases", sa.Column("failures_at_retirement", sa.Text(), nullable=True))
