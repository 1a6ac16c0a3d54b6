from dataclasses import replace
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcurve.core import Doubt, InvalidInput, Targets, judge
from faultcurve.core.decision.judge import judge_typed
from faultcurve.core.doubts import EVERY_TARGET
from tests.core.releases.products import NOW, TODAY, USUAL, evidence_of, history_of


def gate(age, count, warnings=(), planned=(), **targets):
    evidence = evidence_of(history_of(USUAL | {"1.6": (age, count)}, planned), "1.6", warnings)
    return judge_typed(evidence, Targets(**{"failure_budget": 60} | targets))


@pytest.mark.parametrize(
    ("age", "count", "decision", "stage", "final"),
    [
        (-5, 0, "pass", "ahead", False),
        (14, 10, "pass", "under_way", False),
        (7, 55, "fail", "under_way", False),
        (7, 61, "fail", "under_way", True),
        (28, 60, "pass", "over", True),
        (90, 61, "fail", "over", True),
    ],
)
def test_it_holds_before_during_and_after_its_period(age, count, decision, stage, final):
    answer = gate(age, count)
    assert (answer.decision, answer.budget.stage, answer.checks[0].final) == (decision, stage, final)
    assert (answer.budget.spent, answer.budget.probably_lost) == (count, decision == "fail")
    assert answer.budget.last_day == TODAY + timedelta(27 - age)


@settings(max_examples=25)
@given(st.integers(1, 80), st.integers(0, 150), st.integers(0, 150))
def test_it_only_burns_down_and_never_passes_once_it_is_spent(age, count, limit):
    answer = gate(age, count, failure_budget=limit)
    left = [point.left for point in (*answer.budget.past, *answer.budget.ahead)]
    assert left == sorted(left, reverse=True) and left[0] == limit and answer.budget.past[-1].left == limit - count
    assert answer.decision == "fail" or count <= limit


@pytest.mark.parametrize(
    ("age", "count", "code", "decision"),
    [
        (40, 10, "data_overdue", "pass"),
        (20, 10, "data_overdue", "undecided"),
        (40, 10, "not_recounted", "undecided"),
        (20, 70, "not_recounted", "fail"),
    ],
)
def test_only_a_period_that_is_over_is_safe_from_late_data(age, count, code, decision):
    assert gate(age, count, [Doubt(code, "Mend it.", EVERY_TARGET)]).decision == decision


def test_failures_since_a_plan_that_passed_without_news_may_be_its_own():
    assert gate(3, 1, planned=["1.6"]).decision == "pass"
    enough_from_now = int(gate(25, 190, planned=["1.6"]).budget.total.upper)
    flooded = gate(25, 190, planned=["1.6"], failure_budget=enough_from_now)
    assert [each.code for each in flooded.doubts] == ["budget_may_have_begun"]


def test_a_period_from_before_the_data_is_not_taken_for_a_quiet_one():
    history = history_of(USUAL)
    evidence = evidence_of(replace(history, start=history.dates["1.0"].date + timedelta(10)), "1.0")
    assert [each.code for each in judge(evidence, Targets(failure_budget=60)).doubts] == ["budget_unseen"]


def test_it_needs_a_ship_date():
    answer = judge(replace(evidence_of(history_of(USUAL), "1.5"), release=None), Targets(failure_budget=60))
    assert answer.decision == "undecided" and "give it its ship date" in answer.reasons[0]


@pytest.mark.parametrize(
    ("targets", "days"),
    [({"budget_period": "10d"}, 10), ({"budget_period": 2}, 14), ({"budget_period": 5, "time_unit": "day"}, 5)],
)
def test_its_period_is_in_any_calendar_unit(targets, days):
    budget = gate(60, 28, **targets).budget
    assert ((budget.last_day - budget.first_day).days + 1, budget.spent) == (days, days)


@pytest.mark.parametrize("period", ["2h", "3y", "soon", "-1w", float("nan"), float("inf")])
def test_a_period_that_cannot_be_used_is_refused(period):
    with pytest.raises(InvalidInput, match="budget_period"):
        gate(5, 3, budget_period=period)


def doubts(history, **of_the_release):
    evidence = evidence_of(history, "1.6")
    evidence = replace(evidence, release=replace(evidence.release, **of_the_release))
    return [each.code for each in judge(evidence, Targets(failure_budget=60)).doubts]


def test_failures_under_another_spelling_or_a_flood_with_none_may_be_its_own():
    history, flood = history_of(USUAL | {"1.6": (40, 10)}), {TODAY - timedelta(30): 80}
    assert doubts(replace(history, reports={**history.reports, "1.6.0": flood})) == ["budget_left_out"]
    assert doubts(replace(history, unversioned=flood)) == ["budget_left_out"]
    assert doubts(replace(history, unversioned={TODAY - timedelta(day): 3 for day in range(1, 300)})) == []


def test_it_is_not_final_beyond_what_is_said_to_be_complete_nor_watched_by_an_old_file():
    assert doubts(history_of(USUAL | {"1.6": (40, 10)}), complete_to=TODAY - timedelta(30)) == ["budget_unseen"]
    history = history_of(USUAL | {"1.6": (-20, 0)})
    asked = [doubts(history, outdated_at=NOW + timedelta(8), now=NOW + timedelta(days)) for days in (15, 25)]
    assert asked == [[], ["budget_unseen"]]


def test_a_flood_after_an_unconfirmed_plan_raises_the_alarm():
    budget = gate(12, 81, planned=["1.6"]).budget
    assert (budget.stage, budget.unconfirmed, budget.probably_lost) == ("ahead", 81, True)
