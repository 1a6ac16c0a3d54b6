"""What every kind of input becomes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from faultcurve.core import Backlog, DefectEvidence, Notice, Series, Waiver
from faultcurve.core.releases.dates import ChosenDates, Release
from faultcurve.core.releases.history import ReleaseHistory
from faultcurve.core.standing.unclosed import Unclosed
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.unclosed import coverage_of
from faultcurve.intake.reading import Reading


@dataclass(frozen=True)
class Counted:
    """A series, and how it came about. A dataset body needs no reading."""

    series: Series
    warnings: list[Notice] = field(default_factory=list)
    reading: Reading | None = None
    scope_assumed: bool = True
    parts: dict[str, Series] = field(default_factory=dict)
    as_of: datetime | None = None
    """For defects: how far they are known to be complete."""
    defects: Sequence[Defect] = ()
    """An export's records, whether or not they count."""
    reading_warnings: list[Notice] = field(default_factory=list)
    """Those of the warnings that are about reading the records, and not about counting them."""
    releases: dict[str, Release] = field(default_factory=dict)
    release: str | None = None
    """The one among them that the whole is, if a filter makes it one."""
    history: ReleaseHistory | None = None
    """Where any release has a date."""
    backlogs: dict[str | None, Backlog] = field(default_factory=dict)
    """For defects: that of each part, and under None that of the whole."""
    unclosed: Unclosed | None = None
    dates: ChosenDates | None = None
    without_dataset: set[str] = field(default_factory=set)
    """The parts that are not worth a dataset of their own. One that has it already keeps it."""

    @property
    def backlog(self) -> Backlog | None:
        return self.backlogs.get(None)

    def defect_evidence(
        self, counting: Counting, part: str | None = None, waivers: Sequence[Waiver] = ()
    ) -> DefectEvidence | None:
        """Of the whole, or of one release of a split, where nothing is stored."""
        if self.unclosed is None or self.as_of is None:
            return None
        release = self.releases.get(part or self.release or "")
        dates = {name: each.ship_date for name, each in self.releases.items() if each.ship_date}
        coverage = coverage_of(counting, part, self.unclosed, release, dates, self.as_of)
        return DefectEvidence(backlog=self.backlogs[part], unclosed=self.unclosed, coverage=coverage, waivers=waivers)

    def warn(self, *warnings: Notice) -> None:
        self.warnings.extend(warnings)
        self.reading_warnings.extend(warnings)
