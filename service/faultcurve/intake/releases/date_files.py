"""Reading ship dates from a JSON object, or from a table of versions and dates."""

import json
from contextlib import suppress
from datetime import date

from faultcurve.core import InvalidInput
from faultcurve.core.releases.names import is_release
from faultcurve.intake.files.cells.sheet import Row
from faultcurve.intake.files.columns.column import Column
from faultcurve.intake.files.containers.opening import open_container
from faultcurve.intake.files.options import ReadOptions
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import DateOrder, Notes, quoted
from faultcurve.intake.releases.date_tables import Named, versions_and_dates

MOST_DATES, LONGEST_NAME = 20_000, 200
FORM = 'Send a column of versions and one of dates, or JSON like {"1.4": "2026-03-02"}.'


def read_ship_dates(
    date_order: DateOrder | None, content: bytes, limits: Limits, columns: Named = (None, None)
) -> dict[str, date]:
    options = ReadOptions(date_order=date_order)
    pairs = _object_rows(content)
    rows = versions_and_dates(_sheet_rows(content, options, limits), columns) if pairs is None else pairs
    if len(rows) > MOST_DATES:
        raise InvalidInput(f"There are more than {MOST_DATES:,} dates, which is the limit. Leave out the oldest.")
    if not rows:
        return {}
    dates = Column(2, "date", [row.cell(1) for row in rows], [row.number for row in rows], "point", None)
    found: dict[str, date] = {}
    for row, moment in zip(rows, dates.dates(options, (), Notes()), strict=True):
        place, name = f"{'Row' if pairs is None else 'Entry'} {row.number}", row.cell(0)
        if not (name.isprintable() and len(name) <= LONGEST_NAME and is_release(name)):
            raise InvalidInput(f"{place} has {quoted(name)}, which is not the name of a release. {FORM}")
        if not (moment and 1900 <= moment.year <= 2999):
            raise InvalidInput(
                f"{place} has no likely date for {quoted(name)}. Give one like 2026-03-02, or leave it out."
            )
        if found.setdefault(name, moment.date()) != moment.date():
            raise InvalidInput(f"{place} gives {quoted(name)} a second date. Keep one.")
    return found


def _object_rows(content: bytes) -> list[Row] | None:
    with suppress(ValueError, RecursionError):
        if isinstance(pairs := json.loads(content, object_pairs_hook=tuple), tuple):
            # A number would pass for a spreadsheet's date.
            cells = ([name, value if isinstance(value, str) else ""] for name, value in pairs)
            return [Row(number, each) for number, each in enumerate(cells, 1)]
    return None


def _sheet_rows(content: bytes, options: ReadOptions, limits: Limits) -> list[Row]:
    container = open_container(content, options, limits)
    return container.sheet(container.names[0] if container.names else "").rows
