"""One origin for every dataset, in place of feeds, parts and two columns of datasets; and the history of changes."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

NEWEST = "JOIN dataset_versions v ON v.dataset_id = d.id AND v.version = d.newest_version"

FEEDS = """
UPDATE origins o SET
    kind = CASE WHEN EXISTS (SELECT FROM sources WHERE origin_id = o.id) THEN 'source' ELSE 'pushes' END,
    scope = counting->>'scope',
    as_of = greatest(complete_to, (SELECT max(created) FROM defects WHERE origin_id = o.id AND NOT deleted));
UPDATE origins SET as_of = (counting->>'until')::timestamptz
WHERE (counting->>'until')::timestamptz <= CASE WHEN complete_to IS NULL THEN now() ELSE as_of END
"""

# A part that lost its link shows by its name, and by a series that a split made: nobody but a split stored one with no
# file and then either called it automatic, assumed a scope other than test, or started a job for it unasked.
OTHERS = f"""
INSERT INTO origins (project_id, dataset, kind, counting, job, scope, counted)
SELECT d.project_id, d.name,
    CASE
        WHEN d.run_counting IS NOT NULL THEN 'runs'
        WHEN EXISTS (SELECT FROM parts WHERE dataset_id = d.id) THEN 'part'
        WHEN v.reading->>'format' = 'records' THEN 'source'
        WHEN d.name LIKE '%.%' AND v.reading IS NULL AND EXISTS (
            SELECT FROM dataset_versions made
            WHERE made.dataset_id = d.id AND made.series_digest = v.series_digest AND made.reading IS NULL
                AND (made.automatic OR made.version = 1 AND made.scope_assumed AND made.scope <> 'test'
                    OR EXISTS (SELECT FROM jobs WHERE version_id = made.id AND automatic))
        ) THEN 'part'
        ELSE 'upload'
    END,
    coalesce(d.run_counting, '{{}}'), '{{}}',
    CASE WHEN d.run_counting IS NULL AND NOT v.scope_assumed THEN v.scope ELSE d.declared_scope END,
    true
FROM datasets d {NEWEST}
WHERE NOT EXISTS (SELECT FROM origins WHERE project_id = d.project_id AND dataset = d.name);
UPDATE datasets d SET origin_id = o.id FROM origins o WHERE o.project_id = d.project_id AND o.dataset = d.name
"""

# A part with no failures is one that was refitted as zeros.
PARTS = """
UPDATE origins o SET kept_up = false
WHERE kind = 'part' OR kind = 'source' AND NOT EXISTS (SELECT FROM sources WHERE origin_id = o.id);
UPDATE origins o SET whole_id = whole.origin_id, split_by = p.split_by, value = p.value, kept_up = p.total_failures > 0
FROM parts p JOIN datasets d ON d.id = p.dataset_id JOIN datasets whole ON whole.id = p.whole_id
WHERE o.id = d.origin_id;
UPDATE origins o SET
    split_totals = split.totals,
    counting = CASE WHEN kind = 'upload' THEN json_build_object('split_by', split.split_by) ELSE counting END
FROM (
    SELECT whole_id, min(split_by) AS split_by, json_object_agg(value, total_failures) AS totals
    FROM parts WHERE total_failures > 0 GROUP BY whole_id
) split JOIN datasets whole ON whole.id = split.whole_id
WHERE o.id = whole.origin_id
"""

DATES = f"""
UPDATE origins o SET as_of = (SELECT max(at) FROM test_runs WHERE dataset_id = d.id AND tests > 0)
FROM datasets d WHERE d.origin_id = o.id AND o.kind = 'runs';
UPDATE origins o SET as_of = coalesce(
    CASE WHEN v.time_unit IN ('day', 'week', 'month') AND v."end" < 20000
        THEN v.start + v."end" * ('1 ' || v.time_unit)::interval END,
    v.created_at)
FROM datasets d {NEWEST} WHERE d.origin_id = o.id AND o.kind = 'upload';
UPDATE origins o SET caveats = json_build_array(json_build_object(
    'code', 'ends_in_the_future',
    'message', 'The data runs into what was the future. Correct its dates, and send it again.'))
FROM datasets d {NEWEST}
WHERE d.origin_id = o.id AND o.kind = 'upload'
    AND o.as_of > v.created_at + interval '1 day' * CASE v.time_unit WHEN 'month' THEN 32 WHEN 'week' THEN 8 ELSE 2 END
"""


def upgrade() -> None:
    _rename_feeds()
    for column in (
        sa.Column("kind", sa.Text()),
        sa.Column("scope", sa.Text()),
        sa.Column("caveats", sa.JSON(), server_default="[]", nullable=False),
        sa.Column("as_of", sa.DateTime(timezone=True)),
        sa.Column("overdue_after_days", sa.Double()),
        sa.Column("kept_up", sa.Boolean(), server_default="true", nullable=False),
        sa.Column("split_totals", sa.JSON(), server_default="{}", nullable=False),
        sa.Column("whole_id", sa.BigInteger(), sa.ForeignKey("origins.id", ondelete="CASCADE")),
        sa.Column("split_by", sa.Text()),
        sa.Column("value", sa.Text()),
    ):
        op.add_column("origins", column)
    op.create_index("origins_whole_id_idx", "origins", ["whole_id"])
    op.add_column("datasets", sa.Column("origin_id", sa.BigInteger(), sa.ForeignKey("origins.id", ondelete="CASCADE")))
    op.create_unique_constraint("datasets_origin_id_key", "datasets", ["origin_id"])
    for statements in (FEEDS, OTHERS, PARTS, DATES):
        op.execute(statements)
    op.alter_column("origins", "kind", nullable=False)
    op.alter_column("datasets", "origin_id", nullable=False)
    op.drop_table("parts")
    op.drop_column("datasets", "run_counting")
    op.drop_column("datasets", "declared_scope")
    op.add_column("test_runs", sa.Column("digest", sa.Text()))
    _create_changes()


def _rename_feeds() -> None:
    op.rename_table("feeds", "origins")
    op.execute("ALTER SEQUENCE feeds_id_seq RENAME TO origins_id_seq")
    for table in ("defects", "sources"):
        op.alter_column(table, "feed_id", new_column_name="origin_id")
    for table, old, new in (
        ("origins", "feeds_pkey", "origins_pkey"),
        ("origins", "feeds_project_id_fkey", "origins_project_id_fkey"),
        ("origins", "feeds_project_id_dataset_key", "origins_project_id_dataset_key"),
        ("defects", "defects_feed_id_fkey", "defects_origin_id_fkey"),
        ("sources", "sources_feed_id_fkey", "sources_origin_id_fkey"),
        ("sources", "sources_feed_id_key", "sources_origin_id_key"),
    ):
        op.execute(f"ALTER TABLE {table} RENAME CONSTRAINT {old} TO {new}")


def _create_changes() -> None:
    op.create_table(
        "changes",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("project_id", sa.BigInteger(), nullable=False),
        sa.Column("dataset", sa.Text(), nullable=True),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("before", sa.JSON(), nullable=True),
        sa.Column("after", sa.JSON(), nullable=True),
        sa.Column("key_id", sa.BigInteger(), nullable=True),
        sa.Column("key_name", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["projects.id"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("changes_project_id_id_idx", "changes", ["project_id", "id"])
