from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.peers.nelder_mead_loop import found_in_each
from faultcurve.core import FitSettings, Series, fit_models, rank
from tests.core.covariates.formulas import exact_log_likelihood
from tests.data import campaign_with_effort, needs_reference, reference

SERIES = campaign_with_effort()


def fits_of(series, models="covariate"):
    return {fit.model: fit for fit in fit_models(series, FitSettings(models=models))}


@pytest.fixture(scope="module")
def fits():
    return fits_of(SERIES)


def test_every_fit_has_the_likelihood_of_the_published_formula(fits):
    assert len(fits) == 8 * 8
    for fit in fits.values():
        exact = exact_log_likelihood(fit, SERIES)
        assert fit.criteria["log_likelihood"] == pytest.approx(exact, abs=1e-9), fit.model


def test_the_effort_that_matters_is_found(fits):
    assert fits[rank(list(fits.values()), "bic").entries[0].model].covariates == ["hours", "reviews"]
    hours, _, meetings = fits["covariate_geometric.hours.reviews.meetings"].effects
    assert "found faster" in hours.summary and "no clear effect" in meetings.summary


def test_the_intervals_hold_the_true_effects_as_often_as_they_say():
    held = []
    for seed in range(80):
        *_, fit = fits_of(campaign_with_effort(seed), "covariate_geometric").values()
        held += [each.lower < true < each.upper for each, true in zip(fit.effects, (0.03, 0.1, 0), strict=True)]
    assert 0.91 < np.mean(held) < 0.99


def test_a_larger_subset_never_fits_worse(fits):
    for fit in fits.values():
        smaller = [
            each for each in fits.values() if each.hazard == fit.hazard and {*each.covariates} < {*fit.covariates}
        ]
        assert all(each.criteria["log_likelihood"] <= fit.criteria["log_likelihood"] + 1e-6 for each in smaller)


@settings(max_examples=5)
@given(st.floats(-9, 9))
def test_rescaling_a_covariate_changes_only_its_coefficient(fits, power):
    scaled = replace(SERIES, covariates=SERIES.covariates | {"hours": SERIES.covariates["hours"] * 10**power})
    for name, fit in fits_of(scaled, "covariate_discrete_weibull_3").items():
        assert fit.criteria["log_likelihood"] == pytest.approx(fits[name].criteria["log_likelihood"], abs=1e-5)
        assert fit.parameters.get("beta_hours", 0) * 10**power == pytest.approx(
            fits[name].parameters.get("beta_hours", 0), rel=1e-3
        )


def test_an_interval_twice_as_long_takes_two_steps_of_the_hazard():
    counts = 1e6 * found_in_each("discrete_weibull_2", [0.99], np.zeros(12))
    ends = np.array([1, 2, 4, 5, 6, 9, 10, 11, 12])
    [fit] = fits_of(
        Series.from_counts(cumulative=counts.cumsum().round()[ends - 1], time=7 * ends), "covariate_discrete_weibull_2"
    ).values()
    assert fit.parameters == pytest.approx({"omega": 1e6, "b": 0.99}, rel=1e-4)


def test_alike_covariates_are_named_and_constant_ones_left_out():
    hours = SERIES.covariates["hours"]
    series = replace(SERIES, covariates={"hours": hours, "cost": 80 * hours + SERIES.time % 2, "team": 0 * hours + 4})
    found = fits_of(series, "covariate_geometric")
    assert [fit.covariates for fit in found.values()] == [[], ["hours"], ["cost"], ["hours", "cost"]]
    assert "alike_covariates" in [warning.code for warning in found["covariate_geometric.hours.cost"].warnings]


def test_many_covariates_are_searched_stepwise():
    noise = {f"noise{n}": np.random.default_rng(n).random(len(SERIES)) for n in range(7)}
    found = fits_of(replace(SERIES, covariates=SERIES.covariates | noise), "covariate_geometric")
    assert len(found) < 100
    assert {"hours", "reviews"} <= {*min(found.values(), key=lambda fit: fit.criteria["aic"]).covariates}


def test_failure_times_are_skipped_with_the_reason():
    assert {
        (fit.status, "counts per interval" in fit.reason) for fit in fits_of(Series.from_times(range(1, 30))).values()
    } == {("skipped", True)}


@needs_reference
def test_the_best_known_likelihoods_are_reached():
    for case in reference("covariates"):
        found = fits_of(Series.from_counts(case["body"]["counts"], covariates=case["body"]["covariates"]))
        ours = {(fit.hazard, frozenset(fit.covariates)): fit.criteria["log_likelihood"] for fit in found.values()}
        assert all(
            -0.01 < ours[row["hazard"], frozenset(row["covariates"])] - row["log_likelihood"] < 0.5
            for row in case["fits"]
        )
