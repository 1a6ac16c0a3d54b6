"""The overview, stored targets, comparisons and track records."""

import csv

import pytest
from sqlalchemy import event

from faultcurve.services.answers.overview import overview
from faultcurve.services.runtime import Runtime
from faultcurve.settings import Settings
from faultcurve.store.database import Database
from faultcurve.store.datasets import find_project
from faultcurve.worker.retention import forget_old_automatic_data
from tests.api.releases.test_parts import bugs, push
from tests.service import PATIENCE, eventually
from tests.stand_ins import Server
from tests.worker.test_deliveries import SECRET, deliveries

TARGETS = {"max_failures": 10, "period": 4, "time_unit": "week"}
BUSY, QUIET = [30, 28, 33, 29] * 5, [9, 7, 5, 3, 1, 1] + [0] * 14


def fit(project, name, counts, scope="release", unit="week"):
    body = {"kind": "counts", "counts": counts, "time_unit": unit, "scope": scope}
    return project.fit(body, name, models=["power"], forecast=True)


def items(project, **query):
    return {each["dataset"]: each for each in project.get("/overview", **query)["items"]}


def test_the_overview_agrees_with_each_route_and_sorts_by_risk(project):
    fit(project, "a-quiet", QUIET)
    project.put("/targets", json=TARGETS)
    job = fit(project, "z-busy", BUSY, "product")
    project.put("/datasets/new", json={"kind": "counts", "counts": [9, 4, 1], "time_unit": "=1+1"})
    found = items(project, sort="risk")
    assert [(name, each["gate"]) for name, each in found.items()] == [
        ("z-busy", "fail"),
        ("new", None),
        ("a-quiet", "pass"),
    ]
    assert (
        found["new"].items()
        >= {"further_failures": None, "stale": None, "trend": "growth", "sparkline": [9, 4, 1]}.items()
    )
    for name in ("z-busy", "a-quiet"):
        assert found[name]["further_failures"] == project.get(f"/datasets/{name}/forecast")["further_failures"]
        assert found[name]["failure_rate"] == project.get(f"/datasets/{name}/reliability")["failure_rate"]
        assert found[name]["gate"] == project.get(f"/datasets/{name}/gate")["decision"]
    rows = list(csv.DictReader(project.get("/overview.csv", sort="risk").text.removeprefix("\ufeff").splitlines()))
    assert [(row["gate"], row["time_unit"]) for row in rows] == [("fail", "week"), ("", "'=1+1"), ("pass", "week")]
    project.post("/datasets/a-quiet/observations", json={"counts": [0]})
    project.delete(job)
    found = items(project)
    assert (found["a-quiet"]["gate"], found["a-quiet"]["stale"], found["z-busy"]["further_failures"]) == (
        "undecided",
        True,
        None,
    )


def test_the_overview_takes_the_same_queries_for_one_dataset_and_for_many(project):
    database, counts = Database(project.service.database_url), []
    event.listen(database.engine, "before_cursor_execute", lambda *_: counts.append(len(found)))
    for releases in (0, 12):
        push(project, bugs("", 1, versions=[]) + [each for n in range(releases) for each in bugs(f"{n}.0", 10)])
        with database.read() as session:
            found = [releases] * releases
            assert len(overview(session, find_project(session, project.name).id)) == releases + 1
    database.close()
    assert counts.count(0) == counts.count(12) == 4


def test_a_datasets_targets_replace_its_projects_and_units_are_converted(project):
    fit(project, "daily", [1] * 140, "product", "day")
    assert "at least one target" in project.get("/datasets/daily/gate", 422)["detail"]
    assert "at least one target" in project.put("/targets", 422, json={})["detail"]
    project.put("/targets", json={"max_failure_rate": 2, "time_unit": "week"})
    gate = project.get("/datasets/daily/gate")
    assert (gate["decision"], gate["checks"][0]["value"]) == ("fail", pytest.approx(2 / 7))
    assert project.get("/datasets/daily/targets")["inherited"]
    project.put("/datasets/daily/targets", json={"max_failure_rate": 3})
    assert (
        project.get("/datasets/daily/gate", confidence=0.8).items() >= {"decision": "pass", "confidence": 0.8}.items()
    )
    assert project.get("/datasets/daily/gate", max_failure_rate=0.1)["decision"] == "fail"
    project.delete("/datasets/daily/targets")
    fit(project, "cpu", QUIET, "test", "CPU hour")
    assert [each["gate"] for each in items(project).values()] == ["undecided", "fail"]
    unusable = project.get("/datasets/cpu/gate")
    assert unusable["decision"] == "undecided" and "another kind of unit" in unusable["reasons"][0]


def test_a_change_of_decision_is_announced_and_a_refit_is_not(project):
    with Server() as receiver:
        project.put("/webhooks/w", json={"url": receiver.url, "secret": SECRET, "events": ["gate.changed"]})
        project.put("/targets", json=TARGETS)
        for counts in (QUIET, [*QUIET, 0], BUSY):
            fit(project, "data", counts)
        project.put("/targets", json={"max_failures": 5000})
        changes = [each["payload"]["data"] for each in deliveries(project, 3)]
    assert [(each["previous"], each["decision"]) for each in changes] == [
        (None, "pass"),
        ("pass", "fail"),
        ("fail", "pass"),
    ]


def test_releases_are_compared_at_equal_age(project):
    push(project, bugs("1.0", 10) + bugs("2.0", 12, 28) + bugs("3.0", 30, 56) + bugs("4.0", 10, 126))
    answer = project.get("/datasets/bugs.3.0/comparison", age=6)
    assert (answer["standing"], answer["release"]["failures"], answer["median_of_others"]) == ("worse", 21, 11)
    assert [(each["dataset"], each["failures"]) for each in answer["others"]] == [("bugs.2.0", 12), ("bugs.1.0", 10)]
    assert project.get("/datasets/bugs.3.0/comparison", age=2, last=1)["standing"] == "within_range"
    assert project.get("/datasets/bugs.3.0/comparison", age=6, against="bugs.4.0")["standing"] == "nothing_to_compare"
    assert "weeks old" in project.get("/datasets/bugs.3.0/comparison", 422, age=99)["detail"]


def test_a_poor_track_record_is_made_on_request_and_shows_in_the_trust_and_the_report(project):
    job = fit(project, "data", [3 * 4 ** (week // 13) for week in range(91)], "product")
    assert "run low" not in project.get("/datasets/data/forecast")["trust"]
    assert project.get("/datasets/data/track-record", 202, horizon=13)["status"] == "queued"
    record = project.get("/datasets/data/track-record", 200, horizon=13, wait=PATIENCE - 10)
    assert (record["verdict"], record["dataset_version"]) == ("too_low", 1)
    forecast = project.get("/datasets/data/forecast")
    assert "run low" in forecast["trust"] and "poor_track_record" in [each["code"] for each in forecast["warnings"]]
    assert "The recent rate goes on" in project.get(f"{job}/report").text


def test_only_the_default_track_record_bears_on_trust_and_no_reader_can_push_it_out(project):
    def trust():
        return project.get("/datasets/data/forecast")["trust"]

    def ask(**query):
        return project.get("/datasets/data/track-record", 200, wait=PATIENCE - 10, **query)["verdict"]

    fit(project, "data", [3 * 4 ** (week // 13) for week in range(91)], "product")
    assert (ask(horizon=12), ask(level=0.8), "run low" in trust()) == ("too_low", "too_low", False)
    ask()
    for horizon in range(30, 41):
        ask(horizon=horizon)
    assert "run low" in trust()


def test_old_automatic_jobs_and_versions_go_and_those_made_by_hand_stay(project):
    def ended():
        return all(job["finished_at"] for job in project.get("/jobs")["items"])

    for count in (1, 2, 3):
        push(project, bugs("1.0", count))
        eventually(ended)
    by_hand = project.submit("bugs", dataset_version=1, models=["power"])
    for counts in ([1], [2]):
        project.put("/datasets/upload", json={"kind": "counts", "counts": counts})
    eventually(ended)
    ours = "dataset_id IN (SELECT d.id FROM datasets d JOIN projects p ON p.id = project_id WHERE p.name = %s)"
    project.service.sql(f"UPDATE jobs SET finished_at = now() - interval '31 days' WHERE {ours}", project.name)
    project.service.sql(
        f"UPDATE dataset_versions SET created_at = now() - interval '31 days' WHERE {ours}", project.name
    )
    forget_old_automatic_data(runtime := Runtime(Settings(database_url=project.service.database_url)))
    runtime.database.close()
    kept = {
        name: [each["version"] for each in project.get(f"/datasets/{name}/versions")["items"]]
        for name in ("bugs", "upload")
    }
    assert kept == {"bugs": [3, 1], "upload": [2, 1]}
    assert [(job["id"] == by_hand, job["dataset_version"]) for job in project.get("/jobs")["items"]] == [
        (True, 1),
        (False, 3),
    ]
