"""Parsing XML that users send: no entities, and nothing fetched."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from faultcurve.core import InvalidInput
from faultcurve.intake.limits import Limits

# Trackers and test runners copy these out of logs, though XML forbids them.
FORBIDDEN = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|&#(0*([0-8]|1[124-9]|2\d|3[01])|x0*([0-8bcef]|1[\da-f]));",
    re.I,
)


def parse_xml(text: str, limits: Limits) -> Element:
    """The root, with namespaces taken off all names."""
    limits.check("cells", text.count("<"), "XML tags", "Export fewer fields, or a shorter period.")
    try:
        root = ElementTree.fromstring(FORBIDDEN.sub("", text).lstrip())
    except DefusedXmlException:
        raise InvalidInput("The XML declares entities, which are not read. Remove its DOCTYPE.") from None
    except ParseError as error:
        raise InvalidInput(f"The XML is broken: {error}. Is the file cut short?") from None
    level, depth = [root], 0
    while level:
        limits.check("json_depth", depth := depth + 1, "levels of nesting in the XML", "Send a flat list of records.")
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
            element.attrib = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        level = [child for element in level for child in element]
    return root
