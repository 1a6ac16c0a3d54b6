"""Asking about a column that is not used, where it could hide an open defect."""

from collections.abc import Iterator

from faultcurve.core import Notice
from faultcurve.core.doubts import OPEN_TARGETS, Doubt
from faultcurve.core.releases.names import is_release
from faultcurve.intake.defects.bug_markers import is_other_work, plain_name
from faultcurve.intake.defects.records import Defect
from faultcurve.intake.defects.states import is_open_by_name, state_of
from faultcurve.intake.files.cells.lists import names_in
from faultcurve.intake.files.cells.sheet import Row
from faultcurve.intake.files.columns.defect_columns import status_columns, unused
from faultcurve.intake.files.columns.defect_tables import DefectTable
from faultcurve.intake.files.columns.guesses import holds_versions
from faultcurve.intake.files.options import ReadOptions
from faultcurve.intake.reading import quoted

Records = list[tuple[Row, Defect]]


def column_doubts(
    table: DefectTable, uses: dict[str, list[int]], records: Records, options: ReadOptions
) -> Iterator[Notice]:
    """`records` has each row with the defect that it is part of. To name a field's columns settles its doubts."""
    versions = {name for _, defect in records for name in (*defect.versions, *defect.fix_versions)}
    closed: Records = []
    others: Records = []
    for row, defect in records:
        if _may_count(defect, options):
            (closed if state_of(defect, options) == "closed" else others).append((row, defect))
    if not options.status_column:
        yield from _of_statuses(table, uses, closed, options)
    if not options.fix_version_column:
        yield from _of_versions(table, uses, others, versions.union(options.affected_version), options)


def _may_count(defect: Defect, options: ReadOptions) -> bool:
    usual_types = options.bugs_only and not options.bug_type
    return not (defect.pull_request or (usual_types and is_other_work(defect.type or "")))


def _of_statuses(
    table: DefectTable, uses: dict[str, list[int]], closed: Records, options: ReadOptions
) -> Iterator[Doubt]:
    named, closed_names = table.positions("status"), set(map(plain_name, options.closed_status))
    main = uses["status"][:1]
    for at in status_columns(table, uses):
        # A tracker's flag or category knows better than the name of its own status.
        if at in main and at in named:
            continue
        open_names = {
            name for name in table.values(at) if is_open_by_name(name) and plain_name(name) not in closed_names
        }
        if rows := [row for row, _ in closed if row.cell(at) in open_names]:
            otherwise = "none" if main in ([], [at]) else _as_option(table, main)
            yield Doubt(
                "statuses_disagree",
                f"Column {quoted(table.names[at])} says that {len(rows):,} of the closed defects are open, such as"
                f" {quoted(rows[0].cell(at))} in row {rows[0].number}. If it is right, set"
                f" status_column={_as_option(table, [at])}. If not, set status_column={otherwise}.",
                OPEN_TARGETS,
            )


def _of_versions(
    table: DefectTable, uses: dict[str, list[int]], not_closed: Records, known: set[str], options: ReadOptions
) -> Iterator[Notice]:
    known, asked = set(filter(is_release, known)), set()
    for at in unused(table, uses):
        if table.names[at] in asked or not holds_versions(table.words[at], table.values(at), known):
            continue
        if not (row := next((row for row, defect in not_closed if _adds_a_version(row.cell(at), defect)), None)):
            continue
        asked.add(table.names[at])
        message = (
            f"Column {quoted(table.names[at])} holds versions and is not used, though row {row.number} is not closed"
            f" and has {quoted(row.cell(at))} there. If that is where a fix is planned, set"
            f" fix_version_column={_as_option(table, [*uses['fix_versions'], at])}. If not, set"
            f" fix_version_column={_as_option(table, uses['fix_versions'])}."
        )
        # The whole product's backlog has every open defect, wherever it is planned.
        by_release = options.affected_version or options.split_by == "affected_version"
        yield Doubt("versions_unused", message, OPEN_TARGETS) if by_release else Notice("versions_unused", message)


def _adds_a_version(cell: str, defect: Defect) -> bool:
    return any(is_release(name) and name not in (*defect.versions, *defect.fix_versions) for name in names_in(cell))


def _as_option(table: DefectTable, positions: list[int]) -> str:
    """By position where the name would not do."""
    names = ((at, table.names[at]) for at in positions)
    usable = (name if 0 < len(name) <= 40 and name.isprintable() else str(at + 1) for at, name in names)
    return ",".join(dict.fromkeys(usable)) or "none"
