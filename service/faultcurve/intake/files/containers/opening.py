"""From a file's bytes to its sheets of rows, whatever holds them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from faultcurve.core import InvalidInput, Notice
from faultcurve.intake.body import is_body
from faultcurve.intake.files.cells.sheet import Sheet
from faultcurve.intake.files.containers.compression import unpacked
from faultcurve.intake.files.containers.decoding import FORMATS, decode
from faultcurve.intake.files.containers.delimited import read_text
from faultcurve.intake.files.containers.html_tables import html_sheets
from faultcurve.intake.files.containers.json_tables import is_json, json_sheet, load_documents, pages_missing
from faultcurve.intake.files.containers.workbooks import Workbook, is_workbook
from faultcurve.intake.files.containers.xml_tables import xml_records, xml_workbook
from faultcurve.intake.files.options import ReadOptions
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import Reading
from faultcurve.intake.safe_xml import parse_xml

PROLOGUE = r"\s*+(?:<\?[^>]*+>\s*+|<!--.*?-->\s*+){0,20}"
HTML = re.compile(
    rf"{PROLOGUE}<(!doctype html|html|head|body|meta|style|div|h\d|p|table)[\s>]", re.IGNORECASE | re.DOTALL
)
XML = re.compile(r"\s*<(\?xml|!doctype|!--|[a-z][\w:.-]*(\s+[\w:.-]+\s*=|>\s*<))", re.IGNORECASE)
FENCED_JSON = re.compile(r"[^`]{0,2000}```\w*\n([\[{].*)\n```[^`]{0,2000}", re.DOTALL)
MORE_PAGES = Notice("export_cap", "The export says that more records follow. Export them all, or append the pages.")


@dataclass(frozen=True)
class Container:
    """`names` is empty where there is just the one sheet. A dataset body has no sheet at all."""

    reading: Reading
    sheet: Callable[[str], Sheet]
    names: Sequence[str] = ()
    warnings: list[Notice] = field(default_factory=list)
    body: Any = None


def open_container(content: bytes, options: ReadOptions, limits: Limits) -> Container:
    content = unpacked(content, limits)
    if is_workbook(content):
        book = Workbook(content, limits)
        return _of_sheets(Reading(book.format), book.sheet, book.names)
    text, encoding = decode(content, options.encoding)
    if fenced := FENCED_JSON.fullmatch(text):
        text = fenced[1]
    if not text.strip():
        raise InvalidInput(f"The file is empty. {FORMATS}")
    if HTML.match(text[:5000]) and not re.match(rf"{PROLOGUE}<table[^>]*>\s*<(row|record)", text[:5000], re.I | re.S):
        sheets = html_sheets(text, limits)
        return _of_sheets(Reading("html", encoding), sheets.__getitem__, list(sheets))
    if XML.match(text):
        if (root := parse_xml(text, limits)).tag == "Workbook":
            sheets = xml_workbook(root, limits)
            return _of_sheets(Reading("xml", encoding), sheets.__getitem__, list(sheets))
        sheet, cut_short = xml_records(root, limits)
        return Container(Reading("xml", encoding), lambda _: sheet, warnings=[MORE_PAGES] if cut_short else [])
    if is_json(text):
        documents = load_documents(text, limits)
        body = documents[0] if len(documents) == 1 and is_body(documents[0]) else None
        warnings = [MORE_PAGES] if pages_missing(documents) else []
        return Container(Reading("json", encoding), lambda _: json_sheet(documents, limits), (), warnings, body)
    sheet, separator = read_text(text, options.separator, limits)
    return Container(Reading("text", encoding, separator), lambda _: sheet)


def _of_sheets(reading: Reading, sheet: Callable[[str], Sheet], names: list[str]) -> Container:
    if not names:
        raise InvalidInput("The workbook has no sheet of cells.")
    return Container(reading, sheet, names)
