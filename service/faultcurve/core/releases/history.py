"""The reports against each of a product's releases, day by day, and the days on which they ship."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import Literal

from faultcurve.core.releases.names import is_release, parse_version, same_version
from faultcurve.core.releases.ship_day import ReleaseWeeks, Shipping

State = Literal["in_development", "shipped", "retired"]
Days = Mapping[date, int]

WEEK = timedelta(weeks=1)
# In weeks.
LOOKED_BACK, LOOKED_AHEAD, ACTIVITY, REPLACED, SILENCE = 26, 52, 52, 3, 26
OWN_REPORTS_SUFFICE = 13
"""From this age on a release is forecast from its own reports alone."""
LATEST, LATEST_OF_ITS_KIND = 14, 6
# A release with few reports is doubted where, of enough of the product's, less than this share name a release.
FEW_REPORTS, ENOUGH_REPORTS, NAMED_SHARE = 10, 20, 0.1


@dataclass(frozen=True)
class Dispute:
    """One source says that a release has shipped, and another that it has not."""

    since: date
    in_words: str

    def __str__(self) -> str:
        return f"{self.in_words} It is taken not to have. Put the source right that is wrong, or give the date by hand."


@dataclass(frozen=True)
class ShipDate:
    date: date
    planned: bool = False
    dispute: Dispute | None = None


@dataclass(frozen=True)
class ReleaseHistory:
    """Reports are known from the day `start` up to the moment `end`."""

    reports: Mapping[str, Days]
    product: Days
    dates: Mapping[str, ShipDate]
    start: date
    end: datetime
    unversioned: Days = field(default_factory=dict)
    """Those of the product's that name no release."""

    @cached_property
    def shipped(self) -> list[str]:
        """The earliest first."""
        return in_order((name for name, ship in self.dates.items() if self._has_shipped(ship)), self.dates)

    def shipping(self, name: str) -> Shipping:
        """For the forecast of one dated release."""
        ship, age = self.dates[name], self._age(name)
        doubted = ship.planned and ship.date < self.end.date()
        if age < OWN_REPORTS_SUFFICE:
            own, others = self.weeks(name), self._precedents(name)
        else:
            own, others = ReleaseWeeks(name, age, 0, (), 0.0, self._replaced_at(name, ship.date)), ()
        unmatched = self._is_unmatched(name, by_dates=bool(others))
        namesake, dispute = self.namesakes.get(name), str(ship.dispute) if ship.dispute else None
        return Shipping(own, ship.date, ship.planned, doubted, others, unmatched, namesake, dispute=dispute)

    @cached_property
    def namesakes(self) -> dict[str, str]:
        """For a dated release with no report, the other spelling of it that has some: 1.4 for 1.4.0."""
        reported = defaultdict(list)
        for name in sorted(filter(self._reported, self.reports)):
            reported[parse_version(name).line].append(name)
        return {
            name: other
            for name in self.dates
            if not self._reported(name)
            for other in reported[parse_version(name).line]
            if same_version(name, other, as_tag=True)
        }

    def _precedents(self, name: str) -> tuple[ReleaseWeeks, ...]:
        """A candidate has few users, and a misspelt release no reports: the calm of either would promise too much."""
        others = [other for other in self.shipped if other != name and other not in self.namesakes]
        others = [other for other in others if _is_preview(name) or not _is_preview(other)]
        alike = [other for other in others if _is_patch(other) == _is_patch(name)]
        chosen = {*others[-LATEST:], *alike[-LATEST_OF_ITS_KIND:]}
        return tuple(weeks for other in others if other in chosen and (weeks := self.weeks(other)).counts)

    def _is_unmatched(self, name: str, *, by_dates: bool) -> bool:
        """Whether its reports are few only because reports seldom name a release or, `by_dates`, a dated one."""
        if self.reports_between(name, date.min, self.end.date()) >= FEW_REPORTS:
            return False
        return self._seldom_dated if by_dates else self._seldom_named

    @cached_property
    def _seldom_named(self) -> bool:
        return self._seldom(self.reports, self.start)

    @cached_property
    def _seldom_dated(self) -> bool:
        return self._seldom(self.dates, min(ship.date for ship in self.dates.values()))

    def _seldom(self, names: Collection[str], since: date) -> bool:
        if not any(map(self._reported, names)):
            return True
        since, until = max(since, self.end.date() - ACTIVITY * WEEK), self.end.date()
        reports = count_between(self.product, since, until)
        named = sum(self.reports_between(name, since, until) for name in names)
        return reports >= ENOUGH_REPORTS and named < NAMED_SHARE * reports

    def state(self, name: str) -> State | None:
        """None where nothing tells: it has no date, and has not been left behind."""
        ship = self.dates.get(name)
        last_news = max([*self.reports.get(name, ()), ship.date if ship else date.min])
        if self.end.date() - last_news >= SILENCE * WEEK and name in self._succeeded:
            return "retired"
        if ship is None:
            return None
        return "shipped" if self._has_shipped(ship) else "in_development"

    def on(self, day: date) -> "ReleaseHistory":
        """As it stood when that day began. Dates are kept, as plans are made ahead."""
        return replace(self, end=_midnight(day))

    def reports_between(self, name: str, first: date, after_last: date) -> int:
        return count_between(self.reports.get(name, {}), first, after_last)

    @cached_property
    def _succeeded(self) -> set[str]:
        """A successor has shipped or, having no date, has reports."""
        names = in_order(filter(is_release, {*self.reports, *self.dates}), self.dates)
        real = [at for at, name in enumerate(names) if name not in self.dates or self._has_shipped(self.dates[name])]
        return set(names[: max(real, default=0)])

    def _has_shipped(self, ship: ShipDate) -> bool:
        return not ship.planned and _midnight(ship.date) <= self.end

    def _reported(self, name: str) -> bool:
        return any(_midnight(day) < self.end for day in self.reports.get(name, ()))

    def weeks(self, name: str) -> ReleaseWeeks:
        if name not in self._known_weeks:
            self._known_weeks[name] = self._count_weeks(name)
        return self._known_weeks[name]

    @cached_property
    def _known_weeks(self) -> dict[str, ReleaseWeeks]:
        return {}

    def _count_weeks(self, name: str) -> ReleaseWeeks:
        day = self._ship_day(name)
        age = (self.end - _midnight(day)) / WEEK
        # The weeks before the tracker began were not quiet, but unseen.
        first = max(min(-LOOKED_BACK, math.floor(age) - LOOKED_BACK // 2), math.ceil((self.start - day) / WEEK))
        counts = [0] * (math.ceil(min(age, LOOKED_AHEAD)) - first)
        for reported, count in self.reports.get(name, {}).items():
            if 0 <= (week := (reported - day) // WEEK - first) < len(counts) and _midnight(reported) < self.end:
                counts[week] += count
        activity, replaced_at = self._activity(day), self._replaced_at(name, day)
        return ReleaseWeeks(name, self._age(name), first, tuple(counts), activity, replaced_at)

    def _ship_day(self, name: str) -> date:
        """A plan whose day has passed is taken to be for today."""
        ship = self.dates[name]
        return max(ship.date, self.end.date()) if ship.planned else ship.date

    def _age(self, name: str) -> float:
        age = (self.end - _midnight(self._ship_day(name))) / WEEK
        return min(age, 0.0) if self.dates[name].planned else age

    def _activity(self, day: date) -> float:
        """Over the year before that day or, near the start of the data, over as much of a year as there is."""
        until = min(max(day, self.start + ACTIVITY * WEEK), self.end.date())
        since = max(until - ACTIVITY * WEEK, self.start)
        reports = count_between(self.product, since, until)
        return (reports + 1) / max((until - since) / WEEK, 1)

    def _replaced_at(self, name: str, day: date) -> float | None:
        own, last = parse_version(name), day + REPLACED * WEEK
        soon_after = (other for other in self.shipped if day < self.dates[other].date <= last)
        for other in soon_after if own.numbers else ():
            version = parse_version(other)
            skipped = version.is_preview and not own.is_preview
            if version.line == own.line and version.order > own.order and not skipped:
                return (self.dates[other].date - day) / WEEK
        return None


def in_order(names: Iterable[str], dates: Mapping[str, ShipDate]) -> list[str]:
    """By version, but the dated ones among them by date. What is no release comes last.

    >>> in_order(["unknown", "1.10", "2.0", "1.9", "2.0-rc1"], {})
    ['1.9', '1.10', '2.0-rc1', '2.0', 'unknown']
    """
    by_version = sorted(names, key=lambda name: (not is_release(name), parse_version(name).order, name))
    by_date = iter(sorted((name for name in by_version if name in dates), key=lambda name: dates[name].date))
    return [next(by_date) if name in dates else name for name in by_version]


def count_between(days: Days, first: date, after_last: date) -> int:
    return sum(count for day, count in days.items() if first <= day < after_last)


def _is_patch(name: str) -> bool:
    return parse_version(name).kind == "patch"


def _is_preview(name: str) -> bool:
    return parse_version(name).is_preview


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)
