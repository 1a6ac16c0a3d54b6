"""The forecast replayed from past dates, each seeing only the data up to it, beside what happened."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np
from scipy import special

from faultcurve.core.arrays import Array
from faultcurve.core.data.series import Series
from faultcurve.core.forecast.outlook import Outlook
from faultcurve.core.forecast.summaries import duration
from faultcurve.core.results import Result, finite

Rating = Literal["good", "too_low", "too_high", "poor", "too_short"]

MOST_REPLAYS, USUAL_REPLAYS, LEAST_REPLAYS = 40, 12, 4
LEAST_POINTS, LEAST_FAILURES = 3, 5
SIGNIFICANCE = 0.05
FINDINGS: dict[Rating, str] = {
    "good": "",
    "too_short": " That is too few to judge it by.",
    "too_low": " It has run low on this data, so expect more failures than it says.",
    "too_high": " It has run high on this data, so there may be fewer failures than it says.",
    "poor": " Its intervals have been too narrow on this data, so allow a wider margin.",
}


@dataclass(frozen=True)
class Replay(Result):
    """The failures forecast at `as_of` for the time up to `until`, and those that came."""

    as_of: float
    as_of_date: datetime | None
    until: float
    estimate: float | None
    lower: float | None
    upper: float | None
    actual: int
    recent_rate_estimate: float
    """What "the recent rate goes on" said: as many failures as in the same length of time before."""


@dataclass(frozen=True)
class Accuracy(Result):
    coverage: float | None
    """The share of replays whose interval held the truth."""
    error: float | None
    """The mean distance of the estimate from the truth, in failures."""
    bias: float | None
    """The same with its sign. Below zero, the estimates were too low."""


@dataclass(frozen=True, kw_only=True)
class TrackRecord(Accuracy):
    """How well the forecast would have done on this very data."""

    horizon: float
    level: float
    verdict: Rating
    summary: str
    recent_rate: Accuracy
    """The same for "the recent rate goes on", with Poisson intervals."""
    items: list[Replay]

    @property
    def is_worrying(self) -> bool:
        return self.verdict not in ("good", "too_short")


def replay(
    series: Series,
    forecaster: Callable[[Series], Outlook],
    horizon: float,
    level: float,
    on_progress: Callable[[float], None],
) -> TrackRecord:
    stretches, items = _stretches(series, horizon), []
    for number, (as_of, until) in enumerate(stretches):
        past = series.window(0, as_of)
        if past.total >= LEAST_FAILURES and len(past) >= LEAST_POINTS:
            items.append(_replay(past, forecaster(past), until, int(series.count_at(until)) - past.total, level))
        on_progress((number + 1) / len(stretches))
    actual = np.array([item.actual for item in items], dtype=float)
    ours = np.array([(item.estimate, item.lower, item.upper) for item in items], dtype=float).reshape(-1, 3).T
    ours = np.nan_to_num(ours, nan=np.inf)
    recent = np.array([item.recent_rate_estimate for item in items])
    poisson = [np.nan_to_num(np.ceil(special.pdtrik((1 + side * level) / 2, recent))) for side in (-1, 1)]
    accuracy, baseline = _accuracy(ours, actual), _accuracy(np.array([recent, *poisson]), actual)
    verdict = _verdict(items, ours, actual, level)
    summary = f"The data is too short to replay a forecast of {duration(series, horizon)}. Ask for a shorter horizon."
    if items:
        summary = (
            f"Of {len(items)} past forecasts for {duration(series, horizon)} ahead, the {level:.0%} interval held in"
            f" {round(len(items) * (accuracy.coverage or 0))}.{FINDINGS[verdict]}"
        )
    return TrackRecord(
        **vars(accuracy),
        horizon=horizon,
        level=level,
        verdict=verdict,
        summary=summary,
        recent_rate=baseline,
        items=items,
    )


def _stretches(series: Series, horizon: float) -> list[tuple[float, float]]:
    """They depend on the time axis alone, never on the failures. They overlap only where there would be few."""
    end = series.end
    if series.kind == "counts" and len(series) > 2 and end - series.time[-2] < 0.999 * np.diff(series.time[-3:-1])[0]:
        end = float(series.time[-2])
    first, last = horizon / 4, end - horizon
    if last < first:
        return []
    step = max(min(horizon, (last - first) / USUAL_REPLAYS), horizon / 8, (last - first) / (MOST_REPLAYS - 1))
    origins = last - step * np.arange((last - first) / step + 1e-9)[::-1]
    if series.kind == "times":
        return [(float(origin), float(origin + horizon)) for origin in origins]

    def nearest_ends(times: Array) -> Array:
        return series.time[np.rint(np.interp(times, series.time, np.arange(len(series)))).astype(int)]

    origins = np.unique(nearest_ends(origins))
    pairs = zip(origins.tolist(), nearest_ends(origins + horizon).tolist(), strict=True)
    return [(origin, until) for origin, until in pairs if until > origin]


def _replay(past: Series, outlook: Outlook, until: float, actual: int, level: float) -> Replay:
    length = until - past.end
    estimate, lower, upper = outlook.count_spread(outlook.expected(np.array([length])), level)[:, 0]
    since = max(past.end - length, 0)
    recent = (past.total - float(past.interpolated_count(since))) * length / (past.end - since)
    date = past.calendar.date_at(past.origin + past.end) if past.calendar else None
    ends = finite(estimate), finite(lower), finite(upper)
    return Replay(past.origin + past.end, date, past.origin + until, *ends, actual, recent)


def _accuracy(forecasts: Array, actual: Array) -> Accuracy:
    if not len(actual):
        return Accuracy(None, None, None)
    estimate, lower, upper = forecasts
    held = (lower <= actual) & (actual <= upper)
    return Accuracy(float(held.mean()), finite(np.abs(estimate - actual).mean()), finite((estimate - actual).mean()))


def _verdict(items: list[Replay], forecasts: Array, actual: Array, level: float) -> Rating:
    if len(items) < LEAST_REPLAYS:
        return "too_short"
    # Replays that overlap share their luck, so they count for less.
    covered = sum(item.until - item.as_of for item in items)
    weight = min(1.0, (items[-1].until - items[0].as_of) / covered)

    def unlikely(happened: np.ndarray, chance: float, significance: float = SIGNIFICANCE) -> bool:
        count, trials = weight * happened.sum(), weight * len(happened)
        return count > 0 and special.betainc(count, trials - count + 1, chance) < significance

    estimate, lower, upper = forecasts
    above, below, tail = actual > upper, actual < lower, (1 - level) / 2
    # A lean must be large as well as steady: a tenth too low every time is a fine forecast.
    low = unlikely(above, tail) or unlikely(actual > 1.25 * estimate + 1, 0.5)
    high = unlikely(below, tail) or unlikely(estimate > 1.25 * actual + 1, 0.5)
    if low != high:
        return "too_low" if low else "too_high"
    return "poor" if low or unlikely(above | below, 2 * tail) else "good"
