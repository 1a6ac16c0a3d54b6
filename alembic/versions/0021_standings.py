"""The defects that are not known to be closed, a team's words, and waivers."""

import sqlalchemy as sa
from alembic import op

revision = "0021"
down_revision = "0020"


def upgrade() -> None:
    op.add_column("origins", sa.Column("unclosed", sa.LargeBinary()))
    op.add_column("projects", sa.Column("words", sa.JSON(), server_default="{}", nullable=False))
    op.create_table(
        "waivers",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("origin_id", sa.BigInteger(), sa.ForeignKey("origins.id", ondelete="CASCADE"), nullable=False),
        sa.Column("release", sa.Text()),
        sa.Column("defect", sa.Text(), nullable=False),
        sa.Column("defect_created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("severities", sa.ARRAY(sa.Text()), nullable=False),
        sa.Column("status", sa.Text()),
        sa.Column("as_of", sa.DateTime(timezone=True), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("expires", sa.Date()),
        sa.Column("given_by", sa.Text()),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("ended_at", sa.DateTime(timezone=True)),
        sa.Column("ended_because", sa.Text()),
    )
    op.create_index("waivers_origin_id_idx", "waivers", ["origin_id"])
