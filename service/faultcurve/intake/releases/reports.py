"""Gathering the reports against every release, whether or not it has a part, and saying where each stands."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime

from faultcurve.core.releases.dates import ChosenDate, ChosenDates, Release, choose_dates
from faultcurve.core.releases.given_dates import GivenDates
from faultcurve.core.releases.history import ReleaseHistory, ShipDate
from faultcurve.core.releases.names import is_release, parse_version, same_version
from faultcurve.core.releases.tags import TagRules
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.split import Splitter


class ReleaseReports:
    def __init__(self, counting: Counting) -> None:
        every: dict[str, object] = {"split_by": "affected_version", "affected_version": [], "split_only": []}
        if counting.split_by != "affected_version":
            every |= {"split_depth": None, "split_group": []}
        self.counting, self.groups = counting, Splitter(counting.model_copy(update=every))
        self.reports: defaultdict[str, Counter[date]] = defaultdict(Counter)
        self.product: Counter[date] = Counter()
        self.unversioned: Counter[date] = Counter()
        self.versions: set[str] = set()

    def gathering(self, defects: Iterable[Defect]) -> Iterator[Defect]:
        """Passes them on."""
        for defect in defects:
            self.product[day := defect.created.date()] += 1
            self.versions.update(defect.versions, defect.releases)
            if not any(map(is_release, defect.versions)):
                self.unversioned[day] += 1
            for name in self.groups.parts_of(defect):
                self.reports[name][day] += 1
            yield defect

    def dates(self, given: GivenDates, planned_in: Collection[str], today: date, rules: TagRules) -> ChosenDates:
        """A version that is asked for by name has that spelling, until defects give it theirs."""
        asked = self.counting.affected_version
        unseen = {name for name in asked if not any(same_version(name, each) for each in self.versions)}
        return choose_dates(given, self.versions | unseen, today, replace(rules, planned_versions=planned_in))

    def grouped(self, dates: dict[str, ChosenDate]) -> dict[str, ChosenDate]:
        """A group ships on its own date, or else with its first version that is no preview."""
        found = {}
        for version in sorted(dates, key=lambda name: dates[name].date, reverse=True):
            if (group := self.groups.part_of(version)) and (group == version or not parse_version(version).is_preview):
                found[group] = dates.get(group, dates[version])
        return found

    def next_versions(self, dates: dict[str, ChosenDate], today: date) -> dict[str, str]:
        """By group, the first of its versions that is planned for today or later."""
        coming = sorted(((each.date, name) for name, each in dates.items() if each.planned), reverse=True)
        return {group: name for day, name in coming if day >= today and (group := self.groups.part_of(name))}

    def history(self, dates: dict[str, ChosenDate], end: datetime) -> ReleaseHistory:
        start = self.counting.since.date() if self.counting.since else min(self.product)
        reports = {name: dict(days) for name, days in self.reports.items() if is_release(name)}
        plain = {name: ShipDate(each.date, each.planned, each.dispute) for name, each in dates.items()}
        return ReleaseHistory(reports, dict(self.product), plain, start, end, dict(self.unversioned))


def standing(history: ReleaseHistory, dates: dict[str, ChosenDate], today: datetime) -> dict[str, Release]:
    """`today` may be some days after the end of the series, which waits for its period to finish."""
    history = replace(history, end=today)
    found = {name: Release(history.state(name), name=name) for name in history.reports}
    return found | {
        name: Release(history.state(name), each.date, each.planned, each.given_by, name) for name, each in dates.items()
    }
