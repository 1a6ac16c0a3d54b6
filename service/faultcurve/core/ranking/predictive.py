"""Ranking by the error that each curve can be expected to make, if the future is like the forecast's scenarios."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.data.calendar import time_in_words
from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.estimation.fitting import SAME_CURVE, Fit
from faultcurve.core.forecast.caveats import horizon_warnings
from faultcurve.core.forecast.ensemble import Ensemble
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.forecast.summaries import failures
from faultcurve.core.ranking.base import Entry, Method, Ranking, RankOptions, Scored, breakdown, first_few
from faultcurve.core.results import Notice

# How far ahead a curve is judged: a test in multiples of its length, and a product or a release in weeks.
TEST_HORIZONS, WEEKS = (0.25, 0.5, 1.0, 2.0), (4.0, 13.0, 26.0, 52.0)
# Every fourth scenario ranks as well as all, in a third of the time. Each gives four counts.
THINNING = 4
# As shares of the leader's score, and of the forecast's own.
AS_GOOD, FAR = 1.1, 1.25
# A curve that promises more failures than this is as wrong as can matter, and scores stay finite.
MOST = 1e12
SHIP_DAY_AHEAD = Notice(
    "shipping_ignored", "No curve knows of the ship day, which usually brings a surge. Plan with the forecast."
)
NOTHING_HELD_BACK = Notice(
    "test_data_used", "This ranking knows all the data, also what was held back from the fits. It is no test on that."
)


class Futures:
    """What may come after the end of the data. Each array has a column for each time ahead."""

    def __init__(self, forecast: Forecast, ahead: Array) -> None:
        ensemble = forecast.outlook
        assert isinstance(ensemble, Ensemble)
        self.series, self.ahead = forecast.series, ahead
        thinned = replace(ensemble, scenarios=ensemble.scenarios[THINNING // 2 :: THINNING])
        self.expected = thinned.expected(ahead).clip(1e-9, MOST)
        extra, means = max(ensemble.dispersion - 1, 1e-3), np.repeat(self.expected, THINNING, axis=0)
        self.counts = np.random.default_rng(0).negative_binomial(means / extra, 1 / (1 + extra))

    @property
    def estimate(self) -> Array:
        return np.median(self.expected if self.series.scope == "test" else self.counts, axis=0)

    def predicted_by(self, fit: Fit) -> Array:
        assert fit.curve
        now, *later = fit.curve.mean(self.series.end + np.append(0.0, self.ahead))
        return np.nan_to_num(np.array(later) - now, nan=MOST).clip(0, MOST)

    def errors(self, predicted: Array) -> Array:
        """The mean over the futures, for each row of predictions."""
        predicted = predicted[:, None]
        if self.series.scope == "test":
            return (np.abs(predicted - self.expected) / (self.series.total + self.expected)).mean(axis=1)
        # Quiet weeks are the rule here, so it takes whole counts to tell the low curves apart.
        return np.abs(np.log1p(predicted) - np.log1p(self.counts)).mean(axis=1)

    def typical_misses(self, predicted: Array) -> Array:
        """At the last of the times."""
        return np.median(np.abs(predicted[:, -1:] - self.counts[:, -1]), axis=1)


@dataclass(frozen=True)
class Predictive(Method):
    """The error that a curve can be expected to make in the failures still to come, under the forecast's scenarios."""

    id = "predictive"
    score_name = "expected_error"
    default_criteria = ()
    options = frozenset({"horizon"})

    forecast: Forecast | None = None

    def with_forecast(self, forecast: Forecast | None) -> "Predictive":
        return Predictive(forecast)

    def unavailable(self, fits: Sequence[Fit]) -> str | None:
        if self.forecast is None:
            return "The predictive ranking needs the forecast. Run a job with forecast set to true."
        return None

    def exclusion_reason(self, fit: Fit, options: RankOptions) -> str | None:
        return "What it predicts depends on the effort to come. Ask the effort forecast." if fit.hazard else None

    def curve_of(self, entry: Entry) -> Hashable:
        """Curves that agree so far may part in the future, and are then not the same here."""
        return super().curve_of(entry), entry.rank

    def rank(self, fits: Sequence[Fit], options: RankOptions) -> Ranking:
        ranking = super().rank(fits, options)
        if not (self.forecast and ranking.entries):
            return ranking
        leader, stated = ranking.entries[0], _horizons(self.forecast, options)[-1]
        entries = [replace(each, as_good_as_leader=each.score <= AS_GOOD * leader.score) for each in ranking.entries]
        names = {fit.model: fit.name for fit in fits}
        return replace(
            ranking,
            entries=entries,
            warnings=[*ranking.warnings, *_warnings(self.forecast, fits, leader, stated)],
            summary=_summary(self.forecast, entries, names, stated),
            until=self.forecast.end + stated,
        )

    def score(self, fits: Sequence[Fit], criteria: list[str], options: RankOptions) -> list[Scored]:
        assert self.forecast
        ahead = _horizons(self.forecast, options)
        futures = Futures(self.forecast, ahead)
        predicted = _with_twins_alike(fits, {fit.model: futures.predicted_by(fit) for fit in fits})
        # The forecast's own estimate comes last, to set the leader against.
        rows = np.array([*predicted, futures.estimate])
        errors, misses = futures.errors(rows)[:, :-1] / (len(ahead) - 1), futures.typical_misses(rows)
        names = [f"by {self.forecast.end + each:.10g}" for each in ahead[:-1]]
        lower, upper = np.quantile(futures.counts, [0.05, 0.95], axis=0)
        forecast = {
            "forecast": rows[-1],
            "forecast_lower": lower,
            "forecast_upper": upper,
            "forecast_error": errors[-1],
        }
        return [
            Scored(
                float(errors[at].sum()),
                breakdown(names, predicted=rows[at], contribution=errors[at], **forecast),
                expected_miss=float(misses[at]),
            )
            for at in range(len(fits))
        ]


def _horizons(forecast: Forecast, options: RankOptions) -> Array:
    """Those that are scored, and last the one that the summary is about."""
    series = forecast.series
    if options.horizon is not None:
        return np.full(2, forecast.duration("horizon", options.horizon))
    scored = (
        np.array(TEST_HORIZONS) * series.end if series.scope == "test" else np.array(WEEKS) / weeks_per_unit(series)
    )
    return np.append(scored, forecast.usual_horizon)


def _with_twins_alike(fits: Sequence[Fit], predicted: dict[str, Array]) -> Iterator[Array]:
    """Where a simpler model has the same curve in the future too, they tie, and so the simpler one is named."""
    for fit in fits:
        own, simpler = predicted[fit.model], predicted.get(fit.same_curve_as or "")
        room = SAME_CURVE * (fit.series.total if fit.series else 0)
        yield simpler if simpler is not None and np.abs(own - simpler).max() <= room else own


def _summary(forecast: Forecast, entries: list[Entry], names: dict[str, str], ahead: float) -> str:
    leader, *others = entries
    series, miss = forecast.series, leader.expected_miss or 0
    when = time_in_words(series.start, series.time_unit, float(f"{forecast.end + ahead:.6g}"))
    off = f"about {failures(float(f'{miss:.2g}'))}" if miss >= 0.5 else "less than one failure"
    summary = (
        f"{names[leader.model]} should predict best. Expect it to be {off} off by {when}."
        " That is for the failures that its curve adds to those seen."
    )
    if close := [names[each.model] for each in others if each.as_good_as_leader]:
        summary += f" It cannot be told from {first_few(close)}."
    return summary


def _warnings(forecast: Forecast, fits: Sequence[Fit], leader: Entry, ahead: float) -> Iterator[Notice]:
    if forecast.until_shipping is not None:
        yield SHIP_DAY_AHEAD
    if any(fit.series and len(fit.series) < len(forecast.series) for fit in fits):
        yield NOTHING_HELD_BACK
    steps = [{name: value or 0 for name, value in step.items()} for step in leader.breakdown.values()]
    far = [step for step in steps if not step["forecast_lower"] - 1 < step["predicted"] < step["forecast_upper"] + 1]
    if not far and leader.score > FAR * sum(step["forecast_error"] for step in steps):
        far = [step for step in steps if abs(step["predicted"] - step["forecast"]) >= 1]
    if far:
        yield Notice(
            "far_from_forecast",
            f"Even the best curve is far from the forecast: it expects {failures(far[0]['predicted'])} over a time in"
            f" which the forecast expects {failures(far[0]['forecast'])}. Use the forecast, if you can.",
        )
    yield from horizon_warnings(forecast.series, ahead, by_ship_day=bool(forecast.shipping))
