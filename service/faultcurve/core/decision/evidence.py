"""All that a verdict rests on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

from faultcurve.core.backlog.backlog import Backlog
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.results import Notice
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
    def holds_until(self) -> date | None:
        """The last day before a waiver expires."""
        return min((each.expires for each in self.waivers if each.expires and each.expires >= self.today), default=None)

    @classmethod
    def of(cls, backlog: Backlog, waivers: Sequence[Waiver] = ()) -> "DefectEvidence":
        """Of a backlog from `make_backlog`, whose defects are all of one release."""
        if backlog.unclosed is None:
            raise InvalidInput("This backlog has only sums, and the gate needs its defects. Make it with make_backlog.")
        coverage = Coverage(severities=backlog.chosen)
        return cls(backlog=backlog, unclosed=backlog.unclosed, coverage=coverage, waivers=waivers)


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
