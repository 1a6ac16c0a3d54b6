"""The one way from defect records to series, whether they were exported, pushed or synced."""

from collections.abc import Callable, Iterable
from datetime import datetime

from faultcurve.intake.counted import Counted
from faultcurve.intake.defects.periods import DailyCounts
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.selection import Selection
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import Notes


def count_defects(
    defects: Callable[[], Iterable[Defect]],
    counting: Counting,
    notes: Notes,
    limits: Limits,
    *,
    live: bool = False,
    complete_to: datetime | None = None,
) -> Counted:
    """`live` records keep coming. Quiet time counts up to `complete_to`, or else only up to the newest record."""
    caveats = list(notes.warnings)
    selection = Selection(counting, defects, notes)
    counts = DailyCounts(selection, counting, notes)
    if complete_to:
        end = max(complete_to, counts.newest)
        series = counts.as_of(end, limits)
    else:
        end = counts.export_end(selection.newest or counts.newest)
        series = counts.up_to(end, limits)
    parts = counts.part_series(series, end, limits, live=live)
    as_of = min(end, counting.until or end)
    return Counted(series, notes.warnings, notes.reading, not counting.scope, parts, as_of, caveats=caveats)
