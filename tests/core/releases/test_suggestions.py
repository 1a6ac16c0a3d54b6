import re
from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from faultcurve.core import Targets, judge
from faultcurve.core.decision.suggestions import PastRelease, suggest_targets
from faultcurve.core.releases.usual import last_releases, passing_limit
from tests.core.releases.products import USUAL, evidence_of, history_of


def past(limits, opened=None):
    pairs = zip(limits, opened or [None] * len(limits), strict=True)
    return [
        PastRelease(f"1.{at}", date(2026, at + 1, 1), limit // 5, count, limit)
        for at, (limit, count) in enumerate(pairs)
    ]


def test_the_budget_is_what_all_but_the_riskiest_release_would_have_passed_with():
    found = suggest_targets(past([8, 21, 12, 90, 9], [0, 2, 0, 1, 0]), ["Blocker"])
    assert (found.failure_budget, found.max_open, found.open_inherited) == (21, 0, True)
    assert found.in_words["max_open"].startswith("Three of your last five releases would have met this")
    assert found.in_words["failure_budget"] == (
        "Four of your last five releases would have passed with this on their ship days, and all kept within it."
    )


def test_nothing_is_suggested_from_one_release_or_from_unknown_states():
    found = suggest_targets(past([8]), None)
    assert (found.failure_budget, found.max_open, found.open_inherited) == (None, None, False)
    assert "does not say which defects are open" in found.in_words["max_open"]


@given(st.lists(st.integers(0, 500), min_size=2, max_size=5))
def test_at_most_one_past_release_misses_the_suggestion(limits):
    limit = suggest_targets(past(limits), []).failure_budget
    assert limit in limits and sum(each > limit for each in limits) <= (len(limits) > 3)


def test_a_release_from_before_the_data_is_no_precedent():
    history = history_of({"0.8": (2000, 0), "0.9": (1500, 0), "1.0": (300, 20), "1.1": (200, 20), "1.2": (-3, 0)})
    assert last_releases(history, "1.2") == ["1.0", "1.1"]


def test_the_passing_limit_is_the_lowest_that_the_gate_passes_on_the_day():
    history = history_of(USUAL | {"1.6": (0, 0)})
    limit, evidence = passing_limit(history, "1.6"), evidence_of(history, "1.6")
    for targets in (lambda most: Targets(failure_budget=most), lambda most: Targets(max_failures=most, period="4w")):
        assert [judge(evidence, targets(most)).decision for most in (limit, limit - 1)] == ["pass", "undecided"]


def test_undecided_says_whether_it_is_the_limit_or_the_release():
    tight = judge(evidence_of(history_of(USUAL | {"1.6": (-3, 0)}), "1.6"), Targets(failure_budget=22))
    assert tight.decision == "undecided" and "no riskier than usual" in tight.reasons[0]

    history = history_of(USUAL | {"1.5": (100, 400), "1.6": (-3, 0)})
    usual = sorted(passing_limit(history, name) for name in last_releases(history, "1.6"))[-2]
    risky = judge(evidence_of(history, "1.6"), Targets(failure_budget=usual))
    assert risky.decision == "undecided" and "It is riskier than usual" in risky.in_words[0]
    assert "1.5 had 400 failures in its first 4 weeks, where 20 is usual" in risky.in_words[0]
    assert "find more" not in str(risky.way_to_pass)


def test_a_release_that_is_far_off_is_set_beside_the_others_as_far_ahead():
    def usual(days):
        answer = judge(evidence_of(history_of(USUAL | {"1.6": (-days, 0)}), "1.6"), Targets(failure_budget=22))
        return re.search(r"passed with (\d+)( this far ahead)?", answer.reasons[0]).groups()

    near, far = usual(3), usual(200)
    assert near[0] != far[0] and far[1] and not near[1]
