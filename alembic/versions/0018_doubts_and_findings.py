"""Warnings that say which targets they hold, the judge's findings in the overview, and a range that lasts."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"

EVERY_TARGET = ["max_open", "max_failure_rate", "min_mtbf", "max_remaining", "max_failures", "min_reliability"]
DOUBTS = dict.fromkeys(("ends_in_the_future", "suite_broken", "shards_missing"), EVERY_TARGET)
DOUBTS["undated_rows"] = ["max_open"]
WARNINGS = """
SELECT origins.id, reading_warnings, version.warnings
FROM origins
LEFT JOIN datasets ON origin_id = origins.id
LEFT JOIN dataset_versions version ON dataset_id = datasets.id AND version.version = newest_version
WHERE whole_id IS NULL
"""
# They have expired from the start, so each is judged again before it is shown.
FINDINGS = """
UPDATE summaries SET findings = '{"checks": [], "warnings": []}', findings_expire_at = '2000-01-01 00:00:00+00'
WHERE gate IS NOT NULL
"""
RANGES = """
UPDATE datasets SET job_range = newest.settings -> 'range'
FROM (
    SELECT DISTINCT ON (dataset_id) dataset_id, settings, automatic FROM jobs JOIN forecasts ON job_id = jobs.id
    ORDER BY dataset_id, version_id DESC, jobs.id DESC
) newest
WHERE newest.dataset_id = datasets.id AND NOT automatic AND json_typeof(settings -> 'range') = 'object'
"""


def upgrade() -> None:
    op.alter_column("origins", "caveats", new_column_name="reading_warnings")
    op.add_column("origins", sa.Column("warnings", sa.JSON(), server_default="[]", nullable=False))
    connection = op.get_bind()
    for origin_id, of_reading, of_version in connection.execute(sa.text(WARNINGS)).all():
        heard = [*of_reading, *(each for each in of_version or () if each not in of_reading and _is_heard(each))]
        connection.execute(
            sa.text("UPDATE origins SET reading_warnings = :of_reading, warnings = :heard WHERE id = :id"),
            {"id": origin_id, "of_reading": _with_targets(of_reading), "heard": _with_targets(heard)},
        )

    op.add_column("summaries", sa.Column("findings", sa.JSON()))
    op.add_column("summaries", sa.Column("findings_expire_at", sa.DateTime(timezone=True)))
    op.add_column("summaries", sa.Column("open_defects", sa.JSON()))
    op.execute(FINDINGS)
    op.drop_column("summaries", "gate")

    op.add_column("datasets", sa.Column("job_range", sa.JSON()))
    op.execute(RANGES)


def _is_heard(warning: dict[str, str]) -> bool:
    return not warning["code"].startswith(("scope_", "unfinished_period", "constant_covariate"))


def _with_targets(warnings: list[dict[str, str]]) -> str:
    return json.dumps(
        [each | {"targets": DOUBTS[each["code"]]} if each["code"] in DOUBTS else each for each in warnings]
    )
