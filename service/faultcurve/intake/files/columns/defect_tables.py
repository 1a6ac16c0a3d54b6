"""Finding a table with one row per defect."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from faultcurve.intake.files.cells.column_names import (
    CODES,
    CREATION,
    FAILURE,
    FIELDS,
    NAMESPACE,
    field_words,
    is_longer_name,
    role_of,
)
from faultcurve.intake.files.cells.dates import is_date
from faultcurve.intake.files.cells.sheet import Row
from faultcurve.intake.files.cells.values import is_blank
from faultcurve.intake.files.columns.column import Column
from faultcurve.intake.files.options import ReadOptions
from faultcurve.intake.normalise import plain
from faultcurve.intake.tracker_words import words_for

HEADER_SEARCH, SAMPLE, MOST_VALUES = 40, 50, 500
# Only a list of defects has columns like these.
TELLING = frozenset({"title", "status", "resolution", "type", "labels", "severities"})


@dataclass(frozen=True)
class DefectTable:
    names: list[str]
    header_row: int | None
    rows: list[Row]

    @cached_property
    def words(self) -> list[str]:
        return list(map(field_words, self.names))

    def positions(self, field: str, *, longer: bool = True) -> list[int]:
        """The columns of a field, best name first. Jira repeats a column once for each value."""
        known, names = FIELDS[field], self.words
        found = sorted((at for at, name in enumerate(names) if name in known), key=lambda at: known.index(names[at]))
        return found + [
            at for at, name in enumerate(names) if longer and name not in known and is_longer_name(name, field)
        ]

    def values(self, position: int) -> Counter[str]:
        """How often each value comes, blanks aside. Empty for a column of ids, dates or prose, which has too many."""
        if position not in self._values:
            found = Counter[str]()
            for start in range(0, len(self.rows), 2 * MOST_VALUES):
                found.update(row.cell(position) for row in self.rows[start : start + 2 * MOST_VALUES])
                if len(found) > MOST_VALUES:
                    found.clear()
                    break
            self._values[position] = Counter({cell: count for cell, count in found.items() if not is_blank(cell)})
        return self._values[position]

    @cached_property
    def _values(self) -> dict[int, Counter[str]]:
        return {}

    def column(self, position: int) -> Column:
        cells, numbers = [row.cell(position) for row in self.rows], [row.number for row in self.rows]
        return Column(position + 1, self.names[position], cells, numbers, "point", None)

    def sample(self, position: int) -> Column:
        return replace(self, rows=self.rows[:SAMPLE]).column(position)


def find_defect_table(rows: list[Row], options: ReadOptions) -> DefectTable | None:
    """A table whose header is that of a tracker's export, unless it has a column of failure counts."""
    for at, row in enumerate(rows[:HEADER_SEARCH]):
        if options.header_row not in (None, row.number) or any(map(is_date, row.cells)):
            continue
        table = DefectTable(row.cells, row.number, rows[at + 1 : at + 1 + SAMPLE])
        fields = {field for field in FIELDS if table.positions(field)}
        # Beside a plain "Date", a column called Number or Bug counts failures. In an export it is the id.
        ids = table.positions("id") if fields & TELLING or re.search("creat|open", " ".join(row.cells), re.I) else []
        counts = (
            at for at, name in enumerate(row.cells) if role_of(name) in ("count", "cumulative", "gap") and at not in ids
        )
        # Beside an id and a creation date, a bare "count" is of events, votes or comments on the one defect.
        names = [plain(NAMESPACE.sub("", cell)) for cell in row.cells]
        grouped = any(name.startswith("first ") and name in FIELDS["created"] for name in names)
        records = "id" in fields and any(names[at] in CREATION for at in table.positions("created"))
        counted = not grouped and any(
            (column := table.sample(at)).numeric and not column.dated
            for at in counts
            if not (records and fields & TELLING) or FAILURE.search(names[at]) or names[at] in CODES
        )
        # In many languages the word for an id also numbers the rows of any table.
        identified = records or any(names[at] not in words_for("id") for at in table.positions("id"))
        telling = len(fields & TELLING) + (identified and "created" in fields) + grouped
        if telling >= (3 if counted else 1 if "created" in fields else 2) and len(row.cells) > 1:
            return replace(table, rows=rows[at + 1 :])
    return None
