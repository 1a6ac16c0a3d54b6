"""What the backlogs of a tracker's datasets have in common."""

from dataclasses import dataclass
from datetime import datetime

from faultcurve.core.backlog.closed_sums import ClosedSum
from faultcurve.core.backlog.defects import DefectState, Names
from faultcurve.core.results import Notice

NotClosed = tuple[tuple[tuple[Names, DefectState], int], ...]
"""How many have each list of severities and each state."""


@dataclass(frozen=True, order=True)
class InPreview:
    """A severe defect of a candidate, which is not closed."""

    version: str
    created: datetime
    id: str
    reported_in: tuple[str, ...]
    planned_in: tuple[str, ...]


@dataclass(frozen=True)
class SummedReports:
    """The tracker's reports of one span, by their components and their severities."""

    since: datetime
    until: datetime
    counts: tuple[tuple[tuple[Names, Names], int], ...]


@dataclass(frozen=True, kw_only=True)
class BacklogBasis:
    """With the entries of a dataset's own defects, it makes that dataset's backlog."""

    as_of: datetime
    severities: tuple[str, ...]
    caveats: tuple[Notice, ...]
    planned: tuple[str, ...]
    """The names that defects are planned in."""
    in_previews: tuple[InPreview, ...]
    closed: tuple[ClosedSum, ...]
    defects: int
    """How many the tracker's backlog is made from, closed or not."""
    not_closed: NotClosed | None = None
    """The whole's own. Where this or the next is missing, the entries are asked."""
    earlier: SummedReports | None = None
    """Of nearly the year that a young release's shifts are set against."""
