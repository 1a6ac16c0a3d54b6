"""GitHub Issues."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import httpx

from faultcurve.core.backlog.severities import is_severe, is_severity_label
from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.intake.defects.records import Defect, web_address
from faultcurve.intake.defects.version_labels import versions_in
from faultcurve.intake.trackers.base import (
    PAGE_SIZE,
    Location,
    Page,
    Tracker,
    moment,
    name,
    names,
    optional_moment,
    ship_date,
    stamp,
)
from faultcurve.intake.trackers.connection import Refused, Reply, Throttled

GRADED = re.compile("priority|severity", re.IGNORECASE)
ORIGINALS = (
    "query($ids: [ID!]!) { nodes(ids: $ids) { ... on Issue {"
    " id repository { id } duplicateOf { number url repository { id } } } } }"
)
UNNAMED_ORIGINAL = "one that GitHub does not name"


class GitHub(Tracker):
    id = "github"
    default_url = "https://api.github.com"

    @classmethod
    def location_problem(cls, location: Location, *, has_credential: bool) -> str | None:
        if not re.fullmatch(r"[\w-][\w.-]*/\.?[\w-][\w.-]*", location.project, re.ASCII):
            return "project must be owner/repository"
        return super().location_problem(location, has_credential=has_credential)

    def page(self, since: datetime | None, cursor: Any) -> Page:
        query = {"state": "all", "sort": "created", "direction": "asc", "per_page": PAGE_SIZE}
        first = f"{self._repository}/issues", query | {"since": since and stamp(since)}
        reply = self.connection.get(cursor) if cursor else self.connection.get(*first)
        issues = reply.document[:]
        originals = self._originals([each["node_id"] for each in issues if each.get("state_reason") == "duplicate"])
        return Page([_defect(issue, originals.get(issue.get("node_id"))) for issue in issues], reply.next_url)

    def open_count(self) -> int:
        """Pull requests are in this, as they are in the pages."""
        return int(self.connection.get(self._repository).document["open_issues_count"])

    def version_names(self) -> dict[int, str]:
        return {each["id"]: each["title"] for each in self._milestones}

    def ship_dates(self) -> Iterator[GivenDate | None]:
        for each in self._milestones:
            closed = each["state"] == "closed"
            yield ship_date(each["title"], each.get("closed_at" if closed else "due_on"), shipped=closed)
        try:
            for each in self.listed(f"{self._repository}/releases", {}):
                yield from self._release_dates(each["tag_name"], each)
        except Refused:
            message = "The releases cannot be read, so only milestones give ship dates."
            self.warn("ship_dates_unread", f"{message} Give the token read access to Contents.")

    def _release_dates(self, tag: str, release: dict[str, Any]) -> Iterator[GivenDate | None]:
        """A prerelease says that its version is not out, whatever its tag. A recent one is about to ship."""
        if release.get("draft") or not (published := release.get("published_at")):
            return
        if not release.get("prerelease"):
            yield ship_date(tag, published, shipped=True, is_tag=True)
            return
        yield ship_date(tag, None, shipped=False, is_tag=True)
        if not self.is_long_ago(published):
            yield ship_date(tag, published, shipped=False, is_tag=True)

    @property
    def _repository(self) -> str:
        return f"{self.base}/repos/{self.location.project}"

    @cached_property
    def _milestones(self) -> list[dict[str, Any]]:
        return list(self.listed(f"{self._repository}/milestones", {"state": "all"}))

    def _originals(self, duplicates: list[str]) -> dict[str, str]:
        """By node id. Only the GraphQL API names them, and only to a token."""
        found = dict.fromkeys(duplicates, UNNAMED_ORIGINAL)
        if not (duplicates and self.secret):
            return found
        try:
            asked = {"query": ORIGINALS, "variables": {"ids": duplicates}}
            data = self.connection.get(f"{self.base.removesuffix('/v3')}/graphql", search=asked).document.get("data")
        except Refused:
            return found
        for node in (data or {}).get("nodes") or ():
            if original := (node or {}).get("duplicateOf"):
                is_here = original["repository"]["id"] == node["repository"]["id"]
                found[node["id"]] = f"#{original['number']}" if is_here else original["url"]
        return found

    def sign(self, request: httpx.Request) -> None:
        request.headers.update({"Accept": "application/vnd.github+json", "X-GitHub-Api-Version": "2022-11-28"})
        if self.secret:
            request.headers["Authorization"] = f"Bearer {self.secret}"

    def inspect(self, reply: Reply) -> None:
        """A 403 may be throttling, or missing permission."""
        if reply.status not in (403, 429):
            return
        reset = reply.headers.get("x-ratelimit-reset", "")
        if reply.retry_after is not None:
            raise Throttled(reply.retry_after)
        if reply.headers.get("x-ratelimit-remaining") == "0" and re.fullmatch(r"[0-9]{1,10}", reset):
            raise Throttled(reply.seconds_until(datetime.fromtimestamp(int(reset), UTC)))
        if "rate limit" in reply.message.lower():
            raise Throttled(None)


def _fields(issue: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """An organisation's own fields, each value with its field's name if GitHub gives that."""
    for field in issue.get("issue_field_values") or ():
        values = names(field.get("single_select_option") or field.get("multi_select_options") or field.get("value"))
        yield from ((name(field.get("issue_field_name")) or "", value) for value in values)


def _defect(issue: dict[str, Any], original: str | None) -> Defect:
    labels, fields = names(issue.get("labels")), list(_fields(issue))
    graded = [value for field, value in fields if GRADED.search(field) or (not field and is_severe(value))]
    found_in = [label for field, value in fields if versions_in(label := f"{field}: {value}")]
    return Defect(
        id=str(int(issue["id"])),
        created=moment(issue["created_at"]),
        updated=moment(issue["updated_at"]),
        type=name(issue.get("type")),
        status=name(issue.get("state")),
        resolution=name(issue.get("state_reason")),
        # A field must not silence a label that says worse.
        severities=(*graded, *filter(is_severity_label, labels)) if graded else (),
        versions=names(issue.get("milestone")),
        labels=(*labels, *found_in),
        pull_request="pull_request" in issue,
        is_open={"open": True, "closed": False}.get(issue.get("state", "")),
        closed=optional_moment(issue.get("closed_at")),
        fix_versions=names(issue.get("milestone")),
        key=name(issue.get("number") and f"#{issue['number']}"),
        url=web_address(issue.get("html_url")),
        title=name(issue.get("title")),
        duplicate_of=original,
    )
