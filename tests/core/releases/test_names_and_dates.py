from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcurve.core.releases.dates import choose_dates
from faultcurve.core.releases.given_dates import SOME_DAY, GivenDate
from faultcurve.core.releases.history import ShipDate, in_order
from faultcurve.core.releases.names import is_preview_of, is_release, parse_version, releases_of_candidates

MARCH, APRIL, MAY, JUNE = (date(2026, month, 1) for month in (3, 4, 5, 6))


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("major", ["2", "2.0", "v3.0.0", "Firefox 60", "4.0-beta1"]),
        ("minor", ["2.1", "0.10.0", "release/1_4", "Juno", "2026.03"]),
        ("patch", ["2.1.1", "1.0.0.4", "3.2 SP1", "8u45"]),
    ],
)
def test_the_kind_of_a_release_is_read_from_its_name(kind, names):
    assert [parse_version(name).kind for name in names] == [kind] * len(names)


def test_placeholders_are_no_releases_and_code_names_are():
    assert not any(map(is_release, ["Unknown", "unspecified", "---", "N/A", "Trunk", "Other Branch", "Next release"]))
    assert all(map(is_release, ["Juno", "1.0", "Allspice", "next-2.0", "週"]))


@pytest.mark.parametrize(
    ("candidate", "release"),
    [("3.0 Release Candidate 1", "3.0"), ("3.0 public beta", "3.0"), ("2.0-incubating-rc1", "2.0-incubating")],
)
def test_a_candidate_may_have_other_words_in_its_name(candidate, release):
    assert releases_of_candidates([candidate, release]) == {candidate: release} and is_preview_of(candidate, release)


def test_releases_are_in_order_of_date_or_else_of_version():
    names = ["unknown", "1.10", "2.0", "1.9", "2.0-rc10", "2.0-rc2", "1.10.1"]
    assert in_order(names, {}) == ["1.9", "1.10", "1.10.1", "2.0-rc2", "2.0-rc10", "2.0", "unknown"]
    dates = {"2.0": ShipDate(MARCH), "1.10.1": ShipDate(APRIL)}
    assert in_order(dates.keys() | {"1.9"}, dates) == ["1.9", "2.0", "1.10.1"]


@given(st.lists(st.text(max_size=12), unique=True))
def test_any_names_have_one_order(names):
    assert in_order(names, {}) == in_order(names[::-1], {}) and sorted(in_order(names, {})) == sorted(names)


def chosen(versions=(), today=MAY, **given):
    return {name: (each.date, each.planned) for name, each in choose_dates(given, versions, today).by_version.items()}


def test_a_date_by_hand_wins_and_a_plan_that_is_due_yields_to_news():
    tracker, tag = [GivenDate("1.0", MARCH)], [GivenDate("v1.0", APRIL, is_tag=True)]
    assert chosen(tracker=tracker, tags=tag) == {"1.0": (APRIL, False)}
    assert chosen(tracker=tracker, tags=tag, hand=[GivenDate("1.0", MAY)]) == {"1.0": (MAY, False)}
    plan = [GivenDate("1.0", JUNE, planned=True)]
    assert chosen(tracker=tracker, hand=plan) == {"1.0": (JUNE, True)}
    assert chosen(tracker=tracker, hand=plan, today=date(2026, 6, 2)) == {"1.0": (MARCH, False)}


@pytest.mark.parametrize(
    ("plan", "today", "found"),
    [
        (GivenDate("1.0", JUNE, planned=True), MAY, (JUNE, True)),
        (GivenDate("1.0", MARCH, planned=True), MAY, (APRIL, True)),
        (GivenDate("1.0", SOME_DAY, planned=True), MAY, (APRIL, True)),
        (GivenDate("v1.0", SOME_DAY, planned=True, is_tag=True), MAY, (APRIL, True)),
        (GivenDate("v1.0", MAY, planned=True, is_tag=True), JUNE, (MAY, True)),
        (GivenDate("v1.0", MARCH, planned=True, is_tag=True), MAY, (APRIL, False)),
        (GivenDate("1.0", SOME_DAY, planned=True), date(2026, 9, 1), (APRIL, False)),
    ],
    ids=["planned later", "overdue", "open", "prerelease", "tagged in advance", "tagged after its plan", "forgotten"],
)
def test_where_a_tag_and_the_tracker_disagree_it_has_not_shipped_unless_a_person_says_so(plan, today, found):
    given = {"tracker": [plan], "tags": [GivenDate("v1.0", APRIL, is_tag=True)]}
    assert chosen(["1.0"], today, **given) == {"1.0": found}
    assert bool(choose_dates(given, ["1.0"], today).by_version["1.0"].dispute) == found[1]
    assert chosen(["1.0"], today, **given, hand=[GivenDate("1.0", APRIL)]) == {"1.0": (APRIL, False)}


@pytest.mark.parametrize("milestone", ["3.0", "Shop 3.0"])
def test_a_milestone_that_is_spelt_otherwise_still_disputes_the_tag(milestone):
    tracker, tags = [GivenDate(milestone, JUNE, planned=True)], [GivenDate("v3.0.0", APRIL, is_tag=True)]
    assert chosen(["3.0.0"], tracker=tracker, tags=tags) == {"3.0.0": (JUNE, True)}
    assert ("3.0.0" in chosen(["3.0.0"], tracker=[GivenDate(milestone, MARCH)])) == (milestone == "3.0")


def test_an_early_tag_does_not_ship_a_release_on_the_day_that_its_plan_slips():
    tracker, tags = [GivenDate("1.0", JUNE, planned=True)], [GivenDate("v1.0", date(2026, 1, 1), is_tag=True)]
    assert chosen(["1.0"], date(2026, 6, 2), tracker=tracker, tags=tags) == {"1.0": (JUNE, True)}


def test_a_date_finds_its_version_however_it_is_spelt_unless_that_is_in_doubt():
    def names(versions, *given, is_tag):
        return list(chosen(versions, hand=[GivenDate(name, MARCH, is_tag=is_tag) for name in given]))

    assert names(["1.4", "2.0 RC1", "1.40"], "shop-1.4.0", "shop-2.0-rc1", is_tag=True) == ["1.4"]
    assert names(["Sprint 2", "2.0.0+7"], "v2.0", is_tag=True) == ["2.0.0+7"]
    assert names(["1.4", "2.0"], "V1.4", "2.0.0", is_tag=False) == ["1.4", "2.0.0"]
    assert names(["Server 1.0", "Client 1.0"], "v1.0", "client-1.0", is_tag=True) == ["v1.0", "Client 1.0"]


def test_a_tag_that_no_defect_names_yet_is_spelt_as_the_other_versions_are():
    tags = [GivenDate(name, MARCH, is_tag=True) for name in ("v1.2.3", "release-1.3.0", "2.0.0.Final")]
    assert list(chosen(["1.2", "1.2.1", "unknown"], tags=tags)) == ["1.2.3", "1.3", "2.0"]
    assert list(chosen(["Shop 1.2.0"], tags=tags)) == ["Shop 1.2.3", "Shop 1.3.0", "Shop 2.0.0"]
    assert list(chosen(tags=tags)) == [each.version for each in tags]


def test_a_date_after_the_data_is_a_plan_and_one_for_some_day_is_none():
    tracker = [GivenDate("1.0", JUNE), GivenDate("9.0", date(2099, 12, 31), planned=True)]
    assert chosen(tracker=tracker) == {"1.0": (JUNE, True)}
