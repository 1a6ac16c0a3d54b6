"""Jira Cloud and Jira Data Center, which share their issues and their query language but not their paging."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from typing import Any, ClassVar
from urllib.parse import quote

import httpx

from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.intake.defects.records import Defect, web_address
from faultcurve.intake.trackers.base import (
    PAGE_SIZE,
    Location,
    Page,
    Tracker,
    basic_authorization,
    moment,
    name,
    names,
    optional_moment,
    ship_date,
)
from faultcurve.intake.trackers.connection import Refused, Reply, Throttled, TrackerError

FIELDS = ("issuetype", "status", "priority", "resolution", "created", "updated", "versions", "components", "labels")
CLOSING_FIELDS = ("resolutiondate", "statuscategorychangedate", "fixVersions", "issuelinks")
DUPLICATES = re.compile(r"duplicates|(is )?(a )?duplicate of", re.IGNORECASE)
OPEN_BY_CATEGORY = {"new": True, "indeterminate": True, "done": False}
NOT_DONE = "statusCategory != Done"
STRING_OR_ORDER = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(\border\s+by\b.*)""", re.IGNORECASE | re.DOTALL)


class Jira(Tracker):
    api: ClassVar[str]
    options = frozenset({"username", "jql", "severity_field"})

    def verify(self) -> None:
        self.verify_login()
        self.connection.get(self._project)

    def ship_dates(self) -> Iterator[GivenDate | None]:
        for each in self._versions:
            # One that was archived without a release was given up.
            if (released := bool(each.get("released"))) or not each.get("archived"):
                yield ship_date(each["name"], each.get("releaseDate"), shipped=released)

    def version_names(self) -> dict[str, str]:
        return {each["id"]: each["name"] for each in self._versions}

    @cached_property
    def _versions(self) -> list[dict[str, Any]]:
        return self.connection.get(f"{self._project}/versions").document[:]

    @property
    def _project(self) -> str:
        return f"{self.base}{self.api}/project/{quote(self.location.project, safe='')}"

    def verify_login(self) -> None:
        """With a bad token a search runs anonymously, and finds nothing."""
        try:
            if self.secret:
                self.connection.get(f"{self.base}{self.api}/myself")
        except Refused as refusal:
            # This route needs read:jira-user. A token that is known, but lacks that scope, may still read issues.
            if "scope does not match" not in refusal.reply.message:
                raise

    def sign(self, request: httpx.Request) -> None:
        if self.secret and self.location.username:
            request.headers["Authorization"] = basic_authorization(self.location.username, self.secret)
        elif self.secret:
            request.headers["Authorization"] = f"Bearer {self.secret}"

    def inspect(self, reply: Reply) -> None:
        if "x-authentication-denied-reason" in reply.headers:
            raise TrackerError("Jira has blocked this login. Sign in with a browser, then check the credential.")
        if re.search("FAILED|DENIED", reply.headers.get("x-seraph-loginreason", "")):
            raise TrackerError("Jira did not accept the login. Check the credential, which may have expired.")
        if reply.status == 429 and reply.retry_after is None:
            with suppress(ValueError, OverflowError):
                raise Throttled(reply.seconds_until(moment(reply.headers.get("x-ratelimit-reset", ""))))

    def jql(self, *conditions: str | None) -> str:
        project = self.location.project.replace("\\", "\\\\").replace('"', '\\"')
        own = STRING_OR_ORDER.sub(lambda match: "" if match[1] else match[0], self.location.jql or "").strip()
        return " AND ".join(filter(None, (f'project = "{project}"', own and f"({own})", *conditions)))

    def search(self, path: str, since: datetime | None, created_from: int | None = None, **paging: Any) -> Any:
        # A quoted date would be read in the account's time zone. Milliseconds are the same everywhere.
        jql = self.jql(
            f"updated >= {_milliseconds(since)}" if since else None,
            f"created >= {created_from}" if created_from else None,
        )
        optional = self.location.severity_field, "summary" if self.reads_titles else None
        query = {
            "jql": f"{jql} ORDER BY created ASC, key ASC",
            "fields": ",".join(filter(None, (*FIELDS, *CLOSING_FIELDS, *optional))),
            "maxResults": PAGE_SIZE,
        }
        found = self.connection.get(f"{self.base}{self.api}{path}", query | paging).document
        # Jira passes over a field that it does not know.
        field, issues = self.location.severity_field, found["issues"]
        if field and issues and not since and not any(field in issue["fields"] for issue in issues):
            self.warn("unknown_field", f"A whole page of issues has no field {field}. Check severity_field.")
        return found

    def defect(self, issue: dict[str, Any]) -> Defect:
        fields, key = issue["fields"], name(issue.get("key"))
        category = (fields.get("status") or {}).get("statusCategory") or {}
        # The gateway for scoped tokens serves no pages.
        has_pages = key and "/ex/jira/" not in self.base
        return Defect(
            id=str(int(issue["id"])),
            created=moment(fields["created"]),
            updated=moment(fields["updated"]),
            type=name(fields.get("issuetype")),
            status=name(fields.get("status")),
            resolution=name(fields.get("resolution")),
            severities=names(fields.get(self.location.severity_field), fields.get("priority")),
            versions=names(fields.get("versions")),
            components=names(fields.get("components")),
            labels=names(fields.get("labels")),
            is_open=OPEN_BY_CATEGORY.get(category.get("key", "")),
            # An issue can be done with no resolution.
            closed=optional_moment(fields.get("resolutiondate") or fields.get("statuscategorychangedate")),
            fix_versions=names(fields.get("fixVersions")),
            key=key,
            url=web_address(f"{self.base}/browse/{quote(key or '', safe='')}") if has_pages else None,
            title=name(fields.get("summary")),
            duplicate_of=next(_originals(fields.get("issuelinks") or []), None),
        )


class JiraCloud(Jira):
    id = "jira_cloud"
    api = "/rest/api/3"

    @classmethod
    def location_problem(cls, location: Location, *, has_credential: bool) -> str | None:
        if has_credential and not location.username:
            return "username is needed with an API token: give the account's email"
        return super().location_problem(location, has_credential=has_credential)

    def page(self, since: datetime | None, cursor: Any) -> Page:
        found = self.search("/search/jql", since, nextPageToken=cursor)
        if cursor and not found["issues"]:
            self.verify_login()
        return Page(list(map(self.defect, found["issues"])), found.get("nextPageToken") or None)

    def open_count(self) -> int:
        address = f"{self.base}{self.api}/search/approximate-count"
        return int(self.connection.get(address, search={"jql": self.jql(NOT_DONE)}).document["count"])


class JiraDataCenter(Jira):
    """Each page starts from the last creation time seen, and offsets are used only within one second.

    They would skip an issue when an earlier one is deleted during the pass, and they end at a site's result window.
    """

    id = "jira_data_center"
    api = "/rest/api/2"

    def page(self, since: datetime | None, cursor: Any) -> Page:
        created_from, offset, earlier_total = cursor or (0, 0, 0)
        found = self.search("/search", since, created_from, startAt=offset)
        defects, total = list(map(self.defect, found["issues"])), found["total"]
        if cursor and not defects:
            self.verify_login()
        if total < earlier_total:
            # Issues have left the result, and those behind them have moved up past the offset.
            return Page(defects, [created_from, max(0, offset - (earlier_total - total)), total])
        if offset + len(defects) >= total:
            return Page(defects, None)
        if not defects:
            raise TrackerError(f"Jira gave only {offset} of {total} issues. Narrow the search with jql.")
        offset, reached = offset + len(defects), _milliseconds(defects[-1].created.replace(microsecond=0))
        return Page(defects, [reached, 0, 0] if reached > created_from else [created_from, offset, total])

    def open_count(self) -> int:
        query = {"jql": self.jql(NOT_DONE), "fields": "id", "maxResults": 1}
        return int(self.connection.get(f"{self.base}{self.api}/search", query).document["total"])


def _originals(links: list[dict[str, Any]]) -> Iterator[str | None]:
    """Both issues list a link. A site may reword its two ends, or translate them."""
    for link in links:
        kind = link.get("type") or {}
        ends = [end for end in ("outward", "inward") if DUPLICATES.fullmatch(kind.get(end) or "")]
        for end in ends[:1] or (["outward"] if kind.get("name") == "Duplicate" else []):
            if original := link.get(f"{end}Issue"):
                yield name(original.get("key") or original.get("id"))


def _milliseconds(when: datetime) -> int:
    return int(when.timestamp() * 1000)
