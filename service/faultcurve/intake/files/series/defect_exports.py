"""Reading a table with one row per defect: a tracker's export, or any list with creation dates."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import chain

from faultcurve.core import InvalidInput
from faultcurve.core.backlog.defects import Names
from faultcurve.core.backlog.severities import is_alarming, is_severity_label
from faultcurve.core.doubts import OPEN_TARGETS, Doubt
from faultcurve.intake.defects.backlogs import OPEN_ROWS_LEFT_OUT, UNDATED_ROWS
from faultcurve.intake.defects.bug_markers import plain_name
from faultcurve.intake.defects.records import Defect, web_address
from faultcurve.intake.defects.states import is_open_by_name
from faultcurve.intake.files.cells.column_names import is_other_date
from faultcurve.intake.files.cells.dates import is_date
from faultcurve.intake.files.cells.lists import list_reader, names_in
from faultcurve.intake.files.cells.sheet import Row
from faultcurve.intake.files.cells.values import YES
from faultcurve.intake.files.columns.defect_columns import column_uses, unused
from faultcurve.intake.files.columns.defect_tables import DefectTable
from faultcurve.intake.files.options import ReadOptions
from faultcurve.intake.files.series.closings import RowClosing, read_closings
from faultcurve.intake.files.series.identities import read_ids
from faultcurve.intake.files.series.originals import read_originals
from faultcurve.intake.files.series.unused_columns import column_doubts
from faultcurve.intake.normalise import plain
from faultcurve.intake.reading import ColumnUse, Notes, quoted

LISTS = ("severities", "versions", "components", "labels", "fix_versions")
NOTHING = frozenset({"", "0", "false", "no", "none", "null", "nan", "---", "--"})
PASSED, FAILED = {"pass", "passed"}, {"fail", "failed", "failure", "error"}
PULL_REQUEST = re.compile(r"/(?:pulls?|merge_requests)/(\d+)$")


def read_defects(table: DefectTable, options: ReadOptions, notes: Notes) -> list[Defect]:
    """One defect for each id. Rows that repeat an id add their labels, versions and components to it."""
    if not table.rows:
        raise InvalidInput(
            "This list of defects has a header, but no rows. Check the search that it was exported from."
        )
    notes.on_progress(0.1)
    uses = column_uses(table, options, notes)
    used = {at: field for field, positions in uses.items() if field not in ("key", "project") for at in positions}
    notes.reading.meaning, notes.reading.header_row = "defects", table.header_row or None
    notes.reading.columns = [ColumnUse(at + 1, name[:200], used.get(at)) for at, name in enumerate(table.names)]

    table = replace(table, rows=list(_record_rows(table, uses, notes)))
    results = {plain(row.cell(at)) for at in uses["result"][:1] for row in table.rows}
    if not (results & PASSED or results & FAILED):
        uses["result"] = []
    other_dates = [at for at, name in enumerate(table.names) if is_other_date(name)]
    neighbours = [row.cell(at) for at in other_dates[:10] for row in table.rows]
    lists = zip(*(_listed(table, uses[field], versions="versions" in field) for field in LISTS), strict=True)
    defects: dict[str, Defect] = {}
    repeats = 0
    creations = table.column(uses["created"][0]).dates(options, neighbours, notes)
    ids, closings = read_ids(table, uses, notes), read_closings(table, uses, notes)
    originals = read_originals(table, uses, ids)
    # Labels stand in for severities, and a column that is only likely to hold those must not silence them.
    graded_by_labels = not (options.severity_column or table.positions("severities", longer=False))
    # A column such as Release Blocker marks its rows as a label does.
    flags = [at for at in unused(table, uses) if is_alarming(table.names[at])]
    rows = notes.stepping(table.rows, 0.3, 0.55)
    read = zip(rows, ids, creations, closings, originals, lists, strict=True)
    for row, own_id, created, closing, original, names in read:
        assert created
        for defect in _defects_in(row, own_id, created, closing, original, names, uses, notes):
            if graded_by_labels and defect.severities and defect.labels:
                defect = replace(defect, severities=(*defect.severities, *filter(is_severity_label, defect.labels)))
            if marks := [table.names[at] for at in flags if row.cell(at).casefold() in YES]:
                defect = replace(defect, labels=(*defect.labels, *marks))
            if earlier := defects.get(defect.id):
                notes.leave_out("repeats an id", row.number)
                defect, repeats = _merged(earlier, defect), repeats + 1
            defects[defect.id] = defect
    if repeats > len(defects) and uses["id"] and not (options.id_column or uses["defects"]):
        notes.warn(
            "most_left_out",
            f"{repeats:,} rows repeat an id in column {quoted(table.names[uses['id'][0]])}, and each id counts once."
            " To count every row, set id_column=none.",
        )
    if uses["result"] and 2 * len(defects) < len(table.rows):
        notes.warn("most_left_out", f"The rows are test results, of which only the {len(defects):,} failed count.")
    if uses["result"] and uses["status"] and uses["severities"] and not uses["defects"]:
        notes.warnings += _open_without_a_failure(table, uses)
    if not uses["defects"]:
        records = [(row, defects[each]) for row, each in zip(table.rows, ids, strict=True) if each in defects]
        notes.warnings += column_doubts(table, uses, records, options)
    return list(defects.values())


def _listed(table: DefectTable, positions: list[int], *, versions: bool) -> list[Names]:
    """For each row, the names in those columns."""
    columns = [table.column(at).cells for at in positions]
    names = list_reader(chain(*columns), versions=versions)
    rows = list(zip(*columns, strict=True)) or [()] * len(table.rows)
    joined = {cells: tuple(name for cell in cells for name in names[cell]) for cells in set(rows)}
    return [joined[cells] for cells in rows]


def _open_without_a_failure(table: DefectTable, uses: dict[str, list[int]]) -> Iterator[Doubt]:
    """A list of defects may have a column for the result of their retest."""
    result, status = uses["result"][0], uses["status"][0]
    rows = [
        row.number
        for row in table.rows
        if plain(row.cell(result)) not in FAILED
        and is_open_by_name(row.cell(status))
        and any(map(row.cell, uses["severities"]))
    ]
    if rows:
        yield Doubt(
            OPEN_ROWS_LEFT_OUT,
            f"Rows that are open and have a severity were left out, as their {quoted(table.names[result])} is no"
            f" failure: {len(rows):,}, from row {rows[0]}. If they are defects, remove that column.",
            OPEN_TARGETS,
        )


def _record_rows(table: DefectTable, uses: dict[str, list[int]], notes: Notes) -> Iterator[Row]:
    [created], undated = uses["created"], []
    for row in table.rows:
        if row.cells == table.names:
            notes.leave_out("a repeated header", row.number)
        elif (
            not any(map(str.isdigit, row.cell(created)))
            and (row.cell(created) or sum(map(bool, row.cells)) <= 2)
            and _is_note(row, table)
        ):
            notes.leave_out("a title, note or footer", row.number)
            undated += [row.number] if any(is_open_by_name(row.cell(at)) for at in uses["status"]) else []
        elif not row.cell(created):
            notes.leave_out("no creation date", row.number)
            undated.append(row.number)
        elif row.cells[0].casefold().startswith("total") and not is_date(row.cell(created)):
            notes.leave_out("a total", row.number)
        else:
            yield row
    if undated and not uses["defects"]:
        message = f"{len(undated)} rows have no creation date and were left out, first row {undated[0]}."
        notes.warnings.append(Doubt(UNDATED_ROWS, f"{message} Give each its date, or remove it.", OPEN_TARGETS))


def _is_note(row: Row, table: DefectTable) -> bool:
    """Text with no date in it is a note at either end of the table. In the middle, it may be a damaged record."""
    at_an_end = row.number <= table.rows[0].number or row.number >= table.rows[-3:][0].number
    return at_an_end and (sum(map(bool, row.cells)) <= 2 or row is table.rows[0]) and not row.cells[0].isdigit()


def _defects_in(
    row: Row,
    own_id: str,
    created: datetime,
    closing: RowClosing,
    original: str | None,
    names: tuple[Names, ...],
    uses: dict[str, list[int]],
    notes: Notes,
) -> Iterator[Defect]:
    def first(field: str) -> str | None:
        for at in uses[field]:
            if (cell := row.cell(at)).casefold() not in NOTHING:
                return cell
        return None

    severities, versions, components, labels, fix_versions = names
    if uses["defects"]:
        if not (keys := names_in(first("defects") or "")):
            notes.leave_out("a test result with no defect", row.number)
        yield from (
            Defect(key, created, "bug", None, None, severities, versions, components, row=row.number) for key in keys
        )
        return
    if uses["result"] and plain(first("result") or "") not in FAILED:
        notes.leave_out("a test that did not fail", row.number)
        return
    yield Defect(
        id=own_id,
        created=created,
        type=first("type"),
        status=first("status"),
        resolution="duplicate" if first("duplicate_of") else first("resolution"),
        severities=severities,
        versions=versions,
        components=components,
        labels=labels,
        pull_request=_is_a_pull_request(first, graded=bool(severities)),
        moved=bool(first("moved")),
        row=row.number,
        is_open=closing.is_open,
        closed=closing.closed,
        closing_inferred=closing.closing_inferred,
        duplicate_of=original,
        fix_versions=fix_versions,
        key=(first("key") or "")[:200] or None,
        url=web_address(first("url")),
        title=(first("title") or "")[:200] or None if "title" in uses else None,
    )


def _is_a_pull_request(first: Callable[[str], str | None], *, graded: bool) -> bool:
    """A defect may link to the pull request that fixes it."""
    kind = plain_name(first("type") or "")
    if kind in ("pr", "pull request"):
        return True
    link = PULL_REQUEST.search(first("pull_request") or first("url") or "")
    if link and (own := {name.lstrip("#") for name in (first("key"), first("id")) if name}):
        return link[1] in own
    return bool(link or first("pull_request")) and not (kind or graded)


def _merged(earlier: Defect, later: Defect) -> Defect:
    lists = {field: tuple(dict.fromkeys(getattr(earlier, field) + getattr(later, field)))[:200] for field in LISTS}
    created, resolution = min(earlier.created, later.created), earlier.resolution or later.resolution
    if _doubt(later) >= _doubt(earlier):
        earlier = replace(
            earlier,
            status=later.status or earlier.status,
            is_open=later.is_open,
            closed=later.closed,
            closing_inferred=later.closing_inferred,
        )
    earlier = replace(earlier, duplicate_of=earlier.duplicate_of or later.duplicate_of)
    return replace(earlier, created=created, resolution=resolution, type=earlier.type or later.type, **lists)  # type: ignore[arg-type]


def _doubt(defect: Defect) -> int:
    """Of rows that disagree, the one that is furthest from closed holds."""
    if defect.is_open is None:
        return 4 if defect.status else 0
    if defect.is_open:
        return 5
    if not defect.closing_inferred:
        return 2
    # An inference adds nothing to the tracker's word, unless it goes against a status that cannot be read.
    return 3 if defect.status and is_open_by_name(defect.status) is None else 1
