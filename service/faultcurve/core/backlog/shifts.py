"""Where the recent reports come from, as far as that differs from before beyond chance."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

import numpy as np
from scipy import special

from faultcurve.core.backlog.defects import Names
from faultcurve.core.results import Result

Aspect = Literal["component", "severity"]
Reports = Counter[tuple[Names, Names]]
"""By their components and their severities."""

RECENT_WEEKS, EARLIER_WEEKS = 4, 52
# The chance of naming anything when nothing has changed.
FALSE_ALARMS = 0.05
LEAST_REPORTS, LISTED = 3, 5
ENOUGH_EARLIER = 20
"""A release with fewer has no past of its own, and is set against the whole tracker's."""


@dataclass(frozen=True)
class Shift(Result):
    """A component or severity that has a larger share of the last four weeks' reports than of the year's before."""

    by: Aspect
    value: str
    reports: int
    of: int
    """The recent reports that have a component, or a severity."""
    share_before: float
    p_value: float

    def __str__(self) -> str:
        return (
            f"{self.reports:,} of the last {RECENT_WEEKS} weeks' {self.of:,} defects have the {self.by} {self.value!r},"
            f" against {self.share_before:.0%} before."
        )


@dataclass(frozen=True)
class Shares:
    """Of the reports that have any value, how many have each."""

    total: int
    counts: Counter[str]


def earlier_span(as_of: datetime) -> tuple[datetime, datetime]:
    """The recent weeks begin at its end."""
    lately = as_of - timedelta(weeks=RECENT_WEEKS)
    return lately - timedelta(weeks=EARLIER_WEEKS), lately


def find_shifts(recent: Reports, earlier: Reports) -> tuple[Shift, ...]:
    """Fisher's exact test, with Bonferroni's correction."""
    aspects: tuple[Aspect, ...] = ("component", "severity")
    tested = [shift for at, by in enumerate(aspects) for shift in _tests(by, _shares(recent, at), _shares(earlier, at))]
    found = [each for each in tested if each.p_value * len(tested) <= FALSE_ALARMS and each.reports >= LEAST_REPORTS]
    return tuple(sorted(found, key=lambda each: (each.p_value, each.value))[:LISTED])


def _shares(reports: Reports, at: int) -> Shares:
    total, counts = 0, Counter[str]()
    for values, count in reports.items():
        if values[at]:
            total += count
        counts.update(dict.fromkeys(values[at], count))
    return Shares(total, counts)


def _tests(by: Aspect, recent: Shares, earlier: Shares) -> Iterator[Shift]:
    for value in recent.counts | earlier.counts if recent.total and earlier.total else ():
        now, both = recent.counts[value], recent.counts[value] + earlier.counts[value]
        # One that is rare in both periods could never be named, and should not raise the bar for the others.
        if both >= LEAST_REPORTS:
            at_least = np.arange(now, min(both, recent.total) + 1)
            ways = _log_choose(recent.total, at_least) + _log_choose(earlier.total, both - at_least)
            chance = np.exp(ways - _log_choose(recent.total + earlier.total, np.array(both))).sum()
            yield Shift(by, value, now, recent.total, earlier.counts[value] / earlier.total, float(min(chance, 1)))


def _log_choose(among: int, chosen: np.ndarray) -> np.ndarray:
    return special.gammaln(among + 1) - special.gammaln(chosen + 1) - special.gammaln(among - chosen + 1)
