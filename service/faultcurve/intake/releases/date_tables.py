"""Finding the versions and their ship dates in a table that may have a title, notes and other columns."""

import re
from collections.abc import Sequence

from faultcurve.core import InvalidInput
from faultcurve.core.releases.tags import names_a_version
from faultcurve.intake.files.cells.dates import is_date, number_to_date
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
NUMBER = re.compile(r"\d{5,13}(?:\.\d+)?", re.ASCII)


def versions_and_dates(rows: list[Row], named: Named) -> list[Row]:
    """Rows of those two cells. A date that is not the ship day is worse than none, so a doubt is an error."""
    header, body = _table(rows)
    columns = range(max(len(header), *(len(row.cells) for row in body)))
    titles = [header[at] if at < len(header) and header[at] else str(at + 1) for at in columns]
    filled = [at for at in columns if 2 * sum(bool(row.cell(at)) for row in body) > len(body)]
    days = [sum(_is_day(row.cell(at)) for row in body) for at in columns]

    date = _column("date_column", named[1], _date_columns(titles, days, bool(header)), titles)
    others = [at for at in filled if at != date]
    likely = _called(VERSION, titles, others) or [at for at in others if 2 * days[at] <= len(body)] or others
    version = _column("version_column", named[0], (likely, len(likely) == 1), titles)
    return [Row(row.number, [row.cell(version), row.cell(date)]) for row in body]


def _table(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """The header, and the rows of releases. One with no date stays among them, to be refused."""
    dated = [at for at, row in enumerate(rows) if len(row.cells) > 1 and any(map(_is_day, row.cells))]
    if not dated:
        raise InvalidInput("No row has a version and a date. Send a column of each, with dates like 2026-03-02.")
    # A title may hold a date too. It is narrower than the table, or has no other number.
    width = sorted(len(rows[at].cells) for at in dated)[len(dated) // 2]
    wide = [at for at in dated if 2 * sum(map(bool, rows[at].cells)) > width] or dated
    numbered = next((at for at in wide if sum(map(_has_digit, rows[at].cells)) > 1), wide[0])
    first = next((at + 1 for at in reversed(range(numbered)) if _is_header(rows[at])), wide[0])
    while first and any(map(_is_version, rows[first - 1].cells)):
        first -= 1
    last = max(at for at, row in enumerate(rows) if len(row.cells) > 1 or any(map(_is_version, row.cells)))
    return rows[first - 1].cells if first and len(rows[first - 1].cells) > 1 else [], rows[first : last + 1]


def _date_columns(titles: list[str], days: list[int], has_header: bool) -> tuple[list[int], bool]:
    """Those that it may be, and whether the first is sure. One that is called so wins, however empty it is."""
    columns = range(len(titles))
    with_days = [at for at in columns if days[at]]
    # "Release" may head either.
    called = _called(SHIP_DATE, titles, columns)
    plainly = [at for at in called if not _called(VERSION, titles, [at])]
    if likely := [at for at in plainly if days[at]] or plainly:
        return likely, len(likely) == 1
    if len(titles) == 2:
        # A version such as 1.2.10 can pass for a date too, so the second column is the dates if it can be.
        return [max((1, 0), key=days.__getitem__)], True
    if len(likely := [at for at in called if days[at]]) == 1 and len(_called(VERSION, titles, columns)) > 1:
        return likely, True
    return with_days, len(with_days) == 1 and not has_header


def _column(option: str, given: str | None, guess: tuple[list[int], bool], titles: list[str]) -> int:
    if given:
        found = [at for at, title in enumerate(titles) if given.casefold() in (title.casefold(), str(at + 1))]
        if not found:
            raise InvalidInput(f"{option} is {quoted(given)}, which is no column. There are {some_of(titles)}.")
        return found[0]
    likely, is_sure = guess
    if not is_sure:
        choices = some_of([titles[at] for at in likely] or titles)
        what = "ship dates" if option == "date_column" else "versions"
        raise InvalidInput(f"It is not clear which column has the {what}. Set {option} to one of {choices}.")
    return likely[0]


def _called(name: re.Pattern[str], titles: list[str], columns: Sequence[int]) -> list[int]:
    return [at for at in columns if name.fullmatch(plain(titles[at]))]


def _is_header(row: Row) -> bool:
    known = any(name.fullmatch(plain(cell)) for cell in row.cells for name in (VERSION, SHIP_DATE))
    return known and len(row.cells) > 1 and not any(_is_day(cell) or _is_version(cell) for cell in row.cells)


def _is_day(cell: str) -> bool:
    return is_date(cell) or bool(NUMBER.fullmatch(cell) and number_to_date(float(cell)))


def _is_version(cell: str) -> bool:
    """Not a year, nor a title with a version in it."""
    return " " not in cell and (names_a_version(cell) or (cell.isdigit() and len(cell) < 4))


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))
