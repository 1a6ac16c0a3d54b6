"""What only one tracker does."""

from datetime import datetime, timedelta

import pytest

from tests.service import eventually
from tests.stand_ins import (
    MONDAY,
    Answer,
    AzureDevOps,
    Bugzilla,
    GitHub,
    GitLab,
    Issue,
    JiraCloud,
    JiraDataCenter,
    Redmine,
    TestRail,
)
from tests.worker.sources import WEEKLY, only


@only(GitHub)
@pytest.mark.parametrize(
    ("answer", "wait"),
    [
        (Answer({}, 403, {"retry-after": "600"}), 600),
        (Answer({}, 403, {"x-ratelimit-remaining": "0", "x-ratelimit-reset": int(MONDAY.timestamp()) + 900}), 900),
        (Answer({"message": "You have exceeded a secondary rate limit"}, 403), 60),
        (Answer({"message": "Resource not accessible"}, 403), None),
    ],
)
def test_github_throttles_with_403_and_no_worker_is_held(source, answer, wait):
    source.tracker.now = MONDAY
    source.tracker.interrupt(2, answer)
    source.project.put("/sources/s", json=source.tracker.source)
    sync = eventually(lambda: (last := source.state["last_sync"])["error"] and last)
    assert (sync["status"], source.state["watermark"]) == ("queued" if wait else "failed", None)
    if wait:
        asked = datetime.fromisoformat(sync["next_attempt_at"]) - datetime.fromisoformat(sync["created_at"])
        assert wait <= asked.total_seconds() < wait + 50


@only(GitHub)
def test_a_whole_page_of_pull_requests_is_passed_over_and_a_rename_is_followed(source):
    for issue in source.tracker.issues[:14]:
        issue.pull_request = True
    renamed = "/repositories/7/issues?state=all&sort=created&direction=asc"
    source.tracker.interrupt(0, Answer({}, 301, {"Location": renamed}))
    assert source.put()["counted"] == sum(WEEKLY[1:])


@only(JiraCloud, JiraDataCenter)
def test_a_jira_token_that_expires_during_a_pass_is_not_taken_for_the_end(source):
    source.put()
    source.tracker.interrupt(4, lambda: setattr(source.tracker, "token", "expired"))
    assert source.sync(full=True).items() >= {"status": "failed", "removed": 0}.items()


@only(JiraCloud)
def test_jira_takes_a_users_query_and_severity_field(source):
    sync = source.put(
        jql='text ~ "order by" OR x = 1 order by rank', severity_field="customfield_1", severity=["blocker"]
    )
    assert sync["counted"] == 1
    assert (
        source.tracker.requests[-2]
        .query["jql"]
        .startswith('project = "AB" AND (text ~ "order by" OR x = 1) ORDER BY c')
    )


@only(JiraDataCenter)
def test_data_center_is_read_beyond_its_result_window(source):
    moments = (MONDAY + timedelta(minutes=number // 3) for number in range(2500))
    source.tracker.issues, source.tracker.page_size = [Issue(n, at, at) for n, at in enumerate(moments, 1)], 100
    assert source.put()["counted"] == 2500


@only(Bugzilla)
def test_a_bugzilla_that_ignores_the_key_in_a_header_is_found_out(source):
    assert "set key_in to query" in source.put(key_in="header")["error"]


@only(Bugzilla)
@pytest.mark.parametrize("path", ["", "/rest", "/rest.cgi"])
def test_a_bugzilla_without_the_rewrite_is_reached(source, path):
    source.tracker.roots = ("/rest.cgi/",)
    assert source.put(url=source.tracker.url + path)["counted"] == 41


@only(AzureDevOps)
def test_azure_devops_is_left_alone_when_it_asks_and_takes_another_version_field(source):
    tracker = source.tracker
    tracker.interrupt(1, lambda: Answer(tracker.answer(tracker.requests[-1]).document, headers={"Retry-After": "1"}))
    filters = {"affected_version": ["3.0\\Sprint 1"], "component": ["Cart"]}
    assert source.put(version_field="System.IterationPath", **filters)["counted"] == 41
    assert source.project.service.sql("SELECT attempts FROM syncs WHERE id = %s", source.ended()["id"]) == [(2,)]


@only(Redmine)
def test_redmine_takes_the_target_version_where_there_is_no_affected_one(source):
    show = source.tracker.show
    source.tracker.show = lambda *asked: show(*asked) | {"custom_fields": []}
    sync = source.put(affected_version=["3.0"])
    assert (sync["counted"], sync["warnings"][0]["code"]) == (41, "fix_version_used")


@only(TestRail)
@pytest.mark.parametrize("listed", [{}, {"milestones": []}], ids=["left out", "empty"])
def test_testrail_asks_for_sub_milestones_that_its_list_does_not_give(source, listed):
    source.tracker.listed_children = listed
    assert source.put(affected_version=["2.0"])["counted"] == 1


@only(TestRail)
def test_testrail_dates_a_defect_by_its_first_result_and_counts_a_red_case_once(source):
    tracker = source.tracker
    tracker.unlinked = (20, 25, 30)
    tracker.interrupt(2, Answer({"error": "Maintenance"}, 409, {"Retry-After": "1"}))
    assert source.put()["counted"] == 38
    assert source.put(bugs_only=False)["counted"] == 39
    before = source.counts
    tracker.issues.append(Issue(99, tracker.now, tracker.now, duplicate=True))
    assert (source.sync()["fetched"], source.counts) == (1, before)


def stored(source, columns, condition):
    """Other tests' projects share the database."""
    own = "SELECT origins.id FROM origins JOIN projects ON projects.id = project_id WHERE projects.name = %s"
    query = f"SELECT {columns} FROM defects WHERE {condition} AND origin_id IN ({own})"
    return source.project.service.sql(query, source.project.name)


def originals(source):
    source.put()
    return stored(source, "id, duplicate_of", "duplicate_of IS NOT NULL")


@only(JiraCloud, JiraDataCenter, GitLab, Bugzilla, AzureDevOps, Redmine)
def test_a_duplicate_names_its_original_and_the_original_names_none(source):
    [(duplicate, original)] = originals(source)
    [names] = stored(source, "id, key", "id = '1'")
    assert duplicate == "3" and original in names


@only(GitLab)
def test_an_original_in_another_gitlab_project_is_not_taken_for_its_namesake(source):
    source.tracker.project_of_originals = 8
    assert originals(source) == [("3", f"{source.tracker.url}/api/v4/projects/8/issues/1")]


@only(GitLab)
def test_gitlab_without_a_token_says_that_it_counts_duplicates(source):
    sync = source.put(credential=None)
    assert sync["counted"] == 42
    for reply in (sync, source.project.post("/sources/s/test"), source.project.get("/datasets/bugs")):
        assert "duplicates_unknown" in [warning["code"] for warning in reply["warnings"]]


@only(JiraCloud)
def test_a_jira_token_needs_only_the_scope_for_issues_and_a_misspelt_field_is_named(source):
    source.tracker.scopes = ("read:jira-work",)
    sync = source.put(severity_field="customfield_2")
    assert (sync["counted"], sync["warnings"][0]["code"]) == (41, "unknown_field")
