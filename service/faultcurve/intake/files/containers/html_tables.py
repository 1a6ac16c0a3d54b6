"""From the tables of a web page to rows. Several trackers give one the name of an Excel file."""

from selectolax.lexbor import LexborHTMLParser, LexborNode

from faultcurve.core import InvalidInput
from faultcurve.intake.files.cells.sheet import Row, Sheet, make_row
from faultcurve.intake.limits import Limits, TooLarge

LINE_BREAKS = frozenset({"br", "li", "p", "div", "tr"})
CELLS_OF_ANY_PAGE = 100_000


def html_sheets(text: str, limits: Limits) -> dict[str, Sheet]:
    """Largest first. Tables with one header are one list that the page has broken up."""
    limits.check("cells", text.count("<"), "HTML tags", "Export fewer columns, or as CSV.")
    page = LexborHTMLParser(text)
    page.strip_tags(["script", "style"])
    tables: dict[tuple[str, ...], list[Row]] = {}
    # A cell that is written out takes several characters, so only spans can make more cells than this.
    room = max(len(text), CELLS_OF_ANY_PAGE)
    for table in page.css("table"):
        rows, room = _rows(table, limits, room)
        if rows:
            joined = tables.setdefault(tuple(rows[0].cells), [])
            joined += [Row(number, row.cells) for number, row in enumerate(rows[bool(joined) :], len(joined) + 1)]
    if not tables:
        raise InvalidInput("The file is an HTML page without a table. Is it a sign-in page? Export the data as CSV.")
    sheets = sorted(enumerate(tables.values(), 1), key=lambda pair: -len(pair[1]) * len(pair[1][-1].cells))
    # The small ones are the page's layout.
    data = [pair for pair in sheets if len(pair[1]) > 2 and max(len(row.cells) for row in pair[1]) > 1]
    return {f"table {number}": Sheet(rows) for number, rows in data or sheets[:1]}


def _rows(table: LexborNode, limits: Limits, room: int) -> tuple[list[Row], int]:
    """With the room for cells that is left."""
    rows: list[Row] = []
    # By position, how many more rows a cell from above covers.
    covered: dict[int, int] = {}
    for line in (line for section in table.iter() for line in section.iter() if line.tag == "tr"):
        cells: list[str] = []
        for cell in (cell for cell in line.iter() if cell.tag in ("td", "th")):
            while covered.get(len(cells)):
                cells.append("")
            across, down = _span(cell, "colspan"), _span(cell, "rowspan")
            limits.check_table(len(rows) + 1, len(cells) + across)
            covered |= dict.fromkeys(range(len(cells), len(cells) + across), down)
            cells += [_text(cell)] + [""] * (across - 1)
        room -= max(len(cells), len(covered))
        if room < 0:
            raise TooLarge(
                f"By row {len(rows) + 1}, the table's merged cells cover far more cells than it holds."
                " Check its colspan and rowspan, or export it as CSV."
            )
        covered = {position: left - 1 for position, left in covered.items() if left > 1}
        rows.append(make_row(len(rows) + 1, cells))
    return [row for row in rows if row.cells], room


def _text(cell: LexborNode) -> str:
    # The exact moment stands behind a text such as "2 days ago", and a type may be only an icon.
    if (time := cell.css_first("time[datetime]")) and len(time.text(strip=True)) == len(cell.text(strip=True)):
        return time.attributes["datetime"] or ""
    parts = (
        "\n" if node.tag in LINE_BREAKS else (node.text_content or "").replace("\n", " ")
        for node in cell.traverse(include_text=True)
    )
    lines = (" ".join(line.split()) for line in "".join(parts).split("\n"))
    return "\n".join(filter(None, lines)) or "\n".join(icon.attributes["alt"] or "" for icon in cell.css("img[alt]"))


def _span(cell: LexborNode, attribute: str) -> int:
    value = cell.attributes.get(attribute) or ""
    return max(1, int(value[:4])) if value.isdecimal() else 1
