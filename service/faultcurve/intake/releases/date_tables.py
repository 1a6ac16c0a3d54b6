"""Finding the versions and their ship dates in a table that may have a title, notes and other columns."""

import re
from collections.abc import Sequence

from faultcurve.core import InvalidInput
from faultcurve.core.releases.tags import names_a_version
from faultcurve.intake.files.cells.dates import is_date
from faultcurve.intake.files.cells.sheet import Row
from faultcurve.intake.normalise import plain
from faultcurve.intake.reading import quoted, some_of

Named = tuple[str | None, str | None]
"""The columns of versions and of dates, where the user has named them."""

VERSION = re.compile(r"(?:\w+ )?version(?: number)?|release(?: name| number)?|tag(?: name)?|milestone|name")
SHIP_DATE = re.compile(
    r"(?:(?:final|stable|actual|public|general) )?"
    r"(?:released?|ship(?:ped|ping)?|ga|published|launch(?:ed)?|availability)"
    r"(?: (?:date|day|on|at))?|date(?: of release| released| shipped)?"
)


def versions_and_dates(rows: list[Row], named: Named) -> list[Row]:
    """Rows of those two cells. A date that is not the ship day is worse than none, so a doubt is an error."""
    dated = [at for at, row in enumerate(rows) if len(row.cells) > 1 and any(map(is_date, row.cells))]
    if not dated:
        raise InvalidInput("No row has a version and a date. Send a column of each, with dates like 2026-03-02.")
    # A title may hold a date too, and is narrower than the table.
    width = sorted(len(rows[at].cells) for at in dated)[len(dated) // 2]
    first = next(at for at in dated if 2 * sum(map(bool, rows[at].cells)) > width or at == dated[-1])
    # A header has no version in it. A row that has is a release with no date, which is an error.
    while first and any(names_a_version(cell) for cell in rows[first - 1].cells) and len(rows[first - 1].cells) > 1:
        first -= 1
    last = max(at for at, row in enumerate(rows) if len(row.cells) > 1)
    header, body = rows[first - 1].cells if first else [], rows[first : last + 1]

    columns = range(max(len(row.cells) for row in body))
    filled = [at for at in columns if 2 * sum(bool(row.cell(at)) for row in body) > len(body)]
    counts = {at: sum(is_date(row.cell(at)) for row in body) for at in filled}
    of_dates = [at for at in filled if 2 * counts[at] > len(body)]
    if len(filled) == 2 and not any(named):
        # A version such as 1.2.10 can pass for a date too, so the second column is the dates if it can be.
        of_dates = [max(reversed(filled), key=counts.__getitem__)]
    date = _column("date_column", named[1], of_dates, header, SHIP_DATE, len(columns))
    others = [at for at in filled if at != date and (at not in of_dates or _is_called(header, at, VERSION))]
    version = _column("version_column", named[0], others, header, VERSION, len(columns))
    return [Row(row.number, [row.cell(version), row.cell(date)]) for row in body]


def _column(
    option: str, given: str | None, likely: Sequence[int], header: list[str], name: re.Pattern[str], count: int
) -> int:
    titles = [header[at] if at < len(header) and header[at] else str(at + 1) for at in range(count)]
    if given:
        found = [at for at, title in enumerate(titles) if given.casefold() in (title.casefold(), str(at + 1))]
        if not found:
            raise InvalidInput(f"{option} is {quoted(given)}, which is no column. There are {some_of(titles)}.")
        return found[0]
    found = list(likely) if len(likely) == 1 else [at for at in likely if _is_called(header, at, name)]
    if len(found) != 1:
        choices = some_of([titles[at] for at in found or likely] or titles)
        raise InvalidInput(f"It is not clear which column has the {option[:-7]}s. Set {option} to one of {choices}.")
    return found[0]


def _is_called(header: list[str], at: int, name: re.Pattern[str]) -> bool:
    return at < len(header) and bool(name.fullmatch(plain(header[at])))
