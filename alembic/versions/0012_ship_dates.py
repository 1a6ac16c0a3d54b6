"""Ship dates, the state of each release, and what a dated release's forecast knows and says."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column("origins", sa.Column("ship_dates", sa.JSON(), server_default="{}", nullable=False))
    op.add_column("origins", sa.Column("history", sa.LargeBinary()))
    op.add_column("origins", sa.Column("release", sa.JSON()))
    op.add_column("origins", sa.Column("retired_by_hand", sa.Boolean(), server_default="false", nullable=False))
    op.add_column("dataset_versions", sa.Column("shipping", sa.JSON()))
    op.add_column("forecasts", sa.Column("ends", sa.JSON()))
