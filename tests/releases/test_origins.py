"""What a503638 left behind is found, is undecided, and is taken up again."""

import psycopg
import pytest

from tests.data import EXAMPLES
from tests.in_process import InProcess
from tests.junit import report
from tests.releases.record import ADMIN_KEY
from tests.releases.test_promises import recorded
from tests.service import new_database


@pytest.fixture(scope="module")
def project(service):
    with new_database(service.database_url) as url:
        with psycopg.connect(url) as connection:
            connection.execute(recorded("a503638", "database.sql").encode())
        with InProcess(database_url=url, admin_key=ADMIN_KEY, workers=0) as upgraded:
            yield upgraded.project("split")


def test_every_dataset_gets_its_origin_and_no_abandoned_one_passes(project):
    found = {
        each["dataset"].partition("-")[0] + "-" * ("-" in each["dataset"]): (
            each["origin"],
            each["gate"] == "pass",
            [warning["code"] for warning in each["warnings"]],
        )
        for each in project.get("/overview")["items"]
        if each["dataset"] not in ("export", "ended", "again", "effort")
    }
    assert found == {
        "again.2.1": ("part", False, ["part_not_counted"]),
        "again.2.1-": ("part", True, []),
        "ended.2.1": ("part", False, ["part_not_counted"]),
        "export.2.1": ("part", True, []),
        "export.own": ("upload", False, []),
        "narrowed": ("pushes", False, ["data_overdue"]),
        "narrowed.1.0": ("part", False, ["part_not_counted"]),
        "narrowed.2.0": ("part", False, ["data_overdue"]),
        "nightly": ("runs", False, ["data_overdue"]),
        "sourceless": ("source", False, ["source_removed"]),
        "sourceless.1.0": ("part", False, ["source_removed"]),
    }
    assert project.get("/datasets/nightly/origin")["counting"] == {"flaky_window": 5}
    assert project.get("/datasets/export/origin")["counting"] == {"split_by": "affected_version"}
    assert [project.get(f"/datasets/{name}/origin")["declared_scope"] for name in ("narrowed.2.0", "export.own")] == [
        "product",
        "release",
    ]


def test_both_names_of_a_part_are_kept_up_from_the_next_split(project):
    twin = project.get("/datasets/again/parts")["items"][0]["dataset"]
    query = {"split_by": "affected_version", "until": "2026-06-01"}
    project.put("/datasets/again", content=(EXAMPLES / "shop_bugs.csv").read_bytes(), params=query)
    assert {each["value"]: each["dataset"] for each in project.get("/datasets/again/parts")["items"]}[
        "2.1"
    ] == "again.2.1"
    assert twin != "again.2.1"
    for name in ("again.2.1", twin):
        assert project.get(f"/datasets/{name}").items() >= {"version": 2, "as_of": "2026-06-01T00:00:00Z"}.items()


def test_a_run_from_before_the_upgrade_is_known_when_it_is_sent_again(project):
    assert "of run '9'" in project.put("/datasets/nightly/runs/10", 409, content=report(day=9))["detail"]


def test_stored_runs_and_doubts_serve_the_newer_targets(project):
    assert project.get("/datasets/nightly/gate", max_failing_tests=0)["red_tests"]["tests"] > 0
    stored = str(project.service.sql("SELECT warnings::text FROM origins"))
    assert stored.count("min_reliability") == stored.count("failure_budget")
