"""Redmine 3.3 or later."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

import httpx

from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.intake.defects.bug_markers import plain_name
from faultcurve.intake.defects.records import Defect, web_address
from faultcurve.intake.files.cells.column_names import FIELDS
from faultcurve.intake.reading import quoted
from faultcurve.intake.tracker_words import words_for
from faultcurve.intake.trackers.base import Page, Tracker, moment, name, names, optional_moment, ship_date, stamp
from faultcurve.intake.trackers.connection import Refused, TrackerError
from faultcurve.intake.trackers.redmine.project import RedmineProject

TARGET_VERSION = "target version"
SEVERITY, RESOLUTION = ("severity", *sorted(words_for("severity"))), ("resolution", *sorted(words_for("resolution")))
API_OFF = "Redmine's REST API is off. An administrator can turn it on under Administration, Settings, API."


class Redmine(Tracker):
    """Each page starts after the last id seen, since offsets would skip an issue when an earlier one is deleted."""

    id = "redmine"
    options = frozenset({"version_field"})

    def landmarks(self) -> dict[str, Any]:
        """A new relation, a new name and a change of rights all leave `updated_on` alone."""
        rights = {"hides private issues": self._hides_private_issues}
        duplicates = self._project.issues(duplicates="*", sort="id:desc")
        newest = [each["id"] for each in duplicates["issues"] if _original(each)]
        found: dict[str, Any] = {"duplicates": newest and [duplicates["total_count"], *newest]}
        found |= {f"status {number}": each for number, each in self._project.statuses.items()}
        found |= {f"tracker {each['id']}": each["name"] for each in self._project.details.get("trackers", ())}
        if self.needs_versions:
            found["version field"] = self._version_field
        return found | rights

    def version_names(self) -> dict[str, str]:
        return {number: each["name"] for number, each in self._project.versions.items()}

    def open_count(self) -> int:
        return int(self._project.issues(status_id="open", limit=1)["total_count"])

    def page(self, since: datetime | None, cursor: Any) -> Page:
        # Said with each page, since a pass may be taken up at any.
        if self._hides_private_issues:
            self.warn(
                "private_issues_hidden",
                "Private issues are hidden from this credential, and are not counted. Use the key of a member whose"
                ' role has the issue visibility "All issues", in the project and its subprojects.',
            )
        document = self._project.issues(updated_on=since and f">={stamp(since)}", issue_id=cursor and f">={cursor + 1}")
        defects = list(map(self._defect, document["issues"]))
        more = document["total_count"] > len(defects) > 0
        return Page(defects, max(int(defect.id) for defect in defects) if more else None)

    def ship_dates(self) -> Iterator[GivenDate | None]:
        """A version is locked while its last issues are finished, and closed once it is out."""
        # Of namesakes, the project's own.
        for each in {each["name"]: each for each in reversed(self._project.versions.values())}.values():
            yield ship_date(each["name"], each.get("due_date"), shipped=each.get("status") == "closed")

    def sign(self, request: httpx.Request) -> None:
        if self.secret:
            request.headers["X-Redmine-API-Key"] = self.secret

    @cached_property
    def _project(self) -> RedmineProject:
        return RedmineProject(self.connection, self.location.project)

    @cached_property
    def _hides_private_issues(self) -> bool:
        """It checks the key too. Where anonymous visitors are allowed, a bad one is taken for one of them."""
        if not self.secret:
            return True
        try:
            user = self.connection.get(f"{self.base}/users/current.json", {"include": "memberships"}).document["user"]
        except Refused as refusal:
            raise TrackerError(API_OFF) if refusal.reply.status == 403 else refusal from None
        return self._project.hides_private_issues_from(user)

    @cached_property
    def _version_field(self) -> str:
        """Chosen for the whole project, so that affected and target versions are never mixed."""
        given, bugs = self.location.version_field, self._project.newest_bugs
        if given and plain_name(given) == TARGET_VERSION:
            return TARGET_VERSION
        wanted = [plain_name(given)] if given else FIELDS["versions"]
        if shown := _first(wanted, [field for bug in bugs for field in bug.get("custom_fields", ())]):
            return plain_name(shown["name"])
        declared = _first(wanted, self._project.details.get("issue_custom_fields", []))
        if hidden := given or (declared and declared["name"]):
            if bugs and self.needs_versions:
                raise TrackerError(
                    f"No issue shows the field {quoted(hidden)} to this credential. Make it visible to the key's role,"
                    " under Administration, Custom fields; or name another as version_field, such as Target version."
                )
            return plain_name(hidden)
        if self.needs_versions:
            self.warn(
                "fix_version_used",
                "No issue shows an affected version, so the target version stands in for it. If there is such a field,"
                " make it visible to the key's role and name it as version_field. If not, set that to Target version.",
            )
        return TARGET_VERSION

    def _is_open(self, status: dict[str, Any]) -> bool | None:
        """Before Redmine 5, an issue does not say it, and the list of statuses marks only the closed ones."""
        known = status if "is_closed" in status else self._project.statuses.get(status.get("id", 0))
        return None if known is None else not known.get("is_closed")

    def _defect(self, issue: dict[str, Any]) -> Defect:
        def custom(*wanted: str) -> tuple[str, ...]:
            return self._project.values(issue, _first(wanted, issue.get("custom_fields", [])))

        targets, original = names(issue.get("fixed_version")), _original(issue)
        return Defect(
            id=str(int(issue["id"])),
            created=moment(issue["created_on"]),
            updated=moment(issue["updated_on"]),
            type=name(issue.get("tracker")),
            status=name(issue.get("status")),
            resolution="duplicate" if original else next(iter(custom(*RESOLUTION)), None),
            severities=custom(*SEVERITY) + names(issue.get("priority")),
            versions=targets if self._version_field == TARGET_VERSION else custom(self._version_field),
            components=names(issue.get("category")),
            is_open=self._is_open(issue.get("status") or {}),
            closed=optional_moment(issue.get("closed_on")),
            fix_versions=targets,
            key=f"#{int(issue['id'])}",
            url=web_address(f"{self.base}/issues/{int(issue['id'])}"),
            title=name(issue.get("subject")),
            duplicate_of=original,
        )


def _original(issue: dict[str, Any]) -> str | None:
    """The id of the issue that it duplicates. Both list the relation."""
    duplicates = (each for each in issue.get("relations", ()) if each["relation_type"] == "duplicates")
    return next((name(each["issue_to_id"]) for each in duplicates if each["issue_id"] == issue["id"]), None)


def _first(wanted: Sequence[str], fields: list[dict[str, Any]]) -> dict[str, Any] | None:
    by_name = {plain_name(field["name"]): field for field in fields}
    return next((by_name[each] for each in wanted if each in by_name), None)
