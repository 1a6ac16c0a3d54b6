"""What a count keeps for the next, fits that are put off, and the progress of uploads."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0025"
down_revision = "0024"

MOMENT = sa.DateTime(timezone=True)


def _id() -> sa.Column:
    return sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True)


def _owner(name: str, target: str, **options: bool) -> sa.Column:
    return sa.Column(name, sa.BigInteger(), sa.ForeignKey(target, ondelete="CASCADE"), nullable=False, **options)


def _required(kind: sa.types.TypeEngine, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    _add_counts()
    op.add_column("jobs", sa.Column("fits_put_off", sa.Boolean(), server_default="false", nullable=False))
    op.create_table(
        "late_fits",
        _id(),
        _owner("job_id", "jobs.id", unique=True),
        _owner("project_id", "projects.id"),
        *_required(sa.Text(), "status", "lane"),
        sa.Column("queue_id", sa.BigInteger()),
        *_required(sa.BigInteger(), "attempts", "interruptions"),
        sa.Column("error", sa.Text()),
        *_required(MOMENT, "created_at"),
        *(sa.Column(name, MOMENT) for name in ("next_attempt_at", "started_at", "finished_at")),
    )
    op.create_index("late_fits_finished_at_idx", "late_fits", ["finished_at"])
    op.create_table(
        "uploads_under_way",
        _id(),
        _owner("project_id", "projects.id"),
        *_required(sa.Text(), "dataset", "stage"),
        *_required(sa.Double(), "share"),
        *_required(MOMENT, "heard_at"),
    )
    op.create_index("uploads_under_way_project_id_idx", "uploads_under_way", ["project_id"])


def _add_counts() -> None:
    """Each origin fills these at its next count. Until then, its stored backlogs serve."""
    op.add_column("origins", sa.Column("backlog_basis", sa.LargeBinary()))
    op.create_table(
        "defect_sums",
        _owner("origin_id", "origins.id", primary_key=True),
        *_required(sa.Text(), "rules"),
        *_required(sa.JSON(), "placements"),
        *_required(sa.LargeBinary(), "sums"),
    )
    op.create_table(
        "replaced_defects",
        _owner("origin_id", "defect_sums.origin_id", primary_key=True),
        sa.Column("id", sa.Text(), primary_key=True),
        sa.Column("before", JSONB()),
    )
    op.create_table(
        "defect_entries",
        _owner("origin_id", "origins.id", primary_key=True),
        sa.Column("part", sa.Text(), primary_key=True),
        sa.Column("created", MOMENT, primary_key=True),
        sa.Column("id", sa.Text(), primary_key=True),
        *_required(sa.Text(), "state"),
        sa.Column("closed", MOMENT),
        *_required(sa.ARRAY(sa.Text()), "severities", "components"),
        *_required(sa.Boolean(), "left_out", "in_backlog", "found", "reported", "planned"),
        *(sa.Column(name, sa.Text()) for name in ("name", "url", "title")),
    )
    original = sa.text("left(duplicate_of, 200)")
    for name, table, columns, condition in (
        ("defect_entries_not_closed_idx", "defect_entries", ["origin_id", "part", "created"], "state <> 'closed'"),
        ("defects_open_idx", "defects", ["origin_id"], "is_open AND NOT vanished"),
        ("defects_origin_id_key_idx", "defects", ["origin_id", "key"], "key IS NOT NULL"),
        ("defects_duplicates_idx", "defects", ["origin_id", original], "duplicate_of IS NOT NULL"),
    ):
        op.create_index(name, table, columns, postgresql_where=sa.text(condition))
