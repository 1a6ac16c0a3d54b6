"""A column that plainly holds statuses, severities or planned versions is used or asked about."""

import re

import pytest

from faultcurve.core import InvalidInput
from faultcurve.core.doubts import OPEN_TARGETS, doubts_among
from faultcurve.intake.files import ReadOptions, read_file
from tests.intake.files.test_closings import DAY, read


def codes(upload):
    return [each.code for each in upload.warnings if re.search("column|statuses|versions", each.code)]


def states(upload):
    return [each.is_open for each in upload.defects]


def settlements(upload):
    """The options that its one doubt offers."""
    [doubt] = doubts_among(upload.warnings)
    assert doubt.targets == OPEN_TARGETS
    return [{option: value} for option, value in re.findall(r"set (\w+)=(.*?)\.(?: |$)", doubt.message)]


@pytest.mark.parametrize(
    ("name", "guessed"),
    [
        *((name, False) for name in ("Defect Status", "Current State", "System.State", "Estado del defecto")),
        *((name, True) for name in ("Fehlerstatus", "Zendesk Status", "Lane", "Outcome")),
    ],
)
def test_statuses_are_found_under_any_name(name, guessed):
    upload = read(f"{name},Fixed Date", f"Closed,{DAY}", f"Closed,{DAY}", f"Reopened,{DAY}")
    assert (states(upload), codes(upload)) == ([False, False, True], ["status_column_guessed"] * guessed)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Epic Status", ("Done", "To Do")),
        ("Parent Status", ("Closed", "Open")),
        ("Status Category Changed", (DAY, DAY)),
        ("Phase found", ("Testing", "Review")),
        ("Origin", ("New", "Regression")),
    ],
)
def test_what_only_looks_like_a_status_is_neither_used_nor_asked_about(name, values):
    alone = read(f"{name},Closed", *(f"{value}," for value in values))
    beside = read(f"Status,{name}", *(f"Closed,{value}" for value in values))
    assert (states(alone), codes(alone), states(beside), codes(beside)) == ([True] * 2, [], [False] * 2, [])


def test_a_state_that_holds_no_statuses_gives_way():
    rows = f"Texas,Closed,{DAY}", f"Ohio,Reopened,{DAY}", f"New York,Closed,{DAY}"
    assert states(read("State,Progress,Closed", *rows)) == [False, True, False]
    own_words = read("Status,Progress", "Golden,Done", "Parked,Done", closed_status=["Golden"])
    assert (own_words.backlog.open_now, codes(own_words)) == (1, [])


@pytest.mark.parametrize("options", [{}, {"closed_status": ["Closed"]}])
@pytest.mark.parametrize("second", ["State", "Defect Status", "QA Status", "Lane"])
def test_a_second_column_that_says_open_is_asked_about(second, options):
    table = f"Status,Status Category,{second}", "Closed,Done,Closed", "Closed,Done,Reopened"
    answers = [read(*table, **options, **each) for each in settlements(read(*table, **options))]
    assert [(each.backlog.open_now, codes(each)) for each in answers] == [(1, []), (0, [])]


def test_a_flag_does_not_overrule_a_guessed_status_in_silence():
    table = "Stage,Closed", "Reopened,yes", "Closed,yes"
    answers = [read(*table, **each) for each in settlements(read(*table))]
    assert [(each.backlog.open_now, each.warnings) for each in answers] == [(1, []), (0, [])]


def test_a_second_column_that_agrees_or_speaks_of_other_work_is_no_doubt():
    assert codes(read("Status,Lane", "Closed,Done", "Open,Done", "Open,To Do")) == []
    content = f"Key,Type,Created,Status,Lane\nA-1,Bug,{DAY},Closed,Done\nA-2,Task,{DAY},Closed,Open"
    assert codes(read_file(content.encode())) == []


@pytest.mark.parametrize(
    ("name", "guessed"),
    [
        *((name, False) for name in ("Defect Severity", "Bug Priority", "Microsoft.VSTS.Common.Severity")),
        *((name, True) for name in ("Customer Severity", "Class", "Category", "Risk")),
    ],
)
def test_severities_are_found_beside_a_priority(name, guessed):
    upload = read(f"Status,Priority,{name}", "Open,Low,Critical", "Open,Low,Minor")
    assert upload.backlog.of_severity("Critical").open_now == 1
    assert codes(upload) == ["severity_column_guessed"] * guessed


@pytest.mark.parametrize(
    ("header", "row", "severities"),
    [
        ("Impact", "High", ("High",)),
        ("Priority,Impact", "Minor,High", ("Minor",)),
        ("Priority,Defect Severity", "Low,Major", ("Major", "Low")),
        ("Risk", "High", ()),
        ("Complexity", "Very High", ()),
        ("Severity Justification", "Critical for all who pay by card", ()),
        ("Priority,Original Priority", "Minor,Blocker", ("Minor",)),
        ("Sprint", "S1", ()),
        ("Labels,Customer Priority", "blocker,Low", ("Low", "blocker")),
    ],
)
def test_what_is_taken_for_a_severity(header, row, severities):
    assert read(header, row).defects[0].severities == severities


PLANS = "Closed,3.0,3.0,", "Open,2.4,,3.0", "Closed,2.4,3.1,3.1"


@pytest.mark.parametrize("name", ["Custom field (Target Version/s)", "Planned Release", "Custom.TargetRelease"])
def test_a_plan_is_known_by_a_longer_name(name):
    upload = read(f"Status,Affects Version/s,Fix Version/s,{name}", *PLANS, affected_version=["3.0"])
    assert (upload.backlog.open_now, codes(upload)) == (1, [])


@pytest.mark.parametrize("fixes", ["Fix Version/s", "Target Release Date"])
@pytest.mark.parametrize("name", ["Train", "Release", '"Due in, at best"'])
def test_versions_under_an_unknown_name_are_asked_about(name, fixes):
    table, release = (f"Status,Affects Version/s,{fixes},{name}", *PLANS), {"affected_version": ["3.0"]}
    answers = [read(*table, **release, **each) for each in settlements(read(*table, **release))]
    assert [(each.backlog.open_now, codes(each)) for each in answers] == [(1, []), (0, [])]


def test_unused_versions_cannot_hide_a_defect_of_the_whole_product():
    upload = read("Status,Affects Version/s,Fix Version/s,Train", *PLANS)
    assert (codes(upload), doubts_among(upload.warnings)) == (["versions_unused"], [])


def test_a_full_jira_export_gets_no_doubt():
    custom = {
        "Story Points": ("3.0", "2.0", "3.0"),
        "Business Benefit": ("3.0", "40.0", "100.0"),
        "Browser Version": ("3.0", "3.0", "118.0"),
        "Epic Status": ("To Do", "Done", "To Do"),
        "Approval Status": ("Approved", "Rejected", "Pending"),
        "Team": ("QA", "Dev", "QA"),
        "Risk": ("High", "Low", "Low"),
        "Found in Build": ("3.0", "2.4", "2.4"),
    }
    header = "Status,Status Category,Priority,Affects Version/s," + ",".join(
        f"Custom field ({each})" for each in custom
    )
    starts = "Ready to ship,Done,Major,3.0", "Open,To Do,Minor,2.4", "Open,To Do,Minor,2.4"
    assert (
        codes(read(header, *map(",".join, zip(starts, *custom.values(), strict=True)), affected_version=["3.0"])) == []
    )


def test_options_name_several_columns_or_none():
    table = 'Status,Priority,"Harm, at worst",Grade', "Open,Low,A,B"
    chosen = ("Harm, at worst", "grade, Harm, at worst,5", "none")
    found = [read(*table, severity_column=each).defects[0].severities for each in chosen]
    assert found == [("A",), ("B", "A", "Low"), ()]
    assert states(read(*table, status_column="none")) == [None]
    with pytest.raises(InvalidInput, match="fix_version_column is 'Train'"):
        read(*table, fix_version_column="Grade,Train")


def test_azure_devops_reference_names_are_known_for_every_field():
    cells = {
        "System.Id": "7",
        "System.WorkItemType": "Bug",
        "System.Title": "Hangs",
        "System.State": "Resolved",
        "System.AreaPath": "Cart",
        "System.Tags": "ui",
        "System.ChangedDate": DAY,
        "System.CreatedDate": "2026-03-02",
        "Microsoft.VSTS.Build.FoundIn": "2.0",
        "System.IterationPath": "2.1",
    }
    content = f"{','.join(cells)}\n{','.join(cells.values())}"
    [bug] = read_file(content.encode(), ReadOptions(keep_titles=True)).defects
    assert (bug.id, bug.type, bug.title, bug.is_open, bug.created.day) == ("7", "Bug", "Hangs", True, 2)
    assert (*bug.components, *bug.labels, *bug.versions, *bug.fix_versions) == ("Cart", "ui", "2.0", "2.1")
