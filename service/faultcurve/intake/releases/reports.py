"""Gathering the reports against every release, whether or not it has a part, and saying where each stands."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from faultcurve.core.releases.dates import ChosenDate, ChosenDates, Release, choose_dates
from faultcurve.core.releases.given_dates import GivenDates
from faultcurve.core.releases.history import ReleaseHistory, ShipDate, in_order
from faultcurve.core.releases.names import is_release, parse_version, same_version
from faultcurve.core.releases.tags import TagRules
from faultcurve.intake.defects.counters import tick
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.split import Splitter


@dataclass
class ReportSums:
    reports: dict[str, Counter[date]] = field(default_factory=dict)
    product: Counter[date] = field(default_factory=Counter)
    unversioned: Counter[date] = field(default_factory=Counter)
    versions: Counter[str] = field(default_factory=Counter)

    def add(self, defect: Defect, versions: Iterable[str], releases: Iterable[str], sign: int) -> None:
        day = [defect.created.date()]
        tick(self.product, day, sign)
        tick(self.versions, versions, sign)
        if not any(map(is_release, defect.versions)):
            tick(self.unversioned, day, sign)
        for name in releases:
            if name not in self.reports:
                self.reports[name] = Counter()
            tick(self.reports[name], day, sign)
            if not self.reports[name]:
                del self.reports[name]


def release_groups(counting: Counting) -> Splitter:
    every: dict[str, object] = {"split_by": "affected_version", "affected_version": [], "split_only": []}
    if counting.split_by != "affected_version":
        every |= {"split_depth": None, "split_group": []}
    return Splitter(counting.model_copy(update=every))


class ReleaseReports:
    def __init__(self, sums: ReportSums, counting: Counting) -> None:
        self.sums, self.counting, self.groups = sums, counting, release_groups(counting)

    def dates(self, given: GivenDates, planned_in: Collection[str], today: date, rules: TagRules) -> ChosenDates:
        """A version that is asked for by name has that spelling, until defects give it theirs."""
        asked = self.counting.affected_version
        unseen = {name for name in asked if not any(same_version(name, each) for each in self.sums.versions)}
        return choose_dates(given, {*self.sums.versions, *unseen}, today, replace(rules, planned_versions=planned_in))

    def grouped(self, dates: dict[str, ChosenDate]) -> dict[str, ChosenDate]:
        """A group ships on its own date, or else with its first version that is no preview."""
        found = {}
        for version in sorted(dates, key=lambda name: dates[name].date, reverse=True):
            if (group := self.groups.part_of(version)) and (group == version or not parse_version(version).is_preview):
                found[group] = dates.get(group, dates[version])
        return found

    def next_versions(self, dates: dict[str, ChosenDate], today: date) -> dict[str, str]:
        """By group, the first of its versions that is to ship. Plans slip, so only a later version ends a late one."""
        coming, overtaken = {}, set()
        for name in reversed(in_order(dates, {})):
            group, ship = self.groups.part_of(name), dates[name]
            if not ship.planned:
                overtaken.add(group)
            elif group and (ship.date >= today or group not in overtaken):
                coming[group] = name
        return coming

    def history(self, dates: dict[str, ChosenDate], end: datetime) -> ReleaseHistory:
        start = self.counting.since.date() if self.counting.since else min(self.sums.product)
        reports = {name: dict(days) for name, days in self.sums.reports.items() if is_release(name)}
        plain = {name: ShipDate(each.date, each.planned, each.dispute) for name, each in dates.items()}
        return ReleaseHistory(reports, dict(self.sums.product), plain, start, end, dict(self.sums.unversioned))


def standing(history: ReleaseHistory, dates: dict[str, ChosenDate], today: datetime) -> dict[str, Release]:
    """`today` may be some days after the end of the series, which waits for its period to finish."""
    history = replace(history, end=today)
    found = {name: Release(history.state(name), name=name) for name in history.reports}
    return found | {
        name: Release(history.state(name), each.date, each.planned, each.given_by, name) for name, each in dates.items()
    }
