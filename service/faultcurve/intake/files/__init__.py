"""The file reader. Its folders are its stages, in this order: containers, cells, tables, columns, series."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from faultcurve.core import InvalidInput, Notice, Series
from faultcurve.core.data.checks import data_warnings
from faultcurve.intake.body import parse_body
from faultcurve.intake.counted import Counted
from faultcurve.intake.declared import Declared
from faultcurve.intake.defects.count import count_defects
from faultcurve.intake.defects.records import SPLIT_OPTIONS, Counting
from faultcurve.intake.defects.split import Splitter
from faultcurve.intake.fields import in_the_future
from faultcurve.intake.file_dates import future_end
from faultcurve.intake.files.cells.sheet import Sheet
from faultcurve.intake.files.columns.column import columns_of, position_of
from faultcurve.intake.files.columns.defect_columns import NAMED_BY
from faultcurve.intake.files.columns.defect_lists import lists_defects
from faultcurve.intake.files.columns.defect_tables import DefectTable, find_defect_table
from faultcurve.intake.files.containers.opening import Container, open_container
from faultcurve.intake.files.options import ReadOptions
from faultcurve.intake.files.series.counts_and_times import read_numbers
from faultcurve.intake.files.series.defect_exports import read_defects
from faultcurve.intake.files.series.parts import read_parts
from faultcurve.intake.files.tables.finding import NoTable, find_table
from faultcurve.intake.files.tables.groups import GROUP_OPTIONS, one_group
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import Notes, Reading, quoted

EXPORT_CAPS = {
    30: "gh",
    100: "one page of an API",
    500: "Redmine",
    1000: "Jira, and searches in gh",
    10_000: "Jira and Bugzilla",
}


@np.errstate(all="ignore")
def read_file(
    content: bytes,
    options: ReadOptions | None = None,
    limits: Limits | None = None,
    declared: Declared | None = None,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Counted:
    """Read failure data from a file of any supported kind, or raise InvalidInput with the cause, place and fix."""
    options, limits, declared = options or ReadOptions(), limits or Limits(), declared or Declared()
    limits.check(
        "upload_bytes", len(content), "bytes", "Export fewer columns: a defect needs only its id, type and dates."
    )
    container = open_container(content, options, limits)
    if declared.scope and not options.scope and not (container.body and container.body.get("scope")):
        options = options.model_copy(update={"scope": declared.scope})
    upload = _read_container(container, options, limits, declared, on_progress)
    limits.check_points(len(upload.series))
    series = _with_axis_options(upload.series, options)
    warnings = list(dict.fromkeys([*upload.warnings, *data_warnings(series)]))
    splitter = Splitter(options)
    parts = {
        value: replace(_with_axis_options(part, options), scope=splitter.scope(value, series.scope))
        for value, part in upload.parts.items()
    }
    assumed = upload.scope_assumed and not options.scope
    upload = replace(upload, series=series, warnings=warnings, scope_assumed=assumed, parts=parts)
    upload.warn(*future_end(series))
    return upload


def _read_container(
    container: Container, options: ReadOptions, limits: Limits, declared: Declared, on_progress: Callable[[float], None]
) -> Counted:
    if container.names:
        return _read_first_sheet(container, options, limits, declared, on_progress)
    _refuse_options(options, {"sheet"}, "a file without sheets")
    if container.body is not None:
        own = {"encoding", "time_unit", "start", "end", "scope"}
        _refuse_options(options, set(ReadOptions.model_fields) - own, "a dataset body")
        body = parse_body(container.body)
        return Counted(body.series(), scope_assumed=not body.scope)
    upload = _read_sheet(
        container.sheet(""), Notes(container.reading, on_progress=on_progress), options, limits, declared
    )
    upload.warn(*container.warnings)
    return upload


def _read_first_sheet(
    book: Container, options: ReadOptions, limits: Limits, declared: Declared, on_progress: Callable[[float], None]
) -> Counted:
    names = book.names
    if options.sheet:
        names = [names[position_of(options.sheet, list(enumerate(names, 1)), "sheet") - 1]]
    for name in names:
        others = [other for other in book.names if other != name]
        reading = Reading(book.reading.format, book.reading.encoding, sheet=name, other_sheets=others)
        try:
            upload = _read_sheet(book.sheet(name), Notes(reading, on_progress=on_progress), options, limits, declared)
        except InvalidInput as error:
            if isinstance(error, NoTable) and not options.sheet:
                continue
            choice = (
                f" The other sheets, to choose with sheet: {', '.join(map(quoted, others[:20]))}." if others else ""
            )
            error.args = (f"Sheet {quoted(name)}: {error}{choice}",)
            raise
        if others and not options.sheet:
            message = f"Read sheet {quoted(name)}, not {', '.join(map(quoted, others[:20]))}. Choose with sheet."
            upload.warn(Notice("other_sheets", message))
        return upload
    raise InvalidInput("No sheet of the workbook holds rows of numbers or dates.")


def _read_sheet(sheet: Sheet, notes: Notes, options: ReadOptions, limits: Limits, declared: Declared) -> Counted:
    reading = notes.reading
    rows = [row for row in sheet.rows if row.number <= (options.last_row or row.number)]
    for row in sheet.rows[len(rows) :]:
        notes.leave_out("after last_row", row.number)
    may_be_defects = options.meaning == "defects" or not (options.meaning or options.value_column or options.table)
    if defects := find_defect_table(rows, options) if may_be_defects else None:
        for row in rows[: len(rows) - len(defects.rows) - 1]:
            notes.leave_out("a title, note or footer", row.number)
        return _count_defects(defects, options, notes, limits, declared)
    table = find_table(rows, options, notes)
    columns = columns_of(table, options, notes, typed=sheet.typed)
    if options.meaning == "defects" or (not options.given & {"meaning", "value_column"} and lists_defects(columns)):
        if options.meaning != "defects":
            notes.warn(
                "rows_as_defects",
                "There are dates but no counts, so each row was read as one defect.",
            )
        defects = DefectTable(table.names, reading.header_row, table.rows)
        return _count_defects(defects, options, notes, limits, declared)
    for_defects = {*Counting.model_fields, "id_column", *NAMED_BY.values()} - {"scope", *SPLIT_OPTIONS, *GROUP_OPTIONS}
    _refuse_options(options, for_defects, "counts or failure times, only to a list of defects")
    if options.split_by:
        return read_parts(table, options, notes, limits, typed=sheet.typed)
    narrowed, options = one_group(table, options, notes)
    columns = columns if narrowed is table else columns_of(narrowed, options, notes, typed=sheet.typed)
    return Counted(read_numbers(narrowed, columns, options, notes), notes.warnings, reading)


def _count_defects(
    table: DefectTable, options: ReadOptions, notes: Notes, limits: Limits, declared: Declared
) -> Counted:
    _refuse_options(
        options,
        {"time_unit", "start", "end", "time_meaning", "value_column", "covariate_columns"},
        "a list of defects, which takes period, since and until",
    )
    defects = read_defects(table, options, notes)
    cap = EXPORT_CAPS.get(len(defects))
    if cap and (len(defects) > 100 or notes.reading.format == "json"):
        notes.warn(
            "export_cap",
            f"There are exactly {len(defects):,} records, the usual export limit of {cap}. Check for missing ones.",
        )
    if early := next((defect for defect in defects if in_the_future(defect.created)), None):
        notes.warn(
            "future_dates", f"Row {early.row} is dated in the future, {early.created:%Y-%m-%d}. Check the dates."
        )
    return replace(
        count_defects(
            defects,
            options,
            notes,
            limits,
            declared.ship_dates,
            declared.vocabulary,
            tag_rules=declared.tag_rules,
        ),
        defects=defects,
    )


def _with_axis_options(series: Series, options: ReadOptions) -> Series:
    if options.end is not None:
        if series.kind == "counts":
            raise InvalidInput(
                "end applies to gaps and failure times, but the file holds counts. Add rows of 0 instead."
            )
        longer = Series.from_times(series.failure_times, end=options.end)
        series = replace(series, time=longer.time, cumulative=longer.cumulative)
    return replace(series, **options.model_dump(include={"time_unit", "start", "scope"}, exclude_none=True))


def _refuse_options(options: ReadOptions, names: set[str], what: str) -> None:
    if misplaced := options.given & names:
        raise InvalidInput(f"{' and '.join(sorted(misplaced))} cannot apply to {what}. Leave it out.")


__all__ = ["ReadOptions", "read_file"]
