"""The Laplace test: are failures thinning out?"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from faultcurve.core.basics import Array, Result, finite
from faultcurve.core.series import Series

Verdict = Literal["growth", "no_trend", "decay", "too_little_data"]

CRITICAL = 1.96
LEAST_FAILURES = 3
MESSAGES: dict[Verdict, str] = {
    "growth": "Reliability is growing: failures are thinning out.",
    "no_trend": "The data shows no reliability growth: failures are arriving at about a steady rate.",
    "decay": "The data shows no reliability growth: failures are arriving faster than at first.",
    "too_little_data": "There is too little data to tell whether reliability is growing.",
}


@dataclass(frozen=True)
class Trend(Result):
    """The Laplace test over all of the data, two-sided at the 5% level."""

    verdict: Verdict
    statistic: float | None
    """Below −1.96 failures are thinning out; above 1.96 they are thickening."""
    p_value: float | None
    message: str
    recent_verdict: Verdict
    """The same test over the later half of the time."""
    growth_since: float | None = None
    """Without growth overall: a time after which the data does show it. Try a job with its range from there."""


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


def assess_trend(series: Series) -> Trend:
    factors = laplace_factors(series)
    verdict, recent = _verdict(series), _verdict_since(series, series.end / 2)
    message, since = MESSAGES[verdict], None
    if verdict == "growth" and recent == "decay":
        message += " But in the later half they have been thickening again."
    if verdict in ("no_trend", "decay"):
        peak = float(series.time[np.nanargmax(factors)])
        if _verdict_since(series, peak) == "growth":
            since = series.origin + peak
            message += f" They have thinned out since time {since:g}; consider a range from there."
    return Trend(verdict, finite(factors[-1]), finite(2 * special.ndtr(-abs(factors[-1]))), message, recent, since)


def _verdict(series: Series) -> Verdict:
    statistic = laplace_factors(series)[-1]
    if series.total < LEAST_FAILURES or np.isnan(statistic):
        return "too_little_data"
    return "growth" if statistic < -CRITICAL else "decay" if statistic > CRITICAL else "no_trend"


def _verdict_since(series: Series, since: float) -> Verdict:
    return _verdict(series.window(since)) if (series.time > since).sum() > 1 else "too_little_data"
