"""Are failures thinning out? The Laplace test, and a second test that allows for bursts."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from faultcurve.core.arrays import Array
from faultcurve.core.data.blocks import Blocks
from faultcurve.core.data.calendar import time_in_words
from faultcurve.core.data.series import Series
from faultcurve.core.releases.age import since_birth
from faultcurve.core.results import Result, finite

TrendKind = Literal["growth", "no_trend", "decay", "too_little_data"]

CRITICAL = 1.96
SIGNIFICANCE = 2 * special.ndtr(-CRITICAL)
LEAST_FAILURES = 3
# Few enough that a block holds a whole spell of bursts, and enough to measure their scatter.
BLOCKS = 12
MESSAGES: dict[TrendKind, str] = {
    "growth": "Reliability is growing: failures are thinning out.",
    "no_trend": "The data shows no reliability growth: failures are arriving at about a steady rate.",
    "decay": "The data shows no reliability growth: failures are arriving faster than at first.",
    "too_little_data": "There is too little data to tell whether reliability is growing.",
}
LOST_IN_BURSTS = (
    "The data shows no reliability growth for certain: the rate has {}, but no more than its swings explain."
)


@dataclass(frozen=True)
class Trend(Result):
    """Whether the failure rate has changed by more than chance and bursts explain, two-sided at the 5% level."""

    verdict: TrendKind
    statistic: float | None
    """The classical Laplace factor, which assumes no bursts. Below −1.96 it says growth, and above 1.96 decay."""
    p_value: float | None
    """Of that factor."""
    message: str
    recent_verdict: TrendKind
    """The same test over the later half of the time."""
    growth_since: float | None = None
    """Without growth overall: a time after which the data does show it. Try a job with its range from there."""
    adjusted_p_value: float | None = None
    """The p-value with bursts allowed for. The verdict rests on this one."""
    dispersion: float | None = None
    """How many times a Poisson count's variance the failures show round their trend."""


@np.errstate(all="ignore")
def laplace_factors(series: Series) -> Array:
    """The statistic at each point, from the data up to it. It is NaN where there is too little."""
    t = series.time / series.end
    if series.kind == "counts":
        # Under a steady rate, a failure falls in each interval in proportion to its width.
        widths = np.diff(t, prepend=0.0)
        middles = t - widths / 2
        variance = (t**3 - np.cumsum(widths**3)) / (12 * t)
        variance[0] = 0
        failures, summed = series.cumulative, np.cumsum(series.counts * middles)
    else:
        # A failure that ends the window is not free to fall anywhere in it, so it is left out.
        variance = t**2 / 12
        failures, summed = series.cumulative - series.counts, np.cumsum(series.counts * t) - series.counts * t
    factors = (summed - failures * t / 2) / np.sqrt(failures * variance)
    return np.where(np.isfinite(factors), factors, np.nan)


def assess_trend(series: Series, *, bursts: bool = True) -> Trend:
    """With `bursts` false, the classical test alone decides. A release is judged from the start of its age."""
    series = since_birth(series)
    factors = laplace_factors(series)
    verdict, p_value, dispersion = _test(series, bursts)
    recent = _verdict_since(series, series.end / 2, bursts)
    message, since = MESSAGES[verdict], None
    if verdict == "no_trend" and abs(factors[-1]) > CRITICAL:
        message = LOST_IN_BURSTS.format("fallen" if factors[-1] < 0 else "risen")
    if verdict == "growth" and recent == "decay":
        message += " But in the later half they have been thickening again."
    if verdict in ("no_trend", "decay"):
        peak = float(series.time[np.nanargmax(factors)])
        if _verdict_since(series, peak, bursts) == "growth":
            since = series.origin + peak
            message += f" Failures have thinned out since {time_in_words(series.start, series.time_unit, since)}."
    classical = finite(2 * special.ndtr(-abs(factors[-1])))
    return Trend(verdict, finite(factors[-1]), classical, message, recent, since, finite(p_value), finite(dispersion))


def _test(series: Series, bursts: bool) -> tuple[TrendKind, float, float]:
    """A trend must stand out from Poisson noise, and also from the scatter that this series really has."""
    statistic = laplace_factors(series)[-1]
    if series.total < LEAST_FAILURES or np.isnan(statistic):
        return "too_little_data", math.nan, math.nan
    p_value = 2 * special.ndtr(-abs(statistic))
    dispersion, freedom = _scatter(series)
    if bursts and dispersion > 0:
        p_value = max(p_value, 2 * special.stdtr(freedom, -abs(statistic) / math.sqrt(dispersion)))
    return "no_trend" if p_value >= SIGNIFICANCE else "growth" if statistic < 0 else "decay", p_value, dispersion


def _scatter(series: Series) -> tuple[float, int]:
    """Deviance per degree of freedom round a rate of t^a·e^(bt), so that a rise and a fall is not taken for noise."""
    blocks = Blocks(series, BLOCKS)
    terms = [blocks.middles, np.log(blocks.middles)][: 2 if len(blocks.ends) > BLOCKS / 2 else 1]
    if (freedom := len(blocks.ends) - 1 - len(terms)) < 2:
        return math.nan, 0
    return blocks.deviance(blocks.regress(*terms)[1]) / freedom, freedom


def _verdict_since(series: Series, since: float, bursts: bool) -> TrendKind:
    return _test(series.window(since), bursts)[0] if (series.time > since).sum() > 1 else "too_little_data"
