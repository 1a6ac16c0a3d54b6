"""What a predictive ranking says of its leader. Workers add that ranking to the jobs that are stored."""

import sqlalchemy as sa
from alembic import op

revision = "0022"
down_revision = "0021"


def upgrade() -> None:
    op.add_column("rankings", sa.Column("summary", sa.Text()))
    op.add_column("rankings", sa.Column("until", sa.Double()))
