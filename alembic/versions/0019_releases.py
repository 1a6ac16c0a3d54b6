"""Releases and their given dates, in tables of their own."""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"

DATES = """
INSERT INTO ship_dates (origin_id, given_by, version, date, planned, is_tag)
SELECT origins.id, giver.key, given ->> 'version', (given ->> 'date')::date, (given ->> 'planned')::boolean,
    (given ->> 'is_tag')::boolean
FROM origins, json_each(ship_dates) giver, json_array_elements(giver.value) WITH ORDINALITY AS dates (given, place)
ORDER BY origins.id, giver.key, place
"""
# A part is named by its value, and a whole by the one version that it is narrowed to.
OWN_NAME = "coalesce(origins.value, origins.counting -> 'affected_version' ->> 0, origins.dataset)"
RELEASES = f"""
INSERT INTO releases (origin_id, name, state, retired_by_hand, ship_date, planned, given_by)
SELECT DISTINCT ON (origin_id, name) origin_id, name, release ->> 'state', by_hand, (release ->> 'ship_date')::date,
    (release ->> 'planned')::boolean, release ->> 'given_by'
FROM (
    SELECT coalesce(whole_id, id), {OWN_NAME}, release, retired_by_hand, kept_up FROM origins
    UNION ALL
    SELECT id, small.key, small.value -> 'release', false, true FROM origins, json_each(small_parts) small
) found (origin_id, name, release, by_hand, kept_up)
WHERE json_typeof(release) = 'object'
ORDER BY origin_id, name, by_hand DESC, kept_up DESC
"""
LINKS = f"""
UPDATE origins SET release_id = releases.id FROM releases
WHERE json_typeof(origins.release) = 'object' AND origin_id = coalesce(whole_id, origins.id) AND name = {OWN_NAME}
"""
SMALL_PARTS = """
UPDATE origins SET small_parts = (SELECT json_object_agg(key, value -> 'open_counts') FROM json_each(small_parts))
WHERE small_parts::text != '{}'
"""


def _origin() -> sa.Column[int]:
    return sa.Column("origin_id", sa.BigInteger(), sa.ForeignKey("origins.id", ondelete="CASCADE"), nullable=False)


def upgrade() -> None:
    op.create_table(
        "releases",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        _origin(),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("state", sa.Text()),
        sa.Column("retired_by_hand", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("ship_date", sa.Date()),
        sa.Column("planned", sa.Boolean(), nullable=False),
        sa.Column("given_by", sa.Text()),
        sa.UniqueConstraint("origin_id", "name"),
    )
    op.create_table(
        "ship_dates",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        _origin(),
        sa.Column("given_by", sa.Text(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("planned", sa.Boolean(), nullable=False),
        sa.Column("is_tag", sa.Boolean(), nullable=False),
    )
    op.create_index("ship_dates_origin_id_idx", "ship_dates", ["origin_id"])
    op.add_column(
        "origins", sa.Column("release_id", sa.BigInteger(), sa.ForeignKey("releases.id", ondelete="SET NULL"))
    )
    op.create_index("origins_release_id_idx", "origins", ["release_id"])
    for statement in (DATES, RELEASES, LINKS, SMALL_PARTS):
        op.execute(statement)
    for column in ("ship_dates", "release", "retired_by_hand"):
        op.drop_column("origins", column)
