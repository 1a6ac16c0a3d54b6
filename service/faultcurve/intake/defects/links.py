"""Links into a tracker, for defects that came with nothing but an id."""

import re
from functools import lru_cache
from urllib.parse import quote, urlsplit

from faultcurve.intake.defects.records import web_address

ID = "{id}"
JIRA_DEFECT = re.compile(r"(.*?)/(?:browse/[A-Za-z]\w*-\d+|secure/ViewIssue\.jspa\?id=\d+)(?:[?#&].*)?")
JIRA_SITE = re.compile(r"(https?://[^/]*(?:jira|\.atlassian\.net)[^/]*|https?://[^/]+/jira)/?")
ENDS_IN_AN_ID = re.compile(r"(https?://[^/]+/(?:.*[/=])?)(?:[A-Za-z]\w*-)?\d+/?(?:#.*)?")
PLAIN_ID = re.compile(r"#?((?:[A-Za-z]\w*-)?\d+)")


def checked_tracker_url(address: str) -> str:
    if not (web_address(address) and _patterns(address) and urlsplit(address).hostname):
        raise ValueError(f"must be the web address of any one defect, or an address with {ID} where the id goes")
    return address


def link_to(address: str, defect_id: str) -> str | None:
    """None for an id that no tracker would know, such as a row's number.

    >>> link_to("https://example.com/jira/browse/SHOP-7", "13393000")
    'https://example.com/jira/secure/ViewIssue.jspa?id=13393000'
    """
    plain, patterns = PLAIN_ID.fullmatch(defect_id), _patterns(address)
    if not patterns or not (plain or (ID in address and " " not in defect_id)):
        return None
    name = plain[1] if plain else defect_id
    return web_address(patterns[name.isdigit()].replace(ID, quote(name, safe="")))


@lru_cache(maxsize=100)
def _patterns(address: str) -> tuple[str, str] | None:
    """For a key such as SHOP-7, and for a bare number. Only Jira tells the two apart."""
    if ID in address:
        return (address, address) if address.partition(ID)[0].count("/") > 2 else None
    if jira := JIRA_DEFECT.fullmatch(address) or JIRA_SITE.fullmatch(address):
        return f"{jira[1]}/browse/{ID}", f"{jira[1]}/secure/ViewIssue.jspa?id={ID}"
    other = ENDS_IN_AN_ID.fullmatch(address)
    return (other[1] + ID,) * 2 if other else None
