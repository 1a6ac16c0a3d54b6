import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import integrate, stats

from faultcurve.core import (
    MODELS,
    Curve,
    FitSettings,
    InvalidInput,
    Series,
    Targets,
    analyse,
    fit_models,
    gate,
    make_forecast,
)
from faultcurve.core.assessment.backtest import backtest, histories
from faultcurve.core.estimation.search import Refitter
from faultcurve.core.forecast.single_model import ModelOutlook, model_outlook
from tests.core.estimation.test_fitting import any_series
from tests.core.models.formulas import typical_parameters
from tests.data import TANDEM, example, simulate_counts

START = datetime(2025, 1, 6, tzinfo=UTC)
STEADY = Series.from_counts([9, 12, 8, 11, 10, 9, 13, 10, 8, 11, 10, 9], time_unit="week", start=START)


@pytest.fixture(scope="module")
def analysis():
    series = replace(TANDEM, time_unit="week", start=START)
    return analyse(series, FitSettings(models=["goel_okumoto", "power", "logistic"], objective="max_likelihood"))


@pytest.fixture(scope="module")
def forecast(analysis):
    return analysis.forecast()


def test_the_ensemble_integrates_its_own_rates(forecast):
    ahead = np.append(0, np.geomspace(1e-3, 300, 4000))
    numerical = integrate.cumulative_trapezoid(forecast.outlook.rates(ahead), ahead)
    assert forecast.outlook.expected(ahead[1::400]) == pytest.approx(numerical[:, ::400], rel=1e-4)
    assert (forecast.outlook.remaining() >= forecast.outlook.expected(np.array([20_000.0]))[:, 0] * (1 - 1e-9)).all()


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_model_integrates_its_own_rates(model):
    curve = Curve.from_parameters(model, typical_parameters(model))
    outlook = ModelOutlook(10.0, 1.0, curve, np.empty((0, 1 + len(curve.theta))))

    def area(until):
        return integrate.quad(lambda ahead: outlook.rates(np.array([ahead]))[0, 0], 0, until)[0]

    assert outlook.expected(np.array([7.0]))[0, 0] == pytest.approx(area(7))
    assert outlook.remaining()[0] == (pytest.approx(area(math.inf), rel=1e-5) if model.finite_total else math.inf)


@pytest.mark.parametrize("mean", [0.01, 3.0, 250.0, 1e5])
def test_count_quantiles_are_poisson_or_negative_binomial(forecast, mean):
    shares, means = [0.05, 0.5, 0.95], np.full(3, mean)
    assert (
        replace(forecast.outlook, dispersion=1).count_quantiles(means, shares).tolist()
        == stats.poisson.ppf(shares, mean).tolist()
    )
    bursty = replace(forecast.outlook, dispersion=4).count_quantiles(means, shares)
    assert bursty.tolist() == stats.nbinom.ppf(shares, mean / 3, 1 / 4).tolist()


def test_goel_okumoto_answers_match_their_closed_forms(analysis):
    a, b = analysis.fit("goel_okumoto").parameters.values()
    model, left = analysis.forecast("goel_okumoto"), a * math.exp(-20 * b)
    now = model.reliability(period=3, mission_time=0.5)
    assert (now.remaining_failures.estimate, now.failure_rate.estimate) == pytest.approx((left, b * left))
    assert now.mtbf.estimate == pytest.approx(1 / (b * left))
    assert now.next_period_failures.estimate == pytest.approx(left * (1 - math.exp(-3 * b)))
    assert now.mission_reliability.estimate == pytest.approx(math.exp(-left * (1 - math.exp(-b / 2))))
    assert model.testing_needed(target_rate=0.1).further_time.estimate == pytest.approx(math.log(b * left / 0.1) / b)
    wait = model.testing_needed(target_reliability=0.9, mission_time=2).further_time.estimate
    assert wait == pytest.approx(math.log(left * (1 - math.exp(-2 * b)) / -math.log(0.9)) / b)
    cheapest = model.cheapest_release(test_cost=10, test_fix_cost=1, field_fix_cost=51)
    wait = math.log(50 * b * left / 10) / b
    assert cheapest.release_time.estimate == pytest.approx(20 + wait)
    assert cheapest.saving.estimate == pytest.approx(50 * left * (1 - math.exp(-b * wait)) - 10 * wait)
    assert abs(cheapest.release_date.estimate - (START + timedelta(weeks=20 + wait))) < timedelta(seconds=30)


def test_already_met_and_not_in_sight_are_answers(analysis, forecast):
    assert forecast.testing_needed(target_rate=50).status == "already_met"
    assert forecast.cheapest_release(test_cost=1, test_fix_cost=5, field_fix_cost=2).status == "already_met"
    never = analysis.forecast("power").testing_needed(target_rate=1e-3)
    assert (never.status, never.further_time.estimate, never.release_date.estimate) == ("not_in_sight", None, None)
    assert analysis.forecast("power").reliability().remaining_failures.estimate is None


def test_the_path_starts_at_zero_rises_and_widens_with_the_level(forecast):
    narrow, wide = (forecast.further_failures(30, level) for level in (0.5, 0.95))
    assert (wide.path[0].time, wide.path[0].upper, wide.path[-1].time) == (20, 0, 30)
    assert wide.until_date == wide.path[-1].date == START + timedelta(weeks=30)
    assert [point.estimate for point in wide.path] == sorted(point.estimate for point in wide.path)
    assert (
        wide.further_failures.lower
        <= narrow.further_failures.lower
        < narrow.further_failures.upper
        < wide.further_failures.upper
    )


@pytest.mark.parametrize("until", [19, math.nan, 1e9])
def test_a_senseless_horizon_is_refused(forecast, until):
    with pytest.raises(InvalidInput, match="until"):
        forecast.further_failures(until)


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_time_unit_changes_nothing(forecast, factor):
    scaled = make_forecast(Series.from_counts(TANDEM.counts, time=TANDEM.time * factor)).further_failures(30 * factor)
    assert vars(scaled.further_failures) == pytest.approx(
        vars(forecast.further_failures(30).further_failures), rel=1e-3
    )


def test_a_window_answers_on_the_datasets_own_axis():
    whole = make_forecast(TANDEM.window(8)).further_failures(25)
    alone = make_forecast(Series.from_counts(TANDEM.counts[8:])).further_failures(17)
    assert (whole.end, whole.observed_failures, whole.further_failures) == (20, 100, alone.further_failures)


def test_without_growth_no_date_or_total_is_claimed():
    forecast = make_forecast(STEADY)
    for wait in (
        forecast.testing_needed(target_rate=5),
        forecast.cheapest_release(test_cost=9, test_fix_cost=1, field_fix_cost=3),
    ):
        assert (wait.status, wait.release_time.estimate, wait.release_date) == ("no_growth", None, None)
        assert "no reliability growth" in wait.summary
    assert forecast.testing_needed(target_rate=99).release_date is None
    assert forecast.reliability().remaining_failures.estimate is None
    assert gate(forecast, Targets(max_remaining=10**6)).decision == "undecided"


@pytest.mark.parametrize(
    ("targets", "decision"),
    [
        ({"max_failure_rate": 5}, "pass"),
        ({"max_failure_rate": 0.6}, "undecided"),
        ({"min_mtbf": 100}, "fail"),
        ({"max_failure_rate": 5, "min_reliability": 0.999, "mission_time": 1}, "fail"),
        ({"max_failures": 20, "period": 4, "max_remaining": 1000}, "pass"),
    ],
)
def test_the_gate(forecast, targets, decision):
    result = gate(forecast, Targets(**targets))
    assert result.decision == decision
    assert result.reasons


def test_the_gate_does_not_pass_a_rising_rate_or_an_empty_request(forecast):
    assert (
        gate(make_forecast(Series.from_counts([1, 2, 4, 7, 12, 20])), Targets(max_failure_rate=1e3)).decision
        == "undecided"
    )
    with pytest.raises(InvalidInput, match="at least one target"):
        gate(forecast, Targets())


def test_a_steady_rate_is_covered():
    random, covered = np.random.default_rng(0), []
    for rate, seen in [(1, 20), (5, 28), (30, 20), (5, 34)] * 12:
        counts = random.poisson(rate, 40)
        further = make_forecast(Series.from_counts(counts[:seen])).further_failures(40).further_failures
        covered.append(further.lower <= counts[seen:].sum() <= further.upper)
    assert np.mean(covered) >= 0.8


def test_a_single_models_intervals_cover_when_it_is_right():
    truth, random, covered = (
        Curve.from_parameters(MODELS["inflection_s"], {"a": 300, "b": 0.25, "beta": 4}),
        np.random.default_rng(0),
        [],
    )
    for _ in range(150):
        series = simulate_counts(truth, np.arange(1.0, 16), random)
        [fit] = fit_models(series, FitSettings(models="inflection_s", objective="max_likelihood"))
        outlook = model_outlook(fit.curve, series, series.end)
        _, lower, upper = outlook.spread(outlook.rates(np.zeros(1))[:, 0], 0.9)
        covered.append(lower <= truth.intensity(15) <= upper)
    assert 0.84 <= np.mean(covered) <= 0.97


def test_later_data_never_changes_the_fit_at_an_origin():
    series = example("musa_sys1_hourly")
    for position, history in enumerate(histories(series)):
        changed = Series.from_counts(np.where(series.time > history.end, 40, series.counts))
        for model in (MODELS["goel_okumoto"], MODELS["pham_zhang"]):
            again = partial(Refitter(FitSettings()).refit, model)
            assert again(histories(changed)[position]) == again(history)
            before, after = (
                backtest(data, histories(data), [model.id], again)[model.id][position] for data in (series, changed)
            )
            assert (before.predicted, before.actual < after.actual) == (after.predicted, True)


def test_the_backtest_ranking_scores_the_mean_miss(analysis):
    ranking = analysis.ranking("backtest")
    steps = analysis.fit(ranking.entries[0].model).backtest
    assert (ranking.method, ranking.entries[-1].model) == ("backtest", "power")
    assert [(step.origin, step.actual) for step in steps] == [(10, 25), (12, 14), (14, 7), (16, 2), (18, 0)]
    assert ranking.entries[0].score == pytest.approx(
        np.mean([abs(step.predicted - step.actual) for step in steps]) / 100
    )


@settings(max_examples=30)
@given(any_series)
def test_any_valid_series_gives_ordered_answers(series):
    analysis = analyse(series, FitSettings(models=["goel_okumoto", "yamada_imperfect_1", "lognormal"]))
    for model in (None, *analysis.outlooks):
        forecast = analysis.forecast(model)
        now = forecast.reliability()
        wait = forecast.cheapest_release(test_cost=1, test_fix_cost=1, field_fix_cost=9)
        far = forecast.further_failures(series.end * 900).further_failures
        for value in (
            far,
            now.remaining_failures,
            now.failure_rate,
            now.mtbf,
            now.mission_reliability,
            wait.further_time,
        ):
            ends = [math.inf if end is None else end for end in (value.lower, value.estimate, value.upper)]
            assert 0 <= ends[0] <= ends[1] + 1e-3 <= ends[2] + 2e-3
