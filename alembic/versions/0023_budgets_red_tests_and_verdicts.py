"""Budgets, red tests and their waivers, each dataset's verdicts over time, and links to a tracker."""

import sqlalchemy as sa
from alembic import op

revision = "0023"
down_revision = "0022"


def upgrade() -> None:
    op.add_column("projects", sa.Column("tracker_url", sa.Text()))
    op.add_column("origins", sa.Column("placements", sa.JSON(), server_default="{}", nullable=False))
    op.add_column("origins", sa.Column("newest_run", sa.LargeBinary()))
    # A stored doubt about the forecast's targets is about a budget too. Within a message, each quote is escaped.
    for column in ("warnings", "reading_warnings"):
        op.execute(
            f"""UPDATE origins SET {column} = regexp_replace(
                {column}::text, '"min_reliability" *]', '"min_reliability", "failure_budget"]', 'g')::json"""
        )

    op.alter_column("waivers", "defect", nullable=True)
    op.alter_column("waivers", "defect_created_at", nullable=True)
    op.add_column("waivers", sa.Column("test", sa.Text()))
    op.add_column("waivers", sa.Column("runs_id", sa.BigInteger(), sa.ForeignKey("origins.id", ondelete="CASCADE")))
    op.create_index("waivers_runs_id_idx", "waivers", ["runs_id"])

    op.add_column("summaries", sa.Column("budget_alarm", sa.Text()))
    op.add_column("summaries", sa.Column("snapshot", sa.LargeBinary()))
    op.create_table(
        "verdicts",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column("dataset_id", sa.BigInteger(), sa.ForeignKey("datasets.id", ondelete="CASCADE"), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("as_of", sa.DateTime(timezone=True)),
        sa.Column("decision", sa.Text(), nullable=False),
        sa.Column("in_words", sa.JSON(), nullable=False),
        sa.Column("snapshot", sa.LargeBinary(), nullable=False),
    )
    op.create_index("verdicts_dataset_id_id_idx", "verdicts", ["dataset_id", "id"])
    # A worker then judges each again, which keeps its first verdict.
    op.execute("UPDATE summaries SET findings_expire_at = now() WHERE findings IS NOT NULL")
