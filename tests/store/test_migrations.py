from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic import command
from procrastinate.schema import SchemaManager
from sqlalchemy import MetaData, select, text

from faultcurve.errors import SetupError
from faultcurve.store.database import Database
from faultcurve.store.migrations import alembic_config, is_migrated, migrate, revisions
from tests.data import ROOT
from tests.in_process import InProcess
from tests.service import new_database, run

# What each revision's release would have stored. Add to this with every migration, and change nothing in it.
FILLING = {
    "0001": "INSERT INTO procrastinate_jobs (queue_name, task_name, args) VALUES ('old', 'fit', '{\"work_id\": 1}')",
    **{path.stem: path.read_text() for path in (ROOT / "tests/store/filling").glob("*.sql")},
}

# Where a revision puts a table or a column elsewhere. None is for what it turns into another form, which the end of the
# test reads back through the API.
MOVED = {
    "0011": {
        "feeds": "origins",
        "feed_id": "origin_id",
        **dict.fromkeys(("parts", "run_counting", "declared_scope")),
    },
    "0018": {"caveats": "reading_warnings", "gate": None},
    "0019": dict.fromkeys(("ship_dates", "release", "retired_by_hand")),
    "0020": {"shipments": None},
}


@pytest.fixture
def url(service):
    with new_database(service.database_url) as made:
        yield made


@pytest.fixture
def database(url):
    yield (opened := Database(url))
    opened.close()


def contents(database):
    with database.engine.connect() as connection:
        (found := MetaData()).reflect(connection)
        tables = (table for table in found.tables.values() if table.name != "alembic_version")
        return {table.name: [row._asdict() for row in connection.execute(select(table))] for table in tables}


def test_the_tables_and_the_migrations_agree(database):
    migrate(database)
    with database.engine.begin() as connection:
        assert command.check(alembic_config(connection)) is None


def test_the_frozen_queue_schema_is_that_of_the_installed_procrastinate():
    assert (ROOT / "alembic/versions/0001_queue.sql").read_text().endswith(SchemaManager.get_schema())


def test_a_filled_database_comes_whole_through_every_migration_and_is_served(database, url):
    stored = {}
    for revision in revisions():
        migrate(database, revision)
        upgraded = contents(database)
        moved = MOVED.get(revision, {})
        for table, rows in stored.items():
            if moved.get(table, table):
                kept = [{moved.get(name, name): row[name] for name in row if moved.get(name, name)} for row in rows]
                now = [{name: row[name] for name in kept[0]} for row in upgraded[moved.get(table, table)] if kept]
                assert all(row in now for row in kept) and (table in moved or len(now) == len(kept))
        with database.engine.begin() as connection:
            connection.connection.driver_connection.execute(FILLING[revision])
        stored = contents(database)
    assert [table for table, rows in stored.items() if not rows and "procrastinate" not in table] == []

    with InProcess(database_url=url, admin_key="k" * 32, workers=0) as service:
        project = service.project("old")
        assert project.get("/datasets/data/observations")["cumulative"] == [30, 52, 71, 83, 94, 102, 107, 112]
        [job] = project.get("/jobs")["items"]
        assert project.get("/rankings")["items"][0]["entries"][0]["model"] == "goel_okumoto"
        assert project.get(f"/jobs/{job['id']}/fits/goel_okumoto")["curve"]["mean"][-1] == pytest.approx(112, abs=1)
        for query in ({}, {"model": "goel_okumoto"}):
            assert 2 < project.get("/datasets/data/forecast", until=10, **query)["further_failures"]["estimate"] < 10
        assert [each["total_failures"] for each in project.get("/datasets/data/parts")["items"]] == [3]
        assert "changed the targets" in project.get("/changes")["items"][0]["summary"]
        assert project.get("/datasets/pushed/ship-dates")["items"][0]["date"] == "2026-03-02"
        assert project.get("/datasets/pushed/defects", left_out="any")["items"][0]["url"].endswith("/AB-1")
        assert project.get("/shipments")["items"][0]["outcomes"][0]["forecast"]["upper"] == 9
        assert project.get("/sources/s")["last_sync"]["status"] == "failed"
        assert project.get("/webhooks/w/deliveries")["items"][0]["payload"]["type"] == "job.ended"


@pytest.mark.slow
def test_instances_can_migrate_at_once(database, url):
    assert not is_migrated(database)
    with ThreadPoolExecutor(3) as pool:
        assert [done.returncode for done in pool.map(lambda _: run("migrate", database_url=url), range(3))] == [0] * 3
    assert is_migrated(database)


def test_sessions_cannot_idle_in_a_transaction_for_ever(database):
    with database.read() as session:
        assert session.scalar(text("SHOW idle_in_transaction_session_timeout")) == "1min"


def test_a_database_from_a_later_release_is_refused(database):
    migrate(database)
    with database.engine.begin() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SetupError, match=r"9999.*Upgrade faultcurve"):
        migrate(database)
