"""Bugzilla 5."""

import re
from dataclasses import replace
from datetime import datetime
from typing import Any

import httpx

from faultcurve.intake.defects.records import Defect, web_address
from faultcurve.intake.trackers.base import Page, Tracker, moment, name, names, optional_moment, stamp
from faultcurve.intake.trackers.connection import Refused, TrackerError, Transient

PAGE_SIZE, HISTORIES_AT_ONCE, MOST_IDS = 500, 100, 10_000
# The codes of an object that does not exist, and of a product that the caller may not see.
NO_PRODUCT = (51, 106)
FIELDS = (
    "id,type,status,is_open,resolution,dupe_of,severity,priority,version,target_milestone,component,keywords"
    ",creation_time,last_change_time,cf_last_resolved"
)


class Bugzilla(Tracker):
    id = "bugzilla"
    options = frozenset({"key_in"})
    api: str | None = None
    shows_history = True

    def verify(self) -> None:
        """A server that ignores the header would answer as to a stranger, without the private bugs."""
        if not self.secret or self.location.key_in in (None, "query"):
            return
        try:
            self._get("whoami")
        except Transient:
            raise
        except TrackerError as error:
            raise TrackerError(f"{error} Stock Bugzilla ignores a key in a header: set key_in to query.") from None

    def page(self, since: datetime | None, cursor: Any) -> Page:
        fields = f"{FIELDS},summary" if self.reads_titles else FIELDS
        query = {"product": self.location.project, "order": "bug_id", "limit": PAGE_SIZE, "include_fields": fields}
        query |= {"last_change_time": since and stamp(since)}
        query |= {"f1": "bug_id", "o1": "greaterthan", "v1": cursor} if cursor else {}
        defects = list(map(self._defect, self._get("bug", query)["bugs"]))
        times = self._closing_times([each.id for each in defects if each.is_open is False and not each.closed])
        defects = [replace(each, closed=times.get(each.id, each.closed)) for each in defects]
        if not (defects or since or cursor):
            self._check_product()
        # The server may cut a page short without saying so. Only an empty one is the end.
        return Page(defects, max((int(defect.id) for defect in defects), default=None))

    def open_count(self) -> int:
        """Stock Bugzilla counts nothing, so this lists their ids."""
        query = {"product": self.location.project, "resolution": "---", "order": "bug_id", "include_fields": "id"}
        count, after = 0, dict[str, Any]()
        while bugs := self._get("bug", query | after | {"limit": MOST_IDS})["bugs"]:
            last = max(int(bug["id"]) for bug in bugs)
            if last <= after.get("v1", 0):
                raise TrackerError("Bugzilla gave the same bugs again.")
            count, after = count + len(bugs), {"f1": "bug_id", "o1": "greaterthan", "v1": last}
        return count

    def version_names(self) -> dict[str, str]:
        query = {"names": self.location.project, "include_fields": "versions,milestones"}
        return {
            f"{kind} {each['id']}": each["name"]
            for product in self._get("product", query)["products"]
            for kind in ("versions", "milestones")
            for each in product.get(kind, ())
        }

    def sign(self, request: httpx.Request) -> None:
        if self.secret and self.location.key_in == "header":
            request.headers["X-BUGZILLA-API-KEY"] = self.secret
        elif self.secret and self.location.key_in == "bearer":
            request.headers["Authorization"] = f"Bearer {self.secret}"
        elif self.secret:
            request.url = request.url.copy_set_param("Bugzilla_api_key", self.secret)

    def _closing_times(self, ids: list[str]) -> dict[str, datetime]:
        """Stock Bugzilla keeps none. A bug's history shows when it last got a resolution, having had none."""
        found: dict[str, datetime] = {}
        for at in range(0, len(ids) if self.shows_history else 0, HISTORIES_AT_ONCE):
            first, *others = ids[at : at + HISTORIES_AT_ONCE]
            try:
                bugs = self._get(f"bug/{first}/history", {"ids": others})["bugs"]
            except Refused:
                self.shows_history = False
                break
            for bug in bugs:
                times = [
                    moment(entry["when"]) for entry in bug.get("history", ()) if any(map(_resolves, entry["changes"]))
                ]
                found |= {str(bug["id"]): max(times)} if times else {}
        return found

    def _check_product(self) -> None:
        """A search in a product that does not exist finds nothing, and says nothing."""
        try:
            known = self._get("product", {"names": self.location.project, "include_fields": "name"})["products"]
        except Refused as refusal:
            known = not (isinstance(refusal.reply.document, dict) and refusal.reply.document.get("code") in NO_PRODUCT)
        if not known:
            raise TrackerError(
                f"Bugzilla has no product {self.location.project!r} that this caller may see. Check project and the"
                " credential."
            )

    def _get(self, resource: str, query: dict[str, Any] | None = None) -> Any:
        """/rest is an optional rewrite of /rest.cgi. Where it is off, the web server answers and not Bugzilla."""
        api = self.api or (self.base if self._site != self.base else f"{self.base}/rest")
        try:
            document = self.connection.get(f"{api}/{resource}", query).document
        except Refused as refusal:
            from_bugzilla = isinstance(refusal.reply.document, dict) and "code" in refusal.reply.document
            if self.api or api.endswith(".cgi") or from_bugzilla:
                raise
            api += ".cgi"
            document = self.connection.get(f"{api}/{resource}", query).document
        self.api = api
        return document

    @property
    def _site(self) -> str:
        return re.sub(r"/rest(\.cgi)?$", "", self.base)

    def _defect(self, bug: dict[str, Any]) -> Defect:
        return Defect(
            id=str(int(bug["id"])),
            created=moment(bug["creation_time"]),
            updated=moment(bug["last_change_time"]),
            type=name(bug.get("type")),
            status=name(bug.get("status")),
            resolution="duplicate" if bug.get("dupe_of") else name(bug.get("resolution")),
            severities=names(bug.get("severity"), bug.get("priority")),
            versions=names(bug.get("version")),
            components=names(bug.get("component")),
            labels=names(bug.get("keywords")),
            is_open=bug["is_open"] if isinstance(bug.get("is_open"), bool) else None,
            closed=optional_moment(bug.get("cf_last_resolved")),
            fix_versions=names(bug.get("target_milestone")),
            url=web_address(f"{self._site}/show_bug.cgi?id={int(bug['id'])}"),
            title=name(bug.get("summary")),
            duplicate_of=name(bug.get("dupe_of") or None),
        )


def _resolves(change: dict[str, str]) -> bool:
    return change["field_name"] == "resolution" and bool(name(change["added"])) and not name(change["removed"])
