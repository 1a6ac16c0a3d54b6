"""Releases side by side at equal age."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from faultcurve.core.data.calendar import conversion
from faultcurve.core.data.series import Series
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast.summaries import duration, failures
from faultcurve.core.results import Result

Standing = Literal["worse", "better", "within_range", "nothing_to_compare"]

CURVE_POINTS = 120


@dataclass(frozen=True)
class ReleaseAtAge(Result):
    dataset: str
    failures: float | None
    """By that age. Null if the release is younger."""
    age: list[float]
    cumulative: list[float]
    """Its failures by each `age`, over all of its life, for a chart."""


@dataclass(frozen=True, kw_only=True)
class AgeComparison(Result):
    """One release against others, each counted from the start of its own data."""

    age: float
    time_unit: str | None
    standing: Standing
    """`worse` is more failures than every other, and `better` fewer than every other."""
    summary: str
    release: ReleaseAtAge
    others: list[ReleaseAtAge]
    median_of_others: float | None


def compare_at_age(name: str, series: Series, others: Mapping[str, Series], age: float | None = None) -> AgeComparison:
    """`age` is in the unit of `series`, and is its present age by default."""
    age = series.end if age is None else age
    if not 0 < age <= series.end:
        raise InvalidInput(f"age is {age:g}, but {name} is only {duration(series, series.end)} old. Give that or less.")
    own, rest = _at_age(name, series, series, age), [_at_age(*pair, series, age) for pair in others.items()]
    counts, mine = [each.failures for each in rest if each.failures is not None], own.failures or 0
    summary = f"At {duration(series, age)}, {name} had {failures(mine)}"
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


def _at_age(name: str, series: Series, reference: Series, age: float) -> ReleaseAtAge:
    if (factor := conversion(series.time_unit, reference.time_unit)) is None:
        raise InvalidInput(f"The time of {name} is in another unit, so their ages cannot be compared. Leave it out.")
    shown = series.coarsened(CURVE_POINTS) if len(series) > CURVE_POINTS else series
    reached = series.end * factor >= age * (1 - 1e-9)
    count = float(series.interpolated_count(age / factor)) if reached else None
    return ReleaseAtAge(name, count, [0.0, *(shown.time * factor).tolist()], [0.0, *shown.cumulative.tolist()])
