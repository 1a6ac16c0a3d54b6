"""What a source would count, from the tracker's first pages, before anything is stored."""

import time
from collections import Counter
from dataclasses import dataclass, field

from faultcurve.core import Notice
from faultcurve.core.results import Result
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.selection import Selection
from faultcurve.intake.defects.split import Splitter
from faultcurve.intake.defects.vocabulary import Vocabulary
from faultcurve.intake.reading import LeftOut, Notes
from faultcurve.intake.trackers import Tracker, TrackerError

MOST_ISSUES, MOST_PAGES, MOST_SECONDS, VALUES_LISTED = 500, 10, 10, 30


@dataclass(frozen=True)
class SourcePreview(Result):
    ok: bool
    error: str | None = None
    issues_seen: int = 0
    complete: bool = False
    """Whether those are all the issues. If not, they are the oldest."""
    counted: int = 0
    left_out: list[LeftOut] = field(default_factory=list)
    parts: dict[str, int] = field(default_factory=dict)
    """The largest that the split would make of the counted ones."""
    warnings: list[Notice] = field(default_factory=list)


def preview(tracker: Tracker, counting: Counting, vocabulary: Vocabulary) -> SourcePreview:
    try:
        with tracker.connection.http:
            defects, complete = _first_issues(tracker.read_for(counting))
    except TrackerError as error:
        return SourcePreview(False, str(error))
    if not defects:
        tracker.warn_of_no_issues()
    notes = Notes(warnings=tracker.warnings)
    counted = list(Selection(counting, lambda: map(vocabulary.read, defects), notes)) if defects else []
    parts = dict(_parts(counted, counting).most_common(VALUES_LISTED))
    return SourcePreview(
        True, None, len(defects), complete, len(counted), notes.reading.left_out, parts, notes.warnings
    )


def _first_issues(tracker: Tracker) -> tuple[list[Defect], bool]:
    tracker.begin()
    found: dict[str, Defect] = {}
    cursor, deadline = None, time.monotonic() + MOST_SECONDS
    for _ in range(MOST_PAGES):
        page = tracker.read(None, cursor)
        found |= {defect.id: defect for defect in page.defects}
        if (cursor := page.next_cursor) is None or len(found) >= MOST_ISSUES or time.monotonic() > deadline:
            break
    return list(found.values()), cursor is None


def _parts(defects: list[Defect], counting: Counting) -> Counter[str]:
    splitter = Splitter(counting)
    values = (value for defect in defects for value in splitter.parts_of(defect)) if counting.split_by else ()
    totals = Counter(values)
    return Counter({value: total for value, total in totals.items() if not counting.is_candidate(value, totals)})
