"""The layouts of other tools that column names alone do not reveal."""

import numpy as np

from faultcurve.core import InvalidInput, Series
from faultcurve.core.arrays import Array
from faultcurve.intake.files.cells.column_names import unit_in
from faultcurve.intake.files.columns.column import Column
from faultcurve.intake.files.series.censoring import unclear_flags
from faultcurve.intake.files.tables.finding import Table
from faultcurve.intake.normalise import plain
from faultcurve.intake.reading import Notes

Uses = dict[Column, str]
MOST_FAILURE_TIMES = 1_000_000
CASRE_UNITS = frozenset({"seconds", "minutes", "hours", "days", "weeks", "months", "years"})


def read_casre(table: Table, columns: list[Column], notes: Notes) -> tuple[Series, Uses] | None:
    """A line with the unit, then (number, gap, severity) or (interval, count, length, severity)."""
    lines = [plain(" ".join(row.cells)) for row in table.above]
    if len(lines) != 1 or lines[0] not in CASRE_UNITS or len(columns) not in (3, 4):
        return None
    if not all(column.numeric for column in columns) or not np.isin(np.diff(columns[0].known), (0, 1)).all():
        return None
    number, values, third = (column.numbers() for column in columns[:3])
    if len(columns) == 3:
        notes.reading.meaning = "gaps"
        return Series.from_times(gaps=values, time_unit=unit_in(lines[0])), {columns[1]: "gaps"}
    # An interval has one row per severity, and each repeats its length.
    firsts = np.flatnonzero(np.diff(number, prepend=-1))
    notes.reading.meaning, notes.reading.time_meaning = "counts", "lengths"
    _check_counts(columns[1])
    series = Series.from_counts(
        np.add.reduceat(values, firsts), time=third[firsts].cumsum(), time_unit=unit_in(lines[0])
    )
    return series, {columns[0]: "interval", columns[1]: "counts", columns[2]: "time"}


def read_srats(table: Table, columns: list[Column], notes: Notes) -> tuple[Series, Uses] | None:
    """pysrat and Rsrat: each row is a stretch of time, its faults, and whether a failure ended it."""
    named = {plain(column.name): column for column in columns}
    indicator = named.get("indicator") or named.get("type")
    if not (indicator and "time" in named and "fault" in named and indicator.numeric):
        return None
    lengths, faults, ended = named["time"].numbers(), named["fault"].numbers(), indicator.numbers()
    _check_counts(named["fault"])
    for column, wrong, wanted in (
        (indicator, ~np.isin(ended, (0, 1)), "0 or 1"),
        (named["time"], lengths < 0, "a length"),
    ):
        if wrong.any():
            raise column.refusal(int(wrong.argmax()), wanted)
    ends, uses = lengths.cumsum(), {named["time"]: "time", named["fault"]: "counts", indicator: "indicator"}
    notes.reading.time_meaning = "lengths"
    if not faults.any():
        notes.reading.meaning = "gaps"
        return Series.from_times(ends[ended == 1], end=float(ends[-1])), uses
    if ended.any():
        notes.warn("times_as_counts", "The file mixes failure times with counts, so all failures were read as counts.")
    notes.reading.meaning = "counts"
    time, totals = last_at_each_time(ends, (faults + ended).cumsum())
    return Series.from_counts(cumulative=totals, time=time), uses


def read_surpyval(table: Table, columns: list[Column], notes: Notes) -> tuple[Series, Uses] | None:
    """At time x, item i had n failures if c is 0, and its test ended if c is 1."""
    named = {plain(column.name): column for column in columns if any(column.cells)}
    x, c, n, i = map(named.get, "xcni")
    # Longer names for x and c are believed only with the end of the test in the last row.
    flagged = c or named.get("censored")
    if not (x and c) and n and flagged and flagged.numeric and flagged.known[-1] == flagged.known.sum() == 1:
        x, c = x or named.get("t") or named.get("time"), flagged
    if not (x and c and x.numeric and c.numeric) or any(each.role in ("count", "cumulative") for each in columns):
        return None
    # Without n or i, a column c may hold counts, and an x that rises and falls holds gaps.
    if not (n or i) and not (x.never_falls and np.isin(c.known, (-1, 0, 1)).all()):
        return None
    times, flags = x.numbers(), c.numbers()
    repeats = n.numbers() if n else np.ones(len(times))
    for column, wrong, wanted in (
        (c, ~np.isin(flags, (0, 1)), "0 for a failure or 1 for the end of the test"),
        (x, times < 0, "a time"),
        (n or c, (repeats < 0) | (repeats % 1 != 0) | (repeats.cumsum() > MOST_FAILURE_TIMES), "a number of failures"),
    ):
        if wrong.any():
            raise column.refusal(int(wrong.argmax()), wanted)
    items = len(set(i.cells)) if i and not i.numbers_the_rows else 1
    if (early := (flags == 1) & (times < times.max())).any() and (n or items > 1):
        raise InvalidInput(
            f"Row {c.rows[int(early.argmax())]} is censored before the others end, but one dataset has one end of"
            " observation. Send each item as a dataset of its own, or remove the row."
        )
    if early.any() or flags.all():
        raise unclear_flags(c, x, last_differs=len(set(flags[:-1])) == 1 and flags[0] != flags[-1])
    if items > 1:
        notes.warn("items_pooled", f"The failures of the {items:,} items in {i} were put together, on one clock.")
    if flags.any():
        notes.warn(
            "end_of_test", f"Row {c.rows[int(flags.argmax())]} was read as the end of observation, not as a failure."
        )
    notes.reading.meaning = "times"
    failures = np.sort(np.repeat(times[flags == 0], repeats[flags == 0].astype(int)))
    return Series.from_times(failures, end=float(times.max())), {x: "times", c: "indicator"} | (
        {n: "counts"} if n else {}
    )


def last_at_each_time(ends: Array, totals: Array) -> tuple[Array, Array]:
    """Merge intervals of no length into the one that ends at the same time."""
    keep = np.append(np.diff(ends) > 0, True)
    return ends[keep], totals[keep]


def _check_counts(column: Column) -> None:
    wrong = (column.values < 0) | (column.values % 1 != 0)
    if wrong.any():
        raise column.refusal(int(wrong.argmax()), "a whole number of failures")


LAYOUTS = (read_casre, read_srats, read_surpyval)
