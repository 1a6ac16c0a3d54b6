from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcurve.core.standing.versions import place

NUMBERS = st.tuples(st.integers(0, 30), st.integers(0, 30), st.integers(0, 30))


@pytest.mark.parametrize(
    ("release", "where", "versions"),
    [
        (
            "3.0",
            "in",
            ["v3.0.0", "3.0-rc2", "3.0 RC 1", "3.0.0+45", "3.0 GA", "3.0.0.Final", "Shop 3.0", "3.0 (build 7)"],
        ),
        ("3.0", "earlier", ["2.1", "2.10.4", "2.x", "2.9-rc1", "2"]),
        ("3.0", "later", ["3.0.1", "3.1", "4.0-beta", "3.0 SP1", "4.x", "10.0"]),
        (
            "3.0",
            None,
            ["main", "next", "Orion", "3.x", "3.0.x", "Sprint 14", "4512", "2026.1", "plugin-4.1", "2.1 - 3.1"],
        ),
        ("3.0", None, ["3.0.0.45", "3.0.4512", "Q3 2026", "iOS 17"]),
        ("3.1", None, ["3", "3.x"]),
        ("3.0-rc2", "earlier", ["3.0-rc1", "3.0-beta"]),
        ("3.0-rc2", "later", ["3.0-rc10", "3.1"]),
        ("Sprint 14", "later", ["Sprint 15"]),
        ("2026.2", "earlier", ["2025.4"]),
        ("120", "earlier", ["60"]),
    ],
)
def test_only_what_is_plainly_earlier_or_later_is_said_to_be(release, where, versions):
    assert {version: place(version, release, {}) for version in versions} == dict.fromkeys(versions, where)


def test_ship_dates_order_what_has_no_numbers():
    dates = {"Orion": date(2026, 1, 5), "Pegasus": date(2026, 6, 1)}
    assert (place("Orion", "Pegasus", dates), place("Pegasus", "Orion", dates)) == ("earlier", "later")


@given(NUMBERS, NUMBERS, st.sampled_from(["", "-rc1", "+7", " GA"]))
def test_plain_versions_lie_as_their_numbers_do(own, other, suffix):
    expected = "in" if own == other else "earlier" if own < other else "later"
    assert place(".".join(map(str, own)) + suffix, ".".join(map(str, other)), {}) == expected


@pytest.mark.parametrize("names", [("Q4 2026", "Q1 2027"), ("12.2026", "01.2027"), ("2026-11", "2026-12")])
def test_parts_of_a_year_lie_as_the_calendar_has_them(names):
    first, second = names
    assert (place(first, second, {}), place(second, first, {})) == ("earlier", "later")


def test_a_snapshot_may_be_of_any_candidate():
    assert [place(name, "3.0-rc2", {}) for name in ("3.0", "3.0-SNAPSHOT", "3.0-rc1")] == [None, None, "earlier"]
