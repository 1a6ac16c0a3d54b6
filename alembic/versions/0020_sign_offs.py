"""Sign-offs that belong to their project, and are only ever added to."""

import sqlalchemy as sa
from alembic import op

revision = "0020"
down_revision = "0019"

SIGNED = """
INSERT INTO sign_offs (
    project_id, dataset, whole, release, action, date, note, recorded_by, created_at, as_of, targets, gate, open_counts,
    forecasts
)
SELECT own.project_id, own.dataset, whole.dataset, release, 'signed', date, note, recorded_by, shipments.created_at,
    shipments.as_of, targets, gate, open_counts, forecasts
FROM shipments
JOIN origins own ON own.id = origin_id
JOIN origins whole ON whole.id = coalesce(own.whole_id, own.id)
ORDER BY shipments.created_at
"""


def upgrade() -> None:
    op.create_table(
        "sign_offs",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("project_id", sa.BigInteger(), sa.ForeignKey("projects.id", ondelete="CASCADE"), nullable=False),
        sa.Column("dataset", sa.Text(), nullable=False),
        sa.Column("whole", sa.Text(), nullable=False),
        sa.Column("release", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("note", sa.Text()),
        sa.Column("key_id", sa.BigInteger()),
        sa.Column("recorded_by", sa.Text()),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("as_of", sa.DateTime(timezone=True)),
        sa.Column("etag", sa.Text()),
        sa.Column("targets", sa.JSON()),
        sa.Column("gate", sa.JSON()),
        sa.Column("open_counts", sa.JSON()),
        sa.Column("forecasts", sa.JSON()),
    )
    op.create_index("sign_offs_project_id_dataset_idx", "sign_offs", ["project_id", "dataset"])
    op.execute(SIGNED)
    op.drop_table("shipments")
    op.add_column("changes", sa.Column("detail", sa.Text()))
