"""The forecast of a product or a release: the recent rate, corrected as the histories of real trackers teach.

docs/forecast.md explains it in words, and benchmarks/living.py fits its constants.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from faultcurve.core.arrays import Array
from faultcurve.core.assessment.trend import assess_trend
from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.data.series import Series
from faultcurve.core.forecast.ensemble import SCENARIOS, Ensemble
from faultcurve.core.forecast.living_constants import COEFFICIENTS
from faultcurve.core.forecast.persistence import persisting
from faultcurve.core.releases.age import since_birth

Coefficients = Mapping[str, Mapping[str, float]]

# In weeks.
FAST, RECENT, SLOW, SLOWEST = HALF_LIVES = 2, 8, 26, 104
MONTH, LONGEST_MEMORY = 4, 1040
# Few releases in the histories ever had more failures a week. A busier one is forecast as a multiple of such a one.
BUSIEST_RELEASE = 5.0
# No logarithm of a ratio is followed further than the histories go.
FURTHEST_RATIO = 2.5
# The p-values between which a rise goes from plain to doubtful, and the most that a plain one is expected to fade.
PLAIN_RISE, RISE_FADE = (1e-4, 1e-3), 0.3
# The weekly rates between which a release goes from quiet to busy.
BUSY = (2.5, 3.5)
# The histories have few young products that grow. So up to the first of these ages in weeks, and less and less up to
# the second, the busier scenarios of a product grow by this power of time for each unit of their normal draw.
YOUTH, GROWTH = (104, 208), 0.13


@dataclass(frozen=True, eq=False)
class LivingEnsemble(Ensemble):
    """Its `span` is the time over which a rate changes, and not the length of the data."""

    def count_spread(self, expected: Array, level: float) -> Array:
        # Quiet weeks are the rule, so the middle count is a far better guess than the middle expectation.
        return self.count_quantiles(expected, [0.5, (1 - level) / 2, (1 + level) / 2])


@dataclass(frozen=True)
class Activity:
    """All that the forecast sees of a history, in weeks."""

    rate: float
    """The moving average that everything else corrects."""
    span: float
    features: dict[str, float]


def build_living_ensemble(series: Series, coefficients: Coefficients | None = None) -> LivingEnsemble:
    activity = measure_activity(series)
    level, fade, level_spread, fade_spread, bursts = (
        sum(weight * term(activity.features, name) for name, weight in terms.items())
        for terms in (coefficients or COEFFICIENTS[series.scope]).values()
    )
    developing = holding_up(series) if is_developing(series) else None
    if hold := max(filter(None, (_plain_rise(series), developing)), default=None):
        share, rate = hold
        level += share * max(math.log(rate / activity.rate) - level, 0)
        fade += share * min(RISE_FADE - fade, 0)
    luck = special.ndtri((np.arange(SCENARIOS) + 0.5) / SCENARIOS)
    scenarios = np.zeros((SCENARIOS, 4))
    scenarios[:, 2] = activity.rate * activity.span * np.exp(level + math.exp(level_spread) * luck)
    # A rate may collapse at once, but it never grows faster than time does.
    scenarios[:, 3] = np.expm1(fade - math.exp(fade_spread) * luck)
    if series.scope == "product":
        youth = np.interp(series.end * weeks_per_unit(series), YOUTH, (1, 0))
        scenarios[:, 3] = np.maximum(scenarios[:, 3] - GROWTH * youth * np.maximum(luck + 0.5, 0), -1)
    return LivingEnsemble(activity.span / weeks_per_unit(series), 1 + math.exp(bursts), (), scenarios)


def term(features: Mapping[str, float], name: str) -> float:
    """A feature, a product of features such as `fast*size`, or `1`."""
    return math.prod(features[part] for part in name.split("*") if part != "1")


def measure_activity(series: Series) -> Activity:
    ago, since = _looking_back(series)
    peak = np.max(since[RECENT:] - since[:-RECENT]) / RECENT if len(ago) > RECENT else since[-1] / ago[-1]
    multiple = max(1.0, peak / BUSIEST_RELEASE) if series.scope == "release" else 1.0
    since, peak = since / multiple, peak / multiple
    weights = 0.5 ** (ago[:-1] / np.array(HALF_LIVES)[:, None])
    failures, weeks = weights @ np.diff(since), weights @ np.diff(ago)
    # Half a failure keeps a silent stretch from promising silence for ever.
    fast, recent, slow, slowest = (failures + 0.5) / weeks
    # Ties are broken towards the present, so that a silence counts up to its first failure and no further.
    third, upper, lower = np.interp([2.5, 0.25 * since[-1], 0.75 * since[-1]], since + 1e-9 * ago, ago)
    ratios = {
        "fast": fast / recent,
        "slow": slow / recent,
        "slowest": slowest / recent,
        "peak": max(peak / recent, 0.5),
        "size": max(peak, 0.4),
        "silence": (third + 2) / 15,
        "duration": (lower - upper + 2) / 15,
    }
    features = {
        name: float(np.clip(math.log(ratio), -FURTHEST_RATIO, FURTHEST_RATIO)) for name, ratio in ratios.items()
    }
    features |= {"sparse": 1 / math.sqrt(1 + failures[1]), "young": 2 / math.sqrt(max(ago[-1], 4))}
    span = ago[-1] + 4 if series.scope == "release" else RECENT
    return Activity(float(recent * multiple), float(span), features)


def _plain_rise(series: Series) -> tuple[float, float] | None:
    """How plainly the rate is still rising, from 0 to 1, and the weekly rate that it has reached.

    In the histories nearly every rise is a burst that passes, so what they teach does not hold for a steady climb.
    """
    latest = _latest_weeks(series)
    trend = assess_trend(latest)
    if trend.verdict != "decay" or not (hold := persisting(latest, max(trend.dispersion or 1, 1))):
        return None
    certainty = np.interp(trend.adjusted_p_value or 0, PLAIN_RISE, (1, 0))
    return float(hold.share * certainty), hold.rate / latest.end


def is_developing(series: Series) -> bool:
    """With no date to tell, a busy release that shows no fall is taken to be in development still."""
    return series.scope == "release" and not series.shipping and holding_up(series) is not None


def holding_up(series: Series) -> tuple[float, float] | None:
    """How plainly a release is busy and shows no fall, from 0 to 1, and the weekly rate that it has."""
    latest = _latest_weeks(since_birth(replace(series, shipping=None)))
    trend = assess_trend(latest)
    recent = latest.window(max(latest.end - RECENT, 0))
    if "growth" in (trend.verdict, trend.recent_verdict) or latest.end < MONTH:
        return None
    # The lowest of three averages, so that neither a burst nor the start of a fall counts.
    rate = min(recent.total / recent.end, float(recent.counts[-MONTH:].mean()), latest.total / latest.end)
    share = float(np.interp(rate, BUSY, (0, 1)))
    return (share, rate) if share else None


def _latest_weeks(series: Series) -> Series:
    ago, since = (each[: SLOW + 1] for each in _looking_back(series))
    return Series.from_counts(np.diff(np.round(since))[::-1], time=ago[-1] - ago[-2::-1])


def _looking_back(series: Series) -> tuple[Array, Array]:
    """Whole weeks back from the end, and the failures since each. So days, weeks and dates all look alike."""
    weeks = weeks_per_unit(series)
    age = min(series.end * weeks, LONGEST_MEMORY)
    ago = np.append(np.arange(0.0, age * (1 - 1e-9)), age)
    return ago, series.total - series.interpolated_count(series.end - ago / weeks)
