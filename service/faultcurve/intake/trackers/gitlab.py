"""GitLab Issues."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any
from urllib.parse import quote

import httpx

from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.intake.defects.records import Defect, web_address
from faultcurve.intake.trackers.base import (
    PAGE_SIZE,
    Page,
    Tracker,
    moment,
    name,
    names,
    optional_moment,
    ship_date,
    stamp,
)


class GitLab(Tracker):
    """Each page starts from the last creation time seen.

    Offsets would skip an issue when an earlier one is deleted during the pass, and some servers cap them. The
    server's own link is followed only through issues that were created in the same second.
    """

    id = "gitlab"
    default_url = "https://gitlab.com"

    def page(self, since: datetime | None, cursor: Any) -> Page:
        if not self.secret:
            self.warn(
                "duplicates_unknown",
                "GitLab says which issues were closed as duplicates only to a caller who is signed in, so they count"
                " unless they are labelled. Give the source a token with read_api as its credential.",
            )
        created_after, link = cursor or ("", None)
        query = {"state": "all", "scope": "all", "order_by": "created_at", "sort": "asc", "per_page": PAGE_SIZE}
        query |= {"updated_after": since and stamp(since), "created_after": created_after}
        reply = self.connection.get(link) if link else self.connection.get(f"{self._project}/issues", query)
        defects = [_defect(issue) for issue in reply.document[:]]
        if not reply.next_url:
            return Page(defects, None)
        reached = stamp(defects[-1].created) if defects else ""
        return Page(defects, [reached, None] if reached > created_after else [created_after, reply.next_url])

    def open_count(self) -> int:
        statistics = self.connection.get(f"{self._project}/issues_statistics", {"scope": "all"}).document["statistics"]
        return int(statistics["counts"]["opened"])

    def version_names(self) -> dict[int, str]:
        return {each["id"]: each["title"] for each in self._milestones}

    def ship_dates(self) -> Iterator[GivenDate | None]:
        for each in self._milestones:
            yield ship_date(each["title"], each.get("due_date"), shipped=each["state"] == "closed")
        for each in self.listed(f"{self._project}/releases", {}):
            yield ship_date(each["tag_name"], each.get("released_at"), shipped=not self._is_a_plan(each), is_tag=True)

    def _is_a_plan(self, release: dict[str, Any]) -> bool:
        """`upcoming_release` ends when the day comes, shipped or not. A day that was set in advance is only a plan."""
        day, created = release.get("released_at"), release.get("created_at")
        in_advance = day and created and moment(day) - moment(created) > timedelta(hours=1)
        return bool(release.get("upcoming_release") or (day and in_advance and not self.is_long_ago(day)))

    @cached_property
    def _milestones(self) -> list[dict[str, Any]]:
        return list(self.listed(f"{self._project}/milestones", {"include_ancestors": "true"}))

    @property
    def _project(self) -> str:
        return f"{self.base.removesuffix('/api/v4')}/api/v4/projects/{quote(self.location.project, safe='')}"

    def sign(self, request: httpx.Request) -> None:
        if self.secret:
            request.headers["PRIVATE-TOKEN"] = self.secret


def _original(issue: dict[str, Any]) -> str | None:
    """Its key. One in another project keeps its address, since its number would name the wrong issue here."""
    address = name((issue.get("_links") or {}).get("closed_as_duplicate_of"))
    place = re.search(r"/projects/(\d+)/issues/(\d+)$", address or "")
    return f"#{place[2]}" if place and place[1] == str(issue.get("project_id")) else address


def _defect(issue: dict[str, Any]) -> Defect:
    original = _original(issue)
    return Defect(
        id=str(int(issue["id"])),
        created=moment(issue["created_at"]),
        updated=moment(issue["updated_at"]),
        type=name(issue.get("type")),
        status=name(issue.get("state")),
        resolution="duplicate" if original else None,
        severities=names(issue.get("severity")),
        versions=names(issue.get("milestone")),
        labels=names(issue.get("labels")),
        moved=bool(issue.get("moved_to_id")),
        is_open={"opened": True, "closed": False}.get(issue.get("state", "")),
        closed=optional_moment(issue.get("closed_at")),
        fix_versions=names(issue.get("milestone")),
        key=name(issue.get("iid") and f"#{issue['iid']}"),
        url=web_address(issue.get("web_url")),
        title=name(issue.get("title")),
        duplicate_of=original,
    )
