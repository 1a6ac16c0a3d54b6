"""All that a count takes from the records, as sums. A changed record is taken out of them and put in again."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta

from faultcurve.core.releases.given_dates import GivenDates
from faultcurve.intake.defects.backlogs import BacklogSums
from faultcurve.intake.defects.census import Census
from faultcurve.intake.defects.counters import OutOfStep, tick
from faultcurve.intake.defects.membership import Entry, Membership
from faultcurve.intake.defects.periods import DailySums
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.resolutions import is_doubtful, outcomes
from faultcurve.intake.defects.selection import Habits, Selection
from faultcurve.intake.defects.states import severities_of
from faultcurve.intake.fields import in_the_future
from faultcurve.intake.releases.reports import ReportSums, release_groups


@dataclass
class Sums:
    """Its size goes with the releases and the days, and not with the number of records."""

    census: Census = field(default_factory=Census)
    habits: Habits = field(default_factory=Habits)
    """By which all of the following were summed."""
    left_out: Counter[str] = field(default_factory=Counter)
    doubtful: Counter[str] = field(default_factory=Counter)
    """The counted ones whose resolution may mean that they are no defects."""
    days: DailySums = field(default_factory=DailySums)
    reports: ReportSums = field(default_factory=ReportSums)
    backlog: BacklogSums = field(default_factory=BacklogSums)
    severities: Counter[str] = field(default_factory=Counter)
    """Of all that could be unclosed defects, the vanished too."""
    future_closings: Counter[datetime] = field(default_factory=Counter)
    """They are not believed until their day has come."""

    @property
    def is_due(self) -> bool:
        """Whether the clock is about to change how a record is read."""
        return not all(in_the_future(moment - timedelta(hours=1)) for moment in self.future_closings)

    def adopt(self, habits: Habits, summed_versions: Collection[str] | None) -> None:
        """Those of the census as it is now. The records that are summed, if there are any, must read as they did."""
        # What is gone from the census is still to be taken out, by the release that it was put in.
        gone = {name: release for name, release in self.habits.release_of.items() if name not in self.census.versions}
        release_of = habits.release_of | gone
        of_the_summed = {name: release_of[name] for name in summed_versions or () if name in release_of}
        if summed_versions is not None and replace(habits, release_of=of_the_summed) != self.habits:
            raise OutOfStep
        self.habits = replace(habits, release_of=release_of)

    def finish(self) -> None:
        """After the last change."""
        kept = {name: release for name, release in self.habits.release_of.items() if name in self.census.versions}
        self.habits = replace(self.habits, release_of=kept)
        days = (self.days.whole, *self.days.parts.values())
        if any(each.is_lost for each in (self.census.newest, self.backlog.last_closing, *(own.latest for own in days))):
            raise OutOfStep


class Summing:
    """Puts records into sums whose census has them already, or takes them out."""

    def __init__(self, sums: Sums, counting: Counting, dates: GivenDates) -> None:
        self.sums, self.selection = sums, Selection(counting, sums.habits)
        self.membership, self.groups = Membership(self.selection), release_groups(counting)
        self.for_reports = self.selection
        if learns_from_other_releases(counting, dates):
            self.for_reports = Selection(counting.model_copy(update={"affected_version": []}), sums.habits)
        self.day_start = counting.since.time() if counting.since else time()

    def add(self, changes: Iterable[tuple[Defect, int]]) -> list[tuple[Entry, int]]:
        """Each record with its sign. Returns how they were read, but for the vanished."""
        entries = [(entry, sign) for defect, sign in changes if (entry := self._add(defect, sign))]
        self.sums.backlog.add_together(entries)
        return entries

    def _add(self, defect: Defect, sign: int) -> Entry | None:
        sums = self.sums
        if not (defect.pull_request or defect.moved):
            tick(sums.severities, severities_of(defect), sign)
        if defect.closed and in_the_future(defect.closed):
            tick(sums.future_closings, [defect.closed], sign)
        if defect.vanished:
            return None
        entry = self.membership.entry(defect)
        if entry.left_out:
            tick(sums.left_out, [entry.left_out], sign)
        else:
            tick(sums.doubtful, list(filter(is_doubtful, outcomes(defect)))[:1], sign)
            sums.days.add(defect, entry.found_in, self.day_start, sign)
        if not (entry.left_out and self.for_reports.left_out(defect)):
            versions = self.selection.with_releases(defect.versions)
            sums.reports.add(defect, versions, self.groups.parts_of(versions), sign)
        if self.selection.passes(defect, "severity"):
            tick(sums.backlog.severities, entry.defect.severities, sign)
        if entry.in_backlog:
            sums.backlog.add(defect, entry, sign)
        return entry


def learns_from_other_releases(counting: Counting, dates: GivenDates) -> bool:
    """From those that its filter leaves out."""
    return bool(counting.affected_version and any(dates.values()))
