"""Releases side by side at equal age."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from faultcurve.core.data.calendar import conversion
from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.data.series import Series
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast.summaries import duration, failures
from faultcurve.core.releases.age import birth, onset
from faultcurve.core.results import Result

Standing = Literal["worse", "better", "within_range", "nothing_to_compare"]

CURVE_POINTS = 120


@dataclass(frozen=True)
class ReleaseAtAge(Result):
    dataset: str
    failures: float | None
    """By that age, with those before its age began. Null if the release is younger."""
    age: list[float]
    cumulative: list[float]
    """Its failures by each `age`, for a chart. Before a ship day the age is negative."""


@dataclass(frozen=True, kw_only=True)
class AgeComparison(Result):
    """One release against others, each counted from its ship day, or else from where its reports began in earnest."""

    age: float
    time_unit: str | None
    standing: Standing
    """`worse` is more failures than every other, and `better` fewer than every other."""
    summary: str
    release: ReleaseAtAge
    others: list[ReleaseAtAge]
    median_of_others: float | None


def compare_at_age(
    name: str, series: Series, others: Mapping[str, Series], age: float | None = None, silent: Collection[str] = ()
) -> AgeComparison:
    """`age` is in the unit of `series`, and is its present age by default. The `silent` have had no failure since."""
    present = series.end - birth(series)
    age = present if age is None else age
    if age > present + 1e-9:
        old = f"is only {duration(series, present)} old" if present > 0 else "has not shipped yet"
        raise InvalidInput(f"age is {age:g}, but {name} {old}. Give less, or leave it out.")
    own = _at_age(name, series, series, age, silent=True)
    rest = [_at_age(other, each, series, age, silent=other in silent) for other, each in others.items()]
    counts, mine = [each.failures for each in rest if each.failures is not None], own.failures or 0
    when = f"At {duration(series, age)}" if age >= 0 else _before_shipping(series, -age)
    summary = f"{when}, {name} had {failures(mine)}"
    standing: Standing = "nothing_to_compare"
    if counts:
        standing = "worse" if mine > max(counts) else "better" if mine < min(counts) else "within_range"
        place = {"worse": "more than", "better": "fewer than", "within_range": "within the range of"}[standing]
        span = f"{min(counts):,.0f} to {max(counts):,.0f}" if max(counts) > min(counts) else f"{min(counts):,.0f}"
        summary += f": {place} the {f'{len(counts)} others' if len(counts) > 1 else 'other one'} at that age ({span})."
    else:
        summary += ". No other release has reached that age."
    median = float(np.median(counts)) if counts else None
    return AgeComparison(
        age=age,
        time_unit=series.time_unit,
        standing=standing,
        summary=summary,
        release=own,
        others=rest,
        median_of_others=median,
    )


def _before_shipping(series: Series, length: float) -> str:
    days = max(round(7 * length * weeks_per_unit(series)), 1)
    wait = duration(series, length) if days >= 14 else "1 day" if days == 1 else f"{days} days"
    return f"{wait} before shipping"


def _at_age(name: str, series: Series, reference: Series, age: float, *, silent: bool) -> ReleaseAtAge:
    if (factor := conversion(series.time_unit, reference.time_unit)) is None:
        raise InvalidInput(f"The time of {name} is in another unit, so their ages cannot be compared. Leave it out.")
    shown = series.coarsened(CURVE_POINTS) if len(series) > CURVE_POINTS else series
    born = birth(series)
    time = born + age / factor
    count = float(series.interpolated_count(time)) if silent or time <= series.end * (1 + 1e-9) else None
    # The wait between strays would only stretch the chart.
    first = min(onset(series), born) if born > 0 else 0.0
    later = shown.time > first
    times, totals = [first, *shown.time[later]], [series.interpolated_count(first), *shown.cumulative[later]]
    return ReleaseAtAge(name, count, [float((each - born) * factor) for each in times], list(map(float, totals)))
