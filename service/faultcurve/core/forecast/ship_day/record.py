"""What the forecast would have said on each past ship day, beside what came."""

import statistics
from dataclasses import dataclass
from datetime import date

import numpy as np

from faultcurve.core.forecast.ship_day.ensemble import ship_day_ensemble
from faultcurve.core.releases.history import WEEK, ReleaseHistory
from faultcurve.core.releases.names import parse_version
from faultcurve.core.results import Result, finite

MOST_RELEASES = 60


@dataclass(frozen=True)
class ShipDayReplay(Result):
    """The failures forecast for a release's first weeks, from the reports before its ship day alone."""

    release: str
    ship_date: date
    failures_before: int
    estimate: float | None
    lower: float | None
    upper: float | None
    actual: int


@dataclass(frozen=True, kw_only=True)
class ShipDayRecord(Result):
    weeks: int
    level: float
    coverage: float | None
    """The share of releases whose interval held the truth."""
    summary: str
    items: list[ShipDayReplay]
    """The earliest first."""


def ship_day_record(history: ReleaseHistory, weeks: int = 4, level: float = 0.9) -> ShipDayRecord:
    """Of the releases whose first weeks lie wholly within the data."""
    last = history.end.date() - weeks * WEEK
    names = [name for name in history.shipped if history.start < history.dates[name].date <= last]
    names = [name for name in names if not parse_version(name).is_preview]
    items = [_replay(history, name, weeks, level) for name in names[-MOST_RELEASES:]]
    if not items:
        summary = f"No release has a ship date and {weeks} weeks of data after it."
        return ShipDayRecord(weeks=weeks, level=level, coverage=None, summary=summary, items=[])
    above = sum(item.upper is not None and item.actual > item.upper for item in items)
    held = [(item.lower or 0) <= item.actual and (item.upper is None or item.actual <= item.upper) for item in items]
    summary = (
        f"Of {len(items)} past ship days, the {level:.0%} interval for the first {weeks} weeks held on {sum(held)},"
        f" and its upper end was passed on {above}."
    )
    return ShipDayRecord(weeks=weeks, level=level, coverage=statistics.fmean(held), summary=summary, items=items)


def _replay(history: ReleaseHistory, name: str, weeks: int, level: float) -> ShipDayReplay:
    day = history.dates[name].date
    outlook = ship_day_ensemble(history.on(day).shipping(name))
    estimate, lower, upper = map(finite, outlook.count_spread(outlook.expected(np.array([float(weeks)])), level)[:, 0])
    before, actual = (
        history.reports_between(name, date.min, day),
        history.reports_between(name, day, day + weeks * WEEK),
    )
    return ShipDayReplay(name, day, before, estimate, lower, upper, actual)
