import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcurve.core import FitSettings, InvalidInput, RankOptions, Series, analyse, rank
from tests.data import TANDEM, campaigns

FEW = FitSettings(models=["goel_okumoto", "delayed_s", "logistic", "power"])


@pytest.fixture(scope="module")
def analysis():
    return analyse(TANDEM)


def further(analysis, model, ahead):
    now, then = analysis.fit(model).curve.mean(analysis.series.end + np.array([0.0, ahead]))
    return then - now


def test_it_comes_after_the_published_methods_and_needs_no_stored_forecast(analysis):
    methods = ["weighted_criteria", "distance", "choice", "backtest", "predictive"]
    assert [each.method for each in analysis.rankings] == methods
    assert rank(analysis.fits, "predictive") == analysis.ranking("predictive")
    with pytest.raises(InvalidInput, match="needs the forecast"):
        analyse(TANDEM, FEW, forecast=False).ranking("predictive")


def test_its_leader_misses_by_less_than_the_best_fit_and_by_about_as_much_as_it_says():
    ours, of_the_best_fit, held = [], [], []
    for counts in campaigns(30):
        found = analyse(Series.from_counts(counts[:10]))
        leader = rank(found.fits, "predictive", RankOptions(horizon=10), found.forecast()).entries[0]
        ours.append(abs(further(found, leader.model, 10) - sum(counts[10:])))
        of_the_best_fit.append(abs(further(found, found.leader("weighted_criteria").model, 10) - sum(counts[10:])))
        held.append(ours[-1] <= leader.expected_miss)
    assert np.mean(ours) < np.mean(of_the_best_fit)
    assert 0.3 < np.mean(held) < 0.85


def test_a_horizon_is_what_it_scores_and_speaks_of(analysis):
    ranking = rank(analysis.fits, "predictive", RankOptions(horizon=10), analysis.forecast())
    leader = ranking.entries[0]
    assert (ranking.until, list(leader.breakdown)) == (30, ["by 30"])
    assert leader.breakdown["by 30"]["predicted"] == pytest.approx(further(analysis, leader.model, 10), abs=0.1)
    assert ranking.summary.startswith(f"{analysis.fit(leader.model).name} should predict best. Expect it to be about")
    close = [each.model for each in ranking.entries if each.as_good_as_leader]
    assert close == [each.model for each in ranking.entries[: len(close)]] and "power" not in close


def test_it_says_when_even_the_best_curve_is_far_off(analysis):
    def codes(found):
        return [each.code for each in found.ranking("predictive").warnings]

    assert "far_from_forecast" in codes(analyse(TANDEM, FitSettings(models="power")))
    assert codes(analysis) == []


@settings(max_examples=15)
@given(st.lists(st.integers(0, 60), min_size=6, max_size=25), st.sampled_from(["test", "product", "release"]))
def test_any_counts_give_finite_scores_in_order(counts, scope):
    ranking = analyse(Series.from_counts([1, *counts], scope=scope), FEW).ranking("predictive")
    scores = [each.score for each in ranking.entries]
    assert np.isfinite(scores).all() and scores == pytest.approx(sorted(scores), rel=1e-5)
    assert len(ranking.entries) + len(ranking.excluded) == 4


def test_while_failures_soar_it_warns_and_keeps_apart_the_curves_that_will_part():
    ranking = analyse(Series.from_counts([2**n for n in range(10)])).ranking("predictive")
    assert "far_from_forecast" in [each.code for each in ranking.warnings]
    ranks = {each.model: each.rank for each in ranking.entries}
    assert {each.rank for each in ranking.distinct().entries} == set(ranks.values())


def test_it_says_that_it_has_seen_what_was_held_back():
    ranking = analyse(TANDEM, FitSettings(train_fraction=0.6)).ranking("predictive", RankOptions(horizon=10))
    assert ranking.until == 30 and "test_data_used" in [each.code for each in ranking.warnings]
