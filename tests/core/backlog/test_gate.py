"""The target for open defects, and the way to a pass."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.histories import read_histories
from faultcurve.core import InvalidInput, Series, Targets, Waiver, gate, make_forecast
from tests.core.backlog.teams import START, defect, standing, steady_team
from tests.data import REFERENCE, TANDEM, needs_reference

CALM = [
    defect(n, n * n / 12, n * n / 12 + 2, "Blocker" if n == 3 else "Critical" if n == 4 else "Minor") for n in range(40)
]
BLOCKER = replace(defect("B", 100, severity="Blocker"), url="https://t.example/B")
QUIET = {"max_failures": 5, "period": 4}


def decide(defects, weeks=52, scope="release", doubts=(), **targets):
    backlog, forecast = standing(defects, weeks, scope)
    return gate(forecast, Targets(**targets), doubts, backlog=backlog)


@pytest.mark.parametrize("severity", ["Blocker", "blocker, Critical", ["Critical", "BLOCKER"], ()])
def test_an_open_blocker_fails_a_release_that_would_pass(severity):
    assert decide(CALM, **QUIET, max_open=0, open_severity=severity).decision == "pass"
    answer = decide([*CALM, BLOCKER], **QUIET, max_open=0, open_severity=severity)
    assert answer.decision == "fail" and "D-B (Blocker, https://t.example/B)" in answer.reasons[0]
    assert (answer.way_to_pass.close, answer.open_defects.defects) == (1, [BLOCKER])
    assert answer.way_to_pass.steps[0].startswith("Close or waive this defect: D-B")


@pytest.mark.parametrize("severity", ["Blokker", "Blocker, Showstopper"])
def test_a_severity_that_matches_nothing_is_an_error(severity):
    with pytest.raises(InvalidInput, match=r"open_severity is .*which no defect has. Choose among 'Minor'"):
        decide(CALM, max_open=0, open_severity=severity)


def test_a_severity_needs_its_target():
    with pytest.raises(InvalidInput, match="Give max_open too"):
        Targets(max_failures=1, open_severity="Blocker")


@pytest.mark.parametrize("target", [{}, {"max_open": 0, "open_severity": "Blocker"}])
def test_a_pass_mentions_the_severe_defects_that_no_target_counts(target):
    answer = decide([*CALM, replace(BLOCKER, severities=("Critical",))], **QUIET, **target)
    assert (answer.decision, answer.way_to_pass) == ("pass", None)
    assert "1 severe defect is open" in answer.reasons[-1] and "D-B" in answer.reasons[-1]


def test_a_target_for_critical_defects_does_not_pass_over_a_blocker():
    answer = decide([*CALM, BLOCKER], max_open=0, open_severity="Critical")
    assert answer.decision == "undecided" and "D-B" in answer.reasons[0]


def test_what_is_unknown_or_out_of_date_does_not_pass():
    unknown = replace(BLOCKER, state="unknown")
    assert [decide([*CALM, unknown], max_open=most).decision for most in (0, 1)] == ["undecided", "pass"]
    assert decide([*CALM, unknown, BLOCKER], max_open=0).decision == "fail"
    assert decide(CALM, doubts=["The sync failed."], max_open=0).decision == "undecided"
    assert gate(make_forecast(TANDEM), Targets(max_open=100)).decision == "undecided"
    assert "severe ones may be open" in decide([*CALM, unknown], **QUIET).reasons[-1]


def test_a_defect_with_no_severity_is_mild_only_for_a_team_that_marks_nothing_but_the_severe():
    ungraded = replace(BLOCKER, severities=())
    assert decide([*CALM, ungraded], max_open=0, open_severity="Blocker").decision == "undecided"
    marked = [replace(each, severities=()) if each.severities == ("Minor",) else each for each in CALM]
    answer = decide([*marked, ungraded], max_open=0, open_severity="Blocker")
    assert (answer.decision, answer.warnings[-1].code) == ("pass", "open_without_severity")


def test_the_library_takes_waivers():
    backlog, forecast = standing([*CALM, BLOCKER], 52, "release")
    waiver = Waiver(defect="d-b", reason="Old tills", severities=("Blocker",), as_of=START)
    answer = gate(forecast, Targets(max_open=0), backlog=backlog, waivers=[waiver])
    assert (answer.decision, answer.standings.waived) == ("pass", 1) and "Old tills" in answer.reasons[-1]


def test_the_date_is_that_of_the_last_target_to_be_met():
    random = np.random.default_rng(0)
    days = np.sort(random.exponential(50, 200))
    defects = [defect(n, day, day + random.exponential(6)) for n, day in enumerate(days)]
    both, closing, waiting = (
        decide(defects, 16, **targets).way_to_pass for targets in (QUIET | {"max_open": 1}, {"max_open": 1}, QUIET)
    )
    assert closing.close > 0 and waiting.close == 0
    assert both.date_50 >= max(closing.date_50, waiting.date_50) and str(both.date_50) in both.steps[-1]
    weeks = (waiting.date_90 - START.date()).days // 7
    assert [decide(defects, age, **QUIET).decision == "pass" for age in (16, weeks)] == [False, True]


def test_a_steady_product_is_promised_no_date():
    way = decide(steady_team(), 104, "product", **QUIET).way_to_pass
    assert way.date_50 is None and way.steps[0].startswith("Waiting will not do")


def test_data_without_a_calendar_gets_a_length_of_time():
    way = gate(make_forecast(TANDEM.head(16)), Targets(max_failure_rate=1)).way_to_pass
    assert way.date_50 is None and "will probably be met in about" in way.steps[0]


@needs_reference
def test_real_releases_get_a_date_for_a_quarter_of_their_rate_and_it_is_not_too_early():
    waits, met = [], []
    for _, _, counts in read_histories(REFERENCE, "release"):
        for age in (8, 17, 30):
            if age + 60 <= len(counts) and counts[:age].sum() >= 10 and (rate := counts[age - 8 : age].mean()) >= 0.75:
                forecast = make_forecast(Series.from_counts(counts[:age], time_unit="week", scope="release"))
                waits.append(wait := forecast.testing_needed(target_rate=rate / 4).further_time.estimate)
                later = np.convolve(counts[age - 4 :], np.ones(8) / 8, "valid")
                met += [] if wait is None else [later[: int(wait) + 1].min() <= rate / 4]
    assert len(met) > 0.8 * len(waits) > 80 and 0.5 <= np.mean(met) <= 0.8
