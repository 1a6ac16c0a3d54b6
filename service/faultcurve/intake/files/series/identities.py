"""Which rows of an export are one defect. Projects that number their own issues share those numbers."""

import re
from collections.abc import Hashable

from faultcurve.intake.files.cells.column_names import FIELDS, SIGHTINGS
from faultcurve.intake.files.cells.sheet import Row
from faultcurve.intake.files.columns.defect_tables import DefectTable
from faultcurve.intake.reading import Notes, quoted

WITH_A_ROW = re.compile(r"row \d+|(?P<number>.*) \(row \d+\)")


def read_ids(table: DefectTable, uses: dict[str, list[int]], notes: Notes) -> list[str]:
    """For each row. Another defect with a number that is taken gets its row after it."""
    given = [_cell(row, uses["id"]) or f"row {row.number}" for row in table.rows]
    if len(set(given)) == len(given):
        return given
    titles, date = table.positions("title")[:1], table.words[uses["created"][0]]
    is_creation = date in FIELDS["created"] and date not in (*SIGHTINGS, "failure date")
    known: dict[tuple[str, Hashable], str] = {}
    numbers, ids = set(), []
    for row, number in zip(table.rows, given, strict=True):
        address = _cell(row, uses["url"]).partition("#")[0].rstrip("/")
        place = address if address.endswith(f"/{number}") else _cell(row, uses["project"])
        # A defect is created once, but may be seen on many dates.
        created = _cell(row, uses["created"]) if is_creation else None
        marks = [(number, mark) for mark in _marks(place, created, _cell(row, titles))]
        own = next((known[mark] for mark in marks if mark in known), None)
        ids.append(own or (f"{number} (row {row.number})" if number in numbers else number))
        known |= dict.fromkeys(marks, ids[-1])
        numbers.add(number)
    if others := [each for each in dict.fromkeys(ids) if each not in numbers]:
        notes.warn(
            "shared_ids",
            f"{len(others):,} records have the number of another, such as {quoted(others[0])}, but another project,"
            " address or time of creation. Each counts.",
        )
    return ids


def is_row_number(record_id: str) -> bool:
    """Whether it was made here, for want of an id of the record's own."""
    return bool(WITH_A_ROW.fullmatch(record_id))


def number_in_the_file(record_id: str) -> str:
    """Without what was added here, which depends on the order of the rows.

    >>> number_in_the_file("A-1"), number_in_the_file("A-1 (row 7)"), number_in_the_file("row 7")
    ('A-1', 'A-1', '')
    """
    match = WITH_A_ROW.fullmatch(record_id)
    return (match["number"] or "") if match else record_id


def _marks(place: str, created: str | None, title: str) -> list[Hashable]:
    """Rows with one number are one defect if they share any of these: a renaming or a move changes only one thing."""
    if created is None:
        return [place]
    if title:
        return [("moved", created, title), ("renamed", place, created), ("edited", place, title)]
    # With no title to tell by, two projects may each have made a number 7 on one day, but not in one minute.
    return [created if ":" in created else (place, created)]


def _cell(row: Row, positions: list[int]) -> str:
    return row.cell(positions[0]) if positions else ""
