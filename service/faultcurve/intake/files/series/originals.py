"""Which defect each row of an export says that it duplicates."""

import re

from faultcurve.intake.files.cells.lists import names_in
from faultcurve.intake.files.cells.sheet import Row
from faultcurve.intake.files.cells.values import is_blank
from faultcurve.intake.files.columns.defect_tables import DefectTable
from faultcurve.intake.normalise import plain
from faultcurve.intake.tracker_words import words_for

RELATION = re.compile(r"([^,#]{1,100})#(\d+)")
# A key, or else a number, in text such as "Bug 12" or at the end of an address.
REFERENCE = re.compile(r"\b[A-Z][A-Z0-9_]{0,30}-\d+|\d+(?=/?$)|(?<=#)\d+")


def read_originals(table: DefectTable, uses: dict[str, list[int]], ids: list[str]) -> list[str | None]:
    """For each row: the original's id, or where the file lacks that record, what the row calls it."""
    has_column = uses["duplicate_of"] or uses["duplicate_link"] or uses["relations"]
    references = [_reference(row, uses) for row in table.rows] if has_column else []
    if not any(references):
        return [None] * len(table.rows)
    # In GitLab's JSON, `self` is the address that its duplicates give.
    naming = [*uses["key"], *uses["url"], *(at for at, name in enumerate(table.words) if name == "self")]
    known: dict[str, str] = {}
    for own_id in ids:
        known.setdefault(_alike(own_id), own_id)
    for at in naming:
        for row, own_id in zip(table.rows, ids, strict=True):
            known.setdefault(_alike(row.cell(at)), own_id)
    originals = (_original(reference, known) if reference else None for reference in references)
    return [None if original == own_id else original for original, own_id in zip(originals, ids, strict=True)]


def _reference(row: Row, uses: dict[str, list[int]]) -> str | None:
    cells = (row.cell(at)[:1000] for at in (*uses["duplicate_of"], *uses["duplicate_link"]))
    named = (name for cell in cells if not is_blank(cell) for name in names_in(cell))
    related = (
        number
        for at in uses["relations"]
        for kind, number in RELATION.findall(row.cell(at)[:10_000])
        if plain(kind) in ("is duplicate of", "duplicates") or plain(kind) in words_for("duplicate_of")
    )
    return next(named, None) or next(related, None)


def _original(reference: str, known: dict[str, str]) -> str | None:
    if found := known.get(_alike(reference)):
        return found
    # The number may be another project's.
    if "/api/v4/projects/" in reference:
        return reference[:200]
    named = REFERENCE.search(reference.removesuffix(".0"))
    return known.get(_alike(named[0]), named[0][:200]) if named else None


def _alike(name: str) -> str:
    """MantisBT pads its ids with zeros, and a spreadsheet may add a decimal."""
    return name.casefold().removesuffix(".0").lstrip("#0") or name
