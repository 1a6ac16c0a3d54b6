"""Rows that are packed for COPY."""

from datetime import UTC

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from sqlalchemy import text

from faultcurve.store.bulk import array, copy_rows, pack_rows
from faultcurve.store.database import Database

COLUMNS = {"title": "text", "labels": "text[]", "closed": "timestamptz", "is_open": "boolean", "line": "bigint"}
texts = st.text('\\\t\n\r"N.,{} é', max_size=5)
moments = st.datetimes(timezones=st.just(UTC)).filter(lambda moment: 1900 < moment.year < 2999)
rows = st.tuples(st.none() | texts, st.lists(texts, max_size=2), st.none() | moments, st.booleans(), st.integers(0, 2))


@pytest.fixture(scope="module")
def database(service):
    yield (opened := Database(service.database_url))
    opened.close()


@given(st.lists(rows, max_size=6))
@example([(title, [], None, True, 1) for title in (None, "", "\\N", "\\.")])
def test_postgresql_reads_each_value_as_it_was(database, stored):
    columns = ", ".join(f"{name} {kind}" for name, kind in COLUMNS.items())
    with database.write() as session:
        session.execute(text(f"CREATE TEMPORARY TABLE copied (origin_id bigint, {columns}) ON COMMIT DROP"))
        packed = pack_rows((title, array(tuple(labels)), *rest) for title, labels, *rest in stored)
        copy_rows(session, "copied", list(COLUMNS), 7, packed)
        assert session.execute(text("SELECT * FROM copied")).all() == [(7, *row) for row in stored]
