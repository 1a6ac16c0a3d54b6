"""Reading a table of counts or failure times into a series."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from faultcurve.core import InvalidInput, Series
from faultcurve.core.arrays import Array
from faultcurve.core.data.series import InvalidValue
from faultcurve.intake.files.cells.column_names import END_OF_TEST
from faultcurve.intake.files.columns.column import Column
from faultcurve.intake.files.columns.failure_column import ColumnChoice, ColumnChooser
from faultcurve.intake.files.options import ReadOptions
from faultcurve.intake.files.series.censoring import find_censoring
from faultcurve.intake.files.series.covariates import (
    covariate_name,
    declared_covariates,
    likely_covariates,
    read_covariates,
)
from faultcurve.intake.files.series.time_axis import TimeAxis, runs_backwards, time_axis
from faultcurve.intake.files.series.tool_layouts import LAYOUTS, Uses, last_at_each_time
from faultcurve.intake.files.tables.finding import Table
from faultcurve.intake.normalise import plain
from faultcurve.intake.reading import ColumnUse, Notes

OVERRULES_A_LAYOUT = {"meaning", "value_column", "time_column", "time_meaning", "covariate_columns"}


def read_numbers(table: Table, columns: list[Column], options: ReadOptions, notes: Notes) -> Series:
    notes.reading.rows_used = len(columns[0].rows)
    layouts = () if options.given & OVERRULES_A_LAYOUT else LAYOUTS
    with _by_row(columns[0], name_column=False):
        found = next(filter(None, (layout(table, columns, notes) for layout in layouts)), None)
    series, uses = found or _read_columns(table, columns, options, notes)
    used = {column.position: use for column, use in uses.items()}
    notes.reading.columns = [
        ColumnUse(column.position, column.name[:200], used.get(column.position)) for column in columns
    ]
    return series


def _read_columns(table: Table, columns: list[Column], options: ReadOptions, notes: Notes) -> tuple[Series, Uses]:
    if _newest_first(columns, options):
        notes.warn("rows_reversed", "The newest row comes first, so the rows were read from the bottom up.")
        columns = [column.part(np.s_[::-1]) for column in columns]
    declared = declared_covariates(columns, options)
    columns = [column for column in columns if column not in (declared or ())]
    if censoring := find_censoring(columns, options):
        columns.remove(censoring.flags)
    chooser = ColumnChooser(columns, table.preamble, options, notes)
    plan = chooser.plan_failure_times(censoring.times) if censoring else chooser.plan()
    notes.reading.meaning = plan.meaning
    uses = dict.fromkeys(plan.value.parts or [plan.value], str(plan.meaning))
    uses |= {column: use for column, use in ((plan.time, "time"), (plan.confirmed_by, "confirmation")) if column}
    plan = _without_empty_tail(plan, notes)
    if plan.meaning in ("counts", "cumulative"):
        likely = likely_covariates(columns, [column for column in columns if column not in uses], notes)
        efforts = read_covariates(likely if declared is None else declared, plan.value.rows, options, notes)
        return _counts(plan, efforts, options, notes), uses | dict.fromkeys(efforts, "covariate")
    if declared:
        raise InvalidInput("covariate_columns applies to counts, but the file holds failure times. Leave it out.")
    ends = any(_marks_the_end(column, len(plan.value.cells)) for column in columns)
    if censoring:
        uses[censoring.flags], ends = "indicator", ends or censoring.ends_the_test
    return _failure_times(plan, notes, last_is_the_end=ends), uses


def _failure_times(plan: ColumnChoice, notes: Notes, *, last_is_the_end: bool) -> Series:
    values, unit = plan.value.numbers(), plan.value.unit or (plan.confirmed_by.unit if plan.confirmed_by else None)
    # Musa's listings give the time after the last failure as a negative gap.
    negative_tail = plan.meaning == "gaps" and len(values) > 1 and values[-1] < 0
    values = np.append(values[:-1], -values[-1]) if negative_tail else values
    with _by_row(plan.value):
        series = Series.from_times(**{plan.meaning: values}, time_unit=unit)  # type: ignore[arg-type]
    if not (negative_tail or last_is_the_end):
        return series
    notes.warn("end_of_test", f"Row {plan.value.rows[-1]} was read as the end of observation, not as a failure.")
    return Series.from_times(series.failure_times[:-1], end=series.end, time_unit=unit)


def _marks_the_end(column: Column, rows: int) -> bool:
    """Whether it says that the last row, and no other, is not a failure."""
    *others, last = column.cells[:rows]
    return bool(END_OF_TEST.fullmatch(plain(last))) and not any(END_OF_TEST.fullmatch(plain(cell)) for cell in others)


def _newest_first(columns: list[Column], options: ReadOptions) -> bool:
    clocks = (c for c in columns if c.dated or (c.numeric and c.role in ("time", "failure_time", "failure_number")))
    clock = next(clocks, None)
    return bool(
        clock and options.time_column != "none" and all(clock.cells) and runs_backwards(clock, options, Notes())
    )


def _without_empty_tail(plan: ColumnChoice, notes: Notes) -> ColumnChoice:
    """A sheet often lists weeks that are still to come, and ends in a sum without a label."""
    value, time = plan.value, plan.time
    end = len(value.cells)
    if time and end > 2 and not time.cells[-1] and value.values[-1] in (np.nansum(value.values[:-1]), value.values[-2]):
        notes.leave_out("a total", value.rows[end := end - 1])
    elif plan.meaning == "counts" and end > 5 and value.values[-1] == np.nansum(value.values[:-1]) > 10:
        notes.warn("may_be_total", f"Row {value.rows[-1]} is the sum of those above. If it is a total, set last_row.")
    filled = max((at + 1 for at in range(end) if value.cells[at]), default=end)
    for row in value.rows[filled:end]:
        notes.leave_out("no value yet", row)
    if filled < end:
        notes.warn(
            "empty_rows",
            f"From row {value.rows[filled]} on, {value} is empty; those rows were taken as not yet observed.",
        )
    notes.reading.rows_used = filled
    if filled == len(value.cells):
        return plan
    return replace(plan, value=value.part(np.s_[:filled]), time=time and time.part(np.s_[:filled]))


def _counts(plan: ColumnChoice, efforts: dict[Column, Array], options: ReadOptions, notes: Notes) -> Series:
    values, per_interval = plan.value.numbers(), plan.meaning == "counts"
    with _by_row(plan.value):
        totals = (Series.from_counts(values) if per_interval else Series.from_counts(cumulative=values)).cumulative
    if plan.time:
        axis = time_axis(plan.time, plan.value, options, notes, per_interval=per_interval)
    else:
        axis = TimeAxis(np.arange(1.0, len(values) + 1))
    ends, totals = last_at_each_time(axis.ends, totals)
    if plan.time and len(ends) < len(values):
        row = plan.time.rows[int((np.diff(axis.ends) == 0).argmax()) + 1]
        notes.warn("rows_merged", f"Rows that end at the same time, first at row {row}, were merged into one interval.")
    firsts = np.flatnonzero(np.diff(axis.ends, prepend=-np.inf) > 0)
    covariates = {covariate_name(column): np.add.reduceat(each, firsts) for column, each in efforts.items()}
    with _by_row(plan.time or plan.value):
        return Series.from_counts(
            cumulative=totals, time=ends, time_unit=axis.unit, start=axis.start, covariates=covariates
        )


@contextmanager
def _by_row(column: Column, *, name_column: bool = True) -> Iterator[None]:
    """Say where a refused value stands in the file, not in the list that was made of it."""
    try:
        yield
    except InvalidValue as error:
        place = f", {column}," if name_column else ": a value"
        problem = error.problem.replace("send failures per interval as counts", "correct it, or set meaning=counts")
        problem = problem.replace("send times between failures as gaps", "correct it, or set meaning=gaps")
        raise InvalidInput(f"Row {column.rows[error.index]}{place} {problem}") from None
