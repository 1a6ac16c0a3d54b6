"""Every tracker, through the service, with two workers running."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

from tests.service import eventually
from tests.stand_ins import (
    MONDAY,
    TOKEN,
    Answer,
    AzureDevOps,
    Bugzilla,
    GitHub,
    GitLab,
    Issue,
    JiraCloud,
    JiraDataCenter,
    Redmine,
    Server,
    TestRail,
)
from tests.stand_ins.tracker import Release
from tests.worker.sources import WEEKLY, only


def test_a_schedule_ends_in_a_new_ranking_with_no_call_by_hand(source):
    project, tracker = source.project, source.tracker
    source.put(schedule="* * * * * */2")
    assert source.counts == WEEKLY
    tracker.issues.append(Issue(99, tracker.now, tracker.now))
    eventually(lambda: any(each["dataset_version"] == 2 for each in project.get("/rankings")["items"]))
    assert source.counts == [*WEEKLY, 1]
    assert len(project.get("/jobs")["items"]) == 2
    assert project.post("/sources/s/pause")["next_sync_at"] is None


def test_only_a_changed_series_makes_a_version_and_a_job(source):
    tracker = source.tracker
    assert source.put().items() >= {"full": True, "counted": 41, "dataset_version": 1}.items()
    watermark = source.state["watermark"]
    assert datetime.fromisoformat(watermark) == tracker.now - timedelta(minutes=10)

    tracker.now += timedelta(days=3)
    assert source.sync().items() >= {"full": False, "fetched": 0, "dataset_version": 1, "job": None}.items()
    assert source.state["watermark"] == watermark

    tracker.now += timedelta(days=4)
    assert source.sync()["job"] and source.counts == [*WEEKLY, 0]

    tracker.issues[0].bug, tracker.issues[0].updated = False, tracker.now
    del tracker.issues[5]
    # The tracker counts one open issue fewer, except for TestRail, which has none.
    assert source.sync(full=not tracker.editable).items() >= {"removed": 1, "counted": 40 - tracker.editable}.items()
    assert source.put(affected_version=["2.0"])["counted"] == 1


@only(GitHub)
def test_another_range_starts_a_job_on_the_same_series(source):
    job = {"models": "power"}
    source.put(job=job | {"range": {"since": 2}})
    sync = source.put(job=job)
    assert (sync["dataset_version"], source.project.await_job(sync["job"])["settings"]["range"]) == (2, None)


@pytest.mark.slow
def test_throttling_and_a_fault_halfway_are_waited_out_in_the_queue(source):
    before = 3 + source.tracker.preliminaries
    source.tracker.interrupt(before, Answer("slow down", 429, {"Retry-After": "1"}), Answer("<html>", 502))
    assert source.put()["status"] == "succeeded"
    assert source.counts == WEEKLY
    throttled, failed, *later = source.tracker.requests[before:]
    if isinstance(source.tracker, Redmine):
        # Each try asks about the key's role first.
        failed, later = throttled, [each for each in later if each.path == throttled.path]
    # These two need several requests for a page, and begin that page again.
    assert isinstance(source.tracker, AzureDevOps | TestRail) or throttled.query == failed.query == later[0].query


def test_edits_and_deletions_during_a_pass_hide_nothing(source):
    tracker = source.tracker

    def meddle():
        del tracker.issues[1:3]
        tracker.issues[1].duplicate, tracker.issues[1].updated = True, tracker.now

    tracker.interrupt(4 + tracker.preliminaries, meddle)
    source.put()
    assert source.counts[1:] == WEEKLY[1:]
    assert source.sync(full=not tracker.editable)["counted"] == 40


def test_a_bad_credential_is_an_error_that_loses_nothing_and_shows_no_secret(source):
    source.put()
    assert source.project.post("/sources/s/test") == {
        "ok": True,
        "error": None,
        "issues_seen": source.tracker.first_page,
        "warnings": [],
    }
    before, source.tracker.token = source.state, "another"
    source.tracker.now += timedelta(weeks=2)
    sync, test = source.sync(full=True), source.project.post("/sources/s/test")
    assert (sync["status"], test["ok"]) == ("failed", False)
    assert "credential" in sync["error"]
    assert (source.counts, source.state["watermark"]) == (WEEKLY, before["watermark"])
    service = source.project.service
    stored = service.sql("SELECT sources::text, encode(sealed_credential, 'escape') FROM sources")
    assert TOKEN[:6] not in f"{sync}{test}{source.state}{stored}{service.process.log}"


def test_a_full_pass_that_finds_nothing_deletes_nothing(source):
    first = source.put()
    source.tracker.issues.clear()
    source.tracker.now += timedelta(weeks=1)
    syncs = [source.sync(), source.sync(full=True), source.sync()]
    assert [(sync["full"], "were kept" in sync["error"]) for sync in syncs] == [
        (source.tracker.editable, True),
        (True, True),
        (True, True),
    ]
    assert source.counts == WEEKLY
    assert source.project.service.sql("SELECT count(*) FROM defects WHERE last_sync_id = %s", first["id"]) == [
        (source.tracker.records,)
    ]


@only(Bugzilla)
def test_an_edit_of_the_source_keeps_its_records_until_a_whole_pass_succeeds(source):
    source.put()
    issues, source.tracker.issues = source.tracker.issues, []
    assert source.put(key_in="query")["status"] == "failed"
    source.tracker.issues = issues
    assert source.sync().items() >= {"full": True, "counted": 41, "job": None}.items()


@only(GitLab, JiraDataCenter)
def test_a_deletion_and_a_new_issue_between_pages_shift_nothing(source):
    tracker = source.tracker
    source.put()

    def meddle():
        del tracker.issues[0]
        tracker.issues.append(Issue(99, tracker.now, tracker.now))

    tracker.page_size = 15
    tracker.interrupt(3 if isinstance(tracker, JiraDataCenter) else 1, meddle)
    assert source.sync(full=True).items() >= {"removed": 0, "counted": 42}.items()


@only(GitHub)
def test_the_credential_never_leaves_its_origin(source):
    with Server() as other:
        for lure in (Answer({}, 302, {"Location": other.url}), Answer([], 200, {"Link": f'<{other.url}>; rel="next"'})):
            source.tracker.interrupt(0, lure)
            assert "must not go" in source.put()["error"]
            source.project.delete("/sources/s")
        source.put()
        moved = {name: value for name, value in source.tracker.source.items() if name != "credential"} | {
            "url": other.url
        }
        assert "Send credential" in source.project.put("/sources/s", 422, json=moved)["detail"]
        assert other.requests == []


@only(GitHub)
def test_pages_that_lead_in_a_circle_or_are_not_issues_are_errors(source):
    circle = Answer([], 200, {"Link": f'<{source.tracker.url}/again>; rel="next"'})
    source.tracker.interrupt(0, circle, circle, Answer({"hello": 1}), Answer("<html>Sign in</html>"))
    errors = [source.put()["error"], source.sync()["error"], source.sync()["error"]]
    assert [word in error for word, error in zip(("circle", "not a list", "without JSON"), errors, strict=True)] == [
        True
    ] * 3


@only(GitHub)
def test_a_source_never_syncs_twice_at_once(source):
    source.put()
    source.tracker.interrupt(0, Answer({}, 429, {"Retry-After": "600"}))
    before = len(source.tracker.requests)
    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(lambda _: source.project.post("/sources/s/syncs")["id"], range(6)))) == 1
    eventually(lambda: source.state["last_sync"]["error"])
    assert len(source.tracker.requests) == before + 1


@only(GitHub)
def test_a_fed_dataset_takes_no_other_data_and_its_gate_doubts_a_feed_that_is_not_current(source):
    project = source.project
    project.await_job(source.put(job={"models": ["power"]})["job"])
    project.put("/datasets/bugs", 409, json={"kind": "counts", "counts": [1]})
    project.post("/datasets/bugs/defects", 409, json={"defects": []})
    project.put("/sources/other", 409, json=source.tracker.source)

    def gate():
        answer = project.get("/datasets/bugs/gate", max_failure_rate=9)
        return [answer["decision"], *(warning["code"] for warning in answer["warnings"])]

    assert gate() == ["pass"]
    project.service.sql("UPDATE syncs SET finished_at = now() - interval '9 days' WHERE id = %s", source.ended()["id"])
    assert gate() == ["undecided", "sync_overdue"]
    source.put(affected_version=["misspelt"])
    assert gate() == ["undecided", "not_recounted"]
    source.put()
    assert gate() == ["pass"]
    project.await_job(source.put(dataset="moved", job={"models": ["power"]})["job"])
    assert gate() == ["undecided", "source_removed"]
    source.put()
    assert gate() == ["pass"]
    source.tracker.interrupt(0, Answer({}, 429, {"Retry-After": "600"}))
    project.post("/sources/s/syncs")
    eventually(lambda: gate() == ["undecided", "sync_failed"])
    project.delete("/sources/s")
    assert gate() == ["undecided", "source_removed"]


def test_one_pull_keeps_every_release_and_a_new_one_appears_by_itself(source):
    project, tracker = source.project, source.tracker

    def parts():
        return [tuple(each.values())[:3] for each in project.get("/datasets/bugs/parts")["items"]]

    source.put(split_by="affected_version", split_min_failures=2)
    assert parts() == [("1.0", 40, "bugs.1.0"), ("2.0", 1, None)]
    tracker.issues.append(Issue(99, tracker.now, tracker.now, version="2.0"))
    source.sync()
    assert parts() == [("1.0", 40, "bugs.1.0"), ("2.0", 2, "bugs.2.0")]
    assert project.get("/datasets/bugs.1.0")["version"] == 1
    tracker.token = "another"
    source.sync(full=True)
    assert [each["warnings"][-1]["code"] for each in project.get("/overview")["items"]] == ["sync_failed"] * 3


@only(GitHub, GitLab, JiraCloud, JiraDataCenter, Redmine, TestRail)
def test_ship_dates_come_from_the_tracker_and_a_date_by_hand_wins(source):
    project, tracker = source.project, source.tracker

    def dates():
        return [tuple(each.values()) for each in project.get("/datasets/bugs/ship-dates")["items"]]

    tracker.releases = [
        Release("1.0", MONDAY + timedelta(7)),
        Release("3.0", tracker.now + timedelta(1), shipped=False),
    ]
    first, plan = (str(each.day.date()) for each in tracker.releases)
    assert source.put(split_by="affected_version")["warnings"] == source.sync()["warnings"]
    assert dates() == [("1.0", first, False, "tracker"), ("3.0", plan, True, "tracker")]
    assert project.get("/datasets/bugs.3.0")["total_failures"] == 0
    project.put("/datasets/bugs/ship-dates", json={"1.0": str(MONDAY.date())})
    tracker.releases[1].shipped, tracker.now = True, tracker.now + timedelta(2)
    source.sync()
    assert dates() == [("1.0", str(MONDAY.date()), False, "hand"), ("3.0", plan, False, "tracker")]
    assert project.get("/datasets/bugs.3.0/origin")["release"]["state"] == "shipped"


@only(GitHub)
def test_dates_that_cannot_be_read_cost_no_issue_and_a_quiet_sync_does_not_ask(source):
    tracker, answer = source.tracker, source.tracker.answer
    tracker.releases, tracker.reads_contents = [Release("1.0", MONDAY)], False
    assert "read access to Contents" in str(source.put(split_by="affected_version")["warnings"])
    before, asked = source.project.get("/datasets/bugs/ship-dates")["items"], len(tracker.requests)
    source.sync()
    assert before[0]["date"] == str(MONDAY.date() + timedelta(3))
    assert not any(each.path.endswith("/releases") for each in tracker.requests[asked:])
    tracker.answer = lambda request: Answer("<html>", 502) if request.path.endswith("/releases") else answer(request)
    sync = source.sync(full=True)
    assert (sync["status"], sync["warnings"][0]["code"]) == ("succeeded", "ship_dates_unread")
    assert source.project.get("/datasets/bugs/ship-dates")["items"] == before


def test_a_misspelt_project_fails_the_connection_test_and_the_sync(source):
    sync, test = source.put(project=source.tracker.settings["project"] + "0"), source.project.post("/sources/s/test")
    assert (sync["status"], test["ok"]) == ("failed", False)
    assert "project" in test["error"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tracker": "trac"}, "Unknown tracker"),
        ({"project": "../../user"}, "owner/repository"),
        ({"url": "file:///etc/passwd"}, "http or https"),
        ({"url": "https://me:hunter2@example.com"}, "must not hold a user name"),
        ({"schedule": "0 0 30 2 *"}, "cron"),
        ({"schedule": "0 0 1 1 * 0 2099"}, "cron"),
        ({"since": "1900-01-01T00:00:00+14:00"}, "since"),
        ({"job": {"range": {"since": 5, "until": 1}}}, "until must be after"),
        ({"jql": "x"}, "jql cannot apply"),
        ({"credential": "hunter2\n"}, "printable"),
        ({"tracker": "bugzilla"}, "url is needed"),
    ],
)
def test_a_bad_source_is_refused(project, changes, message):
    detail = project.put("/sources/s", 422, json=GitHub.settings | {"dataset": "d"} | changes)["detail"]
    assert message in detail and "hunter2" not in detail
    assert project.get("/sources")["items"] == []
