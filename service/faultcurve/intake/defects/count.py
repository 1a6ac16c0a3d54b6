"""The one way from defect records to series, whether they were exported, pushed or synced."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta

from faultcurve.core import Notice
from faultcurve.intake.counted import Counted
from faultcurve.intake.defects.periods import DailyCounts
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.selection import Selection
from faultcurve.intake.fields import in_the_future
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import Notes

RECENT = timedelta(days=8)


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


def future_dates(as_of: datetime | None) -> list[Notice]:
    """A reason not to decide: one mistyped year would make a long calm of the time up to it."""
    if not (as_of and in_the_future(as_of)):
        return []
    message = f"The records run to {as_of:%Y-%m-%d}, in the future. Correct their dates, or set until."
    return [Notice("ends_in_the_future", message)]


def old_data(as_of: datetime | None) -> list[Notice]:
    if not (as_of and datetime.now(UTC) - as_of > RECENT):
        return []
    message = f"The records end on {as_of:%Y-%m-%d}, so the answer is about that day and not about today."
    return [Notice("old_data", f"{message} Export them again, or set until to the day of the export.")]
