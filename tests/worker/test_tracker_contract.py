"""What happens in any tracker reaches the verdict by the next sync, or leaves it undecided."""

from datetime import timedelta

import pytest

from tests.stand_ins import MONDAY, GitHub, GitLab, Issue, TestRail
from tests.stand_ins.tracker import Release
from tests.worker.sources import only

NO_BLOCKER = {"max_open": 0, "open_severity": "Blocker"}
FOLLOWED = {"split_by": "affected_version", "split_min_failures": 1, "job": {"models": ["power"]}}


class Team:
    """3.0 is about to ship, and all that was found before is closed."""

    def __init__(self, source):
        self.source, self.tracker, self.project = source, source.tracker, source.project
        for issue in self.tracker.issues:
            issue.closed, issue.fix_version = issue.created + timedelta(1), issue.version
        self.tracker.issues[0].severity, self.tracker.page_size = "Blocker", 100
        self.file(version="3.0")
        if isinstance(self.tracker, TestRail):
            self.project.request("PATCH", "/words", json={"severities": {"Blocker": "Blocker"}})
        self.dates = [Release("1.0", MONDAY + timedelta(7)), Release("3.0", self.tracker.now + timedelta(3), False)]

    def file(self, version="3.0", **fields):
        moment = self.tracker.now - timedelta(minutes=30)
        number = len(self.tracker.issues) + 1
        self.tracker.issues.append(
            issue := Issue(number, moment, self.tracker.now, version=version, fix_version=version, **fields)
        )
        return issue

    def change(self, issue, **fields):
        for name, value in (fields | {"updated": self.tracker.now}).items():
            setattr(issue, name, value)

    def gate(self, release="3.0", **targets):
        """After the next ordinary sync, an hour on."""
        self.tracker.now += timedelta(hours=1)
        is_new = not self.project.get("/sources")["items"]
        sync = self.source.put(**FOLLOWED) if is_new else self.source.sync()
        assert sync["status"] == "succeeded", sync
        self.project.settle()
        return self.project.get(f"/datasets/bugs.{release}/gate", **(targets or NO_BLOCKER))

    def expect(self, decision):
        """TestRail knows no states, so it can never decide."""
        assert self.gate()["decision"] == ("undecided" if isinstance(self.tracker, TestRail) else decision)


@pytest.fixture
def team(source):
    return Team(source)


def test_a_closing_a_reopening_and_a_raised_severity(team):
    blocker, minor = team.file(severity="Blocker"), team.file()
    team.expect("fail")
    team.change(blocker, closed=team.tracker.now)
    team.expect("pass")
    team.change(blocker, reopened=True)
    team.expect("fail")
    team.change(blocker, reopened=False)
    team.expect("pass")
    team.change(minor, severity="Blocker")
    team.expect("fail")


def test_a_renamed_version(team):
    team.file(version="4.0", severity="Blocker")
    team.expect("pass")
    team.expect("pass")
    team.tracker.rename("3.0", "2.9")
    team.tracker.rename("4.0", "3.0")
    team.expect("fail")
    assert team.project.get("/datasets/bugs.2.9")["total_failures"] == 1


def test_a_defect_that_is_hidden_and_one_that_is_shown_again(team):
    blocker = team.file(severity="Blocker")
    team.expect("fail")
    team.expect("fail")
    blocker.hidden = True
    team.expect("undecided")
    assert not team.source.sync()["full"]
    blocker.hidden = False
    team.expect("fail")


@only(GitLab)
def test_a_reopening_during_a_full_pass_does_not_make_the_next_one_full(team):
    tracker = team.tracker
    tracker.page_size = 10
    tracker.interrupt(3 + tracker.preliminaries, lambda: team.change(tracker.issues[0], reopened=True))
    team.gate()
    assert tracker.issues[0].is_open and not team.source.sync()["full"]


def test_a_blocker_that_is_closed_as_a_duplicate_of_an_open_defect(team):
    original, blocker = team.file(version="4.0"), team.file(severity="Blocker")
    team.expect("fail")
    team.change(blocker, closed=team.tracker.now, duplicate=True, original=original.id)
    team.expect("undecided")
    team.change(original, closed=team.tracker.now)
    team.expect("pass")


@only(GitHub)
def test_where_github_does_not_name_the_original_it_is_not_taken_to_be_closed(team):
    team.tracker.names_originals = False
    team.file(severity="Blocker", closed=team.tracker.now, duplicate=True)
    assert "GitHub does not name" in team.gate()["reasons"][0]


@only(GitHub)
@pytest.mark.parametrize(
    "more",
    [
        {"issue_field_values": [GitHub.field("Priority", "Urgent"), GitHub.field("Effort", "Low")]},
        *(
            {"labels": [label]}
            for label in ("ga-blocker", "blocks-release", "bug::critical", "priority/critical-urgent")
        ),
    ],
    ids=str,
)
def test_githubs_own_priority_and_a_teams_labels_are_severe(team, more):
    team.file(more=more)
    assert team.gate(max_failures=1000)["open_defects"]["known_open"] == 1


@only(GitLab)
@pytest.mark.parametrize(
    "more", [{"labels": ["severity::1"]}, {"labels": [], "type": "INCIDENT", "severity": "CRITICAL"}], ids=str
)
def test_gitlabs_type_does_not_hide_a_severe_issue_with_no_bug_label(team, more):
    team.file(more=more)
    severity = more.get("severity") or more["labels"][0]
    assert team.gate(max_open=0, open_severity=severity)["decision"] == "fail"


@only(GitHub, GitLab)
@pytest.mark.parametrize("label", ["affects: 3.0", "found-in/3.0"])
def test_a_label_says_where_it_was_found_and_the_milestone_where_it_is_to_be_fixed(team, label):
    team.file(version="4.0", more={"labels": ["bug", "priority: Blocker", label, "affects: windows 11"]})
    assert team.gate()["decision"] == "fail"
    totals = {each["value"]: each["total_failures"] for each in team.project.get("/datasets/bugs/parts")["items"]}
    assert totals == {"1.0": 40, "2.0": 1, "3.0": 2}


@pytest.mark.parametrize(
    ("source", "tag", "kind"),
    [(GitHub, "v3.0.0", {"prerelease": True}), (GitHub, "helm-chart-3.0.0", {}), (GitLab, "v3.0", {"planned": True})],
    indirect=["source"],
    ids=["a prerelease", "another part's release", "a plan that has slipped"],
)
@pytest.mark.parametrize("has_a_plan", [True, False])
def test_what_only_looks_like_a_shipping_is_none(team, tag, kind, has_a_plan):
    tracker = team.tracker
    tracker.releases = team.dates[: 1 + has_a_plan]
    tracker.published = [tracker.release("v1.0.0", MONDAY), tracker.release(tag, tracker.now - timedelta(40), **kind)]
    team.gate()
    release = team.project.get("/datasets/bugs.3.0/origin")["release"]
    assert release["state"] == ("in_development" if has_a_plan or kind else None)
    assert not has_a_plan or release["ship_date"] == str(team.dates[1].day.date())
