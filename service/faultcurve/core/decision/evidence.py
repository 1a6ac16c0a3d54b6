"""All that a verdict rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta

from faultcurve.core.backlog.backlog import Backlog
from faultcurve.core.decision.targets import Targets
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.releases.history import ReleaseHistory
from faultcurve.core.results import Notice
from faultcurve.core.standing.red_tests import NewestRun, RedTestWaiver
from faultcurve.core.standing.unclosed import Coverage, Unclosed
from faultcurve.core.standing.waivers import Waiver


@dataclass(frozen=True, kw_only=True)
class DefectEvidence:
    """What a tracker's records say of one dataset."""

    backlog: Backlog
    unclosed: Unclosed
    coverage: Coverage
    waivers: Sequence[Waiver] = ()
    today: date = field(default_factory=lambda: datetime.now(UTC).date())
    """By which waivers expire."""

    @property
    def severities(self) -> list[str]:
        """All that a target may name, the commonest first."""
        return list(dict.fromkeys([*self.backlog.severities, *self.unclosed.severities]))

    @property
    def holds_until(self) -> datetime | None:
        """When a waiver expires."""
        days = [each.expires for each in self.waivers if each.expires and each.expires >= self.today]
        return _end_of(min(days)) if days else None

    @classmethod
    def of(cls, backlog: Backlog, waivers: Sequence[Waiver] = ()) -> "DefectEvidence":
        """Of a backlog from `make_backlog`, whose defects are all of one release."""
        if backlog.unclosed is None:
            raise InvalidInput("This backlog has only sums, and the gate needs its defects. Make it with make_backlog.")
        coverage = Coverage(severities=backlog.chosen)
        return cls(backlog=backlog, unclosed=backlog.unclosed, coverage=coverage, waivers=waivers)


@dataclass(frozen=True)
class ReleaseEvidence:
    """A release with a ship date, among the others of its product."""

    name: str
    history: ReleaseHistory
    as_of: date
    """The data is complete up to the beginning of this day, at least."""
    complete_to: date | None = None
    """What its sender has said of that, which newer defects do not take back."""
    outdated_at: datetime | None = None
    """For a file with no limit of its own: when it gets too old to watch a budget by."""
    now: datetime = field(default_factory=lambda: datetime.now(UTC))

    @property
    def known_until(self) -> datetime:
        return max(self.history.end, datetime.combine(self.as_of, time(), UTC))

    @property
    def unwatched_from(self) -> datetime | None:
        """From then on its budget is running, and the data does not show how."""
        return self.outdated_at and max(self.outdated_at, _end_of(self.history.dates[self.name].date))

    @property
    def holds_until(self) -> datetime | None:
        return self.unwatched_from if self.unwatched_from and self.unwatched_from > self.now else None

    @classmethod
    def of(cls, name: str | None, history: ReleaseHistory | None, as_of: datetime | None) -> "ReleaseEvidence | None":
        return cls(name, history, as_of.date()) if name and history and as_of and name in history.dates else None


@dataclass(frozen=True, kw_only=True)
class RunEvidence:
    """What a dataset of test runs says of its newest."""

    dataset: str
    newest: NewestRun
    waivers: Sequence[RedTestWaiver] = ()
    overdue_after: timedelta = timedelta(days=8)
    now: datetime = field(default_factory=lambda: datetime.now(UTC))

    @property
    def holds_until(self) -> datetime | None:
        """When the run gets too old, or a waiver expires."""
        ends = [_end_of(each.expires) for each in self.waivers if each.expires]
        return min((end for end in (self.newest.at + self.overdue_after, *ends) if end > self.now), default=None)


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What is known of one release, or of any other dataset."""

    forecast: Forecast
    defects: DefectEvidence | None = None
    """None where the data has no defect records."""
    warnings: Sequence[Notice] = ()
    """About the data: how it was read, and how old it is. Each `Doubt` among them keeps its targets from passing."""
    unit_assumed: bool = False
    """Nobody chose the data's unit of time."""
    release: ReleaseEvidence | None = None
    """None where it is no release, or has no ship date."""
    runs: Mapping[str | None, RunEvidence] = field(default_factory=dict)
    """By the name that `tests_from` gives, and under None its own."""

    @property
    def holds_until(self) -> datetime | None:
        """From then on, the clock alone may change its verdict."""
        ends = [each.holds_until for each in self.runs.values()]
        ends += [self.defects.holds_until if self.defects else None, self.release.holds_until if self.release else None]
        return min(filter(None, ends), default=None)

    def runs_for(self, targets: Targets) -> RunEvidence | None:
        return None if targets.max_failing_tests is None else self.runs.get(targets.tests_from)


def _end_of(day: date) -> datetime:
    return datetime.combine(day + timedelta(1), time(), UTC)
