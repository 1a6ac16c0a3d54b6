"""All that is kept of a dataset's defects to answer questions about the open ones. Its size is not their number."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.backlog.closing import Experience, closing_hazard, pooled
from faultcurve.core.backlog.defects import DefectState, TrackedDefect
from faultcurve.core.backlog.severities import choose_severities, is_severe
from faultcurve.core.backlog.shifts import Shift
from faultcurve.core.results import Notice, Result
from faultcurve.core.standing.unclosed import Unclosed

LISTED = 20
# In days. Open defects are counted between these ages, which is part of the storage format.
OPEN_AGES = np.array([0, 1, 3, 5, 7, 10, 14, 21, 28, 42, 56, 84, 112, 168, 224, 336, 448, 672, 896, 1500])
# Beyond this share of closed defects with no time, the others say too little of the pace.
MOST_UNTIMED = 0.25


@dataclass(frozen=True)
class Cohort:
    """The defects that have the same severities."""

    severities: tuple[str, ...]
    experience: Experience
    open_by_age: tuple[int, ...] = ()
    unknown: int = 0
    listed: tuple[TrackedDefect, ...] = ()
    """The oldest of the open ones, and of those whose state is unknown."""
    planned: float = 0.0
    """Of its reports a day, those that were found elsewhere and are to be fixed here."""
    open_at_shipping: int | None = None
    """None before the ship day, and where it is not known."""


@dataclass(frozen=True)
class Team:
    """All the defects of the tracker, of whatever release."""

    cohorts: tuple[Cohort, ...]
    lately: Experience
    closed: int
    untimed: int
    """Of the closed ones."""

    @property
    def pace_is_known(self) -> bool:
        return self.untimed <= MOST_UNTIMED * self.closed


@dataclass(frozen=True)
class PastPoint(Result):
    """Running totals up to a date."""

    date: datetime
    found: int
    closed: int | None
    open: int | None
    """These two are null where states or closing times are unknown."""


@dataclass(frozen=True)
class OpenCounts(Result):
    known_open: int
    severe: int
    """Of those, the blockers, the critical ones and their like."""
    state_unknown: int


@dataclass(frozen=True, kw_only=True)
class Backlog:
    """Make one with `make_backlog`, and ask it with `forecast_backlog` and `gate`."""

    as_of: datetime
    cohorts: tuple[Cohort, ...]
    team: Team
    severities: tuple[str, ...]
    """All that the tracker uses, the commonest first."""
    chosen: tuple[str, ...] = ()
    """Those that it is narrowed to."""
    is_whole: bool = True
    """It has all the team's defects."""
    ship_day: date | None = None
    past: tuple[PastPoint, ...] = ()
    shifts: tuple[Shift, ...] = ()
    caveats: tuple[Notice, ...] = ()
    """How the states were read."""
    unclosed: Unclosed | None = None
    """Only from `make_backlog`. The service keeps them once for a whole tracker."""

    def of_severity(self, asked: str | Sequence[str], option: str = "severity") -> "Backlog":
        """Narrowed to these, or as it is for none. `option` is for the error."""
        chosen = choose_severities(asked, self.severities, option)
        return self.narrowed(chosen) if chosen else self

    @property
    def severe(self) -> "Backlog":
        return self.narrowed([name for name in self.severities if is_severe(name)])

    def without(self, severities: Sequence[str]) -> "Backlog":
        return replace(self, cohorts=tuple(each for each in self.cohorts if not set(each.severities) & set(severities)))

    @property
    def open(self) -> int:
        """Known to be."""
        return sum(sum(each.open_by_age) for each in self.cohorts)

    @property
    def unknown(self) -> int:
        return sum(each.unknown for each in self.cohorts)

    @property
    def open_now(self) -> int | None:
        return None if self.unknown else self.open

    @property
    def counts(self) -> OpenCounts:
        return OpenCounts(self.open, self.severe.open, self.unknown)

    @property
    def open_at_shipping(self) -> int | None:
        counts = [each.open_at_shipping for each in self.cohorts]
        shipped = self.ship_day and self.ship_day <= self.as_of.date()
        return sum(filter(None, counts)) if shipped and None not in counts else None

    @property
    def open_by_severity(self) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for each in self.cohorts:
            counts.update(dict.fromkeys(each.severities, sum(each.open_by_age)))
        return dict((+counts).most_common())

    def listed(self, state: DefectState = "open") -> list[TrackedDefect]:
        """The first twenty: the severe ones before the others, and within each the oldest."""
        defects = [defect for each in self.cohorts for defect in each.listed if defect.state == state]
        defects.sort(key=lambda each: (not any(map(is_severe, each.severities)), each.created_at, each.id))
        return defects[:LISTED]

    @property
    def hazard(self) -> Array:
        subsets = [self.team_experience] if self.chosen else []
        subsets += [] if self.is_whole else [pooled(each.experience for each in self.cohorts)]
        hazard = closing_hazard(pooled(each.experience for each in self.team.cohorts), self.team.lately, subsets)
        return hazard if self.team.closed else 0 * hazard

    @property
    def team_experience(self) -> Experience:
        """With the chosen severities."""
        return pooled(each.experience for each in self.team.cohorts if set(each.severities) & set(self.chosen))

    def narrowed(self, chosen: Sequence[str]) -> "Backlog":
        cohorts = tuple(each for each in self.cohorts if set(each.severities) & set(chosen))
        return replace(self, cohorts=cohorts, chosen=tuple(chosen), past=())
