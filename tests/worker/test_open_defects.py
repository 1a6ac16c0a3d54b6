"""States, closing times, fix versions and addresses, as each tracker gives them."""

from datetime import timedelta

from faultcurve.services.runtime import Runtime
from faultcurve.settings import Settings
from faultcurve.worker.maintenance import read_closings_of_older_sources
from tests.service import eventually
from tests.stand_ins import MONDAY, TRACKERS, Bugzilla, GitHub, GitLab, JiraCloud, TestRail
from tests.stand_ins.tracker import Release, zulu
from tests.worker.sources import only

WITH_STATES = [tracker for tracker in TRACKERS if tracker is not TestRail]


def close_all_but_two(tracker):
    """The fourth issue was never closed, and the fifth is a blocker that was reopened."""
    for issue in tracker.issues:
        issue.closed = None if issue.id == 4 else issue.created + timedelta(days=3)
    tracker.issues[4].reopened, tracker.issues[4].severity = True, "Blocker"
    return tracker.issues[3:5]


@only(*WITH_STATES)
def test_a_tracker_says_what_is_open_when_the_rest_was_closed_and_where_to_find_it(source):
    opened = close_all_but_two(source.tracker)
    assert source.put()["status"] == "succeeded"
    backlog = source.project.get("/datasets/bugs/backlog")
    assert (backlog["open_now"], backlog["warnings"]) == (2, [])
    blocker, other = backlog["defects"]
    for shown, issue in ((other, opened[0]), (blocker, opened[1])):
        assert shown["id"].lstrip("AB-#") == str(issue.id) and shown["title"] is None
        assert shown["url"].startswith(source.tracker.url) and shown["url"].endswith(str(issue.id))
    assert source.project.get("/datasets/bugs/backlog", severity="blocker")["defects"] == [blocker]
    first = source.project.get("/datasets/bugs/defects", state="closed")["items"][0]
    assert first["closed_at"] == zulu(source.tracker.issues[0].closed)
    by_milestone = isinstance(source.tracker, GitHub | GitLab)
    assert first["versions"] == ["1.0"] and ("1.0" if by_milestone else "3.0") in first["fix_versions"]
    assert source.project.service.sql(
        "SELECT count(title) FROM defects WHERE url LIKE %s", f"{source.tracker.url}/%"
    ) == [(0,)]

    source.put(keep_titles=True)
    assert source.project.get("/datasets/bugs/backlog")["defects"][0]["title"] == "Title 5"


@only(TestRail)
def test_testrail_knows_no_state_and_that_is_never_none_open(source):
    source.put(job={"models": ["goel_okumoto"]})
    source.project.settle()
    backlog = source.project.get("/datasets/bugs/backlog")
    assert (backlog["open_now"], backlog["state_unknown"], backlog["open_then"]["estimate"]) == (None, 41, None)
    assert source.project.get("/datasets/bugs/gate", max_open=0)["decision"] == "undecided"
    assert "/tests/view/" in source.project.get("/datasets/bugs/defects", state="unknown")["items"][0]["url"]


@only(Bugzilla)
def test_without_histories_bugzilla_gives_the_count_and_says_why_it_gives_no_forecast(source):
    close_all_but_two(source.tracker)
    source.tracker.has_history = False
    source.put()
    backlog = source.project.get("/datasets/bugs/backlog")
    assert (backlog["open_now"], backlog["open_then"]["estimate"], backlog["cleared"]["status"]) == (2, None, "unknown")
    assert [each["code"] for each in backlog["warnings"]] == ["closing_times_unknown"]


@only(JiraCloud)
def test_a_closing_turns_the_gate_with_no_new_version_and_own_statuses_outrank_the_trackers(source):
    _, blocker = close_all_but_two(source.tracker)
    project, target = source.project, {"max_open": 0, "open_severity": "Blocker"}
    version = source.put(job={"models": ["goel_okumoto"]})["dataset_version"]
    project.settle()
    assert (
        f"AB-5 (Blocker, {source.tracker.url}/browse/AB-5)"
        in project.get("/datasets/bugs/gate", **target)["reasons"][0]
    )
    blocker.reopened, blocker.updated = False, source.tracker.now
    [(before,)] = project.service.sql("SELECT txid_current()")
    assert source.sync()["dataset_version"] == version
    assert project.get("/datasets/bugs/gate", **target)["decision"] == "pass"
    counted_again = "SELECT count(DISTINCT id) FROM defect_entries WHERE xmin::text::bigint > %s AND origin_id = %s"
    [(origin,)] = project.service.sql(
        "SELECT origins.id FROM origins JOIN projects ON projects.id = project_id WHERE name = %s", project.name
    )
    assert project.service.sql(counted_again, before, origin) == [(1,)]
    source.put(closed_status=["Done?"])
    assert project.get("/datasets/bugs/backlog")["open_now"] == 40


@only(GitHub)
def test_a_source_from_before_closings_were_kept_passes_nothing_until_it_has_read_them_unasked(source):
    close_all_but_two(source.tracker)
    project, service = source.project, source.project.service
    first = source.put(job={"models": ["goel_okumoto"]})
    project.settle()
    project.post("/sources/s/pause")
    origin = "(SELECT origin_id FROM sources s JOIN projects p ON p.id = project_id WHERE p.name = %s)"
    service.sql(f"UPDATE origins SET lacks_closings = true, backlog = NULL WHERE id = {origin}", project.name)
    service.sql(
        f"UPDATE defects SET is_open = NULL, closed = NULL, url = NULL WHERE origin_id = {origin}", project.name
    )
    project.put("/datasets/bugs/ship-dates", json={"1.0": "2026-01-05"})
    assert project.get("/datasets/bugs/gate", max_open=5)["decision"] == "undecided"
    assert "sync the source" in project.get("/datasets/bugs/backlog", 409)["detail"]

    project.post("/sources/s/resume")
    runtime = Runtime(Settings(database_url=service.database_url))
    eventually(lambda: read_closings_of_older_sources(runtime) or source.state["last_sync"]["id"] != first["id"])
    runtime.database.close()
    assert source.ended()["full"]
    assert project.get("/datasets/bugs/backlog")["defects"][0]["url"]
    assert project.get("/datasets/bugs/gate", max_open=5)["decision"] == "pass"


@only(GitHub, JiraCloud)
def test_a_blocker_that_the_tracker_stops_showing_holds_the_gate_until_it_shows_again(source):
    def gate():
        project.settle()
        return project.get("/datasets/bugs/gate", max_open=0, open_severity="Blocker")

    _, blocker = close_all_but_two(source.tracker)
    project = source.project
    source.put(job={"models": ["goel_okumoto"]})
    place = source.tracker.issues.index(blocker)
    del source.tracker.issues[place]
    assert [source.sync(full=True)["removed"] for _ in range(2)] == [1, 0]
    assert (gate()["decision"], gate()["standings"]["vanished"]) == ("undecided", 1)
    blocker.reopened = False
    source.tracker.issues.insert(place, blocker)
    source.sync(full=True)
    assert gate()["decision"] == "pass"


@only(JiraCloud)
def test_a_sync_with_no_news_judges_again_once_the_ship_day_is_over(source):
    """The source's own days begin at 22:00, and a ship day ends at midnight."""
    project, tracker = source.project, source.tracker
    _, blocker = close_all_but_two(tracker)
    blocker.version = blocker.fix_version = "Unknown"
    tracker.now = tracker.now.replace(hour=23)
    tracker.releases = [Release("1.0", tracker.now.replace(hour=0))]
    project.put("/targets", json={"max_open": 0, "open_severity": "Blocker"})
    source.put(split_by="affected_version", since=zulu(MONDAY - timedelta(hours=2)), job={"models": "power"})
    for decision in ("undecided", "pass"):
        project.settle()
        [line] = [each for each in project.get("/overview")["items"] if each["value"] == "1.0"]
        assert line["gate"] == project.get("/datasets/bugs.1.0/gate")["decision"] == decision
        tracker.now += timedelta(hours=2)
        source.sync()
