"""The attributes of a report's XML."""

from xml.etree.ElementTree import Element


def word_in(element: Element, attribute: str) -> str:
    """In lower case, since converters and scripts spell results and booleans as they like."""
    return element.get(attribute, "").strip().casefold()
