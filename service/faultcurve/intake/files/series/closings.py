"""What an export says of each defect's closing. Its columns may disagree, and then the defect is open."""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from faultcurve.core import InvalidInput
from faultcurve.intake.defects.bug_markers import plain_name
from faultcurve.intake.defects.states import is_open_by_name
from faultcurve.intake.fields import in_the_future
from faultcurve.intake.files.cells import dates
from faultcurve.intake.files.cells.values import NO, YES, is_blank
from faultcurve.intake.files.columns.column import Column
from faultcurve.intake.files.columns.defect_tables import DefectTable
from faultcurve.intake.reading import Notes, quoted
from faultcurve.intake.tracker_words import words_for

# Some workflows end with these, and others go on to a test.
MAY_BE_A_STEP = frozenset({"implemented", "deployed", "delivered", "fixed", "rejected", "declined"})


class Closing(NamedTuple):
    """What one row's cells say. None stands for a column that the file lacks."""

    status: str | None
    category: str | None
    is_open: str | None
    is_closed: str | None
    resolution: str | None
    has_date: bool | None
    date_means_closed: bool
    """The column is named for closing, and not for resolving."""
    date_has_come: bool
    resolved_waits: bool
    """In Azure DevOps and Redmine, a resolved defect waits for someone to close it."""
    others_are_resolved: bool
    """The tracker gives a resolution to what it closes."""

    @property
    def flagged_open(self) -> bool | None:
        """By the tracker's own word: a flag, or the status's category."""
        for cell, means_open, means_closed in ((self.is_open, YES, NO), (self.is_closed, NO, YES)):
            if cell and cell.casefold() in means_open | means_closed:
                return cell.casefold() in means_open
        return is_open_by_name(self.category)

    @property
    def says_open(self) -> bool | None:
        if (flagged := self.flagged_open) is not None:
            return flagged
        undated = self.has_date is False
        resolved = plain_name(self.status or "") in words_for("resolved")
        if resolved and (undated if self.date_means_closed else self.resolved_waits):
            return True
        unresolved = is_blank(self.resolution or "") or is_open_by_name(self.resolution)
        if self.others_are_resolved and unresolved and undated and plain_name(self.status or "") in MAY_BE_A_STEP:
            return True
        if (by_status := is_open_by_name(self.status)) is not None:
            return by_status
        by_resolution = (
            None if self.resolution is None else is_blank(self.resolution) or is_open_by_name(self.resolution)
        )
        if by_resolution is False and not (self.status and undated):
            return None if self.status and self.has_date is None else False
        if by_resolution or undated:
            return True
        # A date stays when a defect is reopened, so it cannot outweigh a status that is not known.
        return False if self.date_has_come and not self.status else None


class RowClosing(NamedTuple):
    is_open: bool | None
    closed: datetime | None
    closing_inferred: bool


def read_closings(table: DefectTable, uses: dict[str, list[int]], notes: Notes) -> Iterator[RowClosing]:
    """For each row."""
    fields = ("status", "category", "is_open", "is_closed", "resolution", "closed")
    columns = [table.column(uses[field][0]) if uses[field] else None for field in fields]
    closed = columns[-1]
    times = _closing_times(closed, table.column(uses["created"][0]), notes) if closed else {}
    name = plain_name(closed.name) if closed else ""
    means_closed = "clos" in name or name in words_for("closed", source="Redmine")
    waiting_trackers = {"work item type", "tracker", *words_for("type", source="Redmine")}
    waits = any(table.words[at] in waiting_trackers for at in uses["type"])
    resolves = any(is_open_by_name(name) is False for at in uses["resolution"][:1] for name in table.values(at))
    rows = zip(*(each.cells if each else [None] * len(table.rows) for each in columns), strict=True)
    for status, category, is_open, is_closed, resolution, date in rows:
        time, has_date = times.get(date or ""), None if date is None else not is_blank(date)
        # Where the order of day and month is in doubt, no time is read.
        has_come = not in_the_future(time) if time else not times and any(map(str.isdigit, date or ""))
        says_open, is_inferred = _weigh(
            Closing(status, category, is_open, is_closed, resolution, has_date, means_closed, has_come, waits, resolves)
        )
        yield RowClosing(says_open, time, is_inferred)


@lru_cache(maxsize=4096)
def _weigh(closing: Closing) -> tuple[bool | None, bool]:
    """Whether it is open, and whether it is closed only by inference."""
    return closing.says_open, closing.says_open is False and closing.flagged_open is None


def _closing_times(closed: Column, created: Column, notes: Notes) -> dict[str, datetime | None]:
    """By cell. One that cannot be read costs its time and a warning, and not the file."""
    cells = [cell for cell in closed.cells if not is_blank(cell)]
    try:
        order = notes.reading.date_order or dates.date_order(cells, created.cells, str(closed))
    except InvalidInput as doubt:
        notes.warn("closing_times_unread", f"The closing times are not used. {doubt}")
        return {}
    found = {cell: closed.date_in(cell, order) for cell in set(cells)}
    if unread := [cell for cell in cells if not found[cell]]:
        message = f"{len(unread):,} cells in {closed} are no dates, such as {quoted(unread[0])}."
        notes.warn("closing_times_unread", f"{message} Those defects have no closing time.")
    return found
