"""Azure Boards, in Azure DevOps Services and in Server 2020 or later."""

from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from typing import Any
from urllib.parse import quote

import httpx

from faultcurve.core.releases.names import SPRINT, parse_version
from faultcurve.intake.defects.records import Defect, web_address
from faultcurve.intake.trackers.base import (
    Page,
    Tracker,
    basic_authorization,
    moment,
    name,
    names,
    optional_moment,
    stamp,
)
from faultcurve.intake.trackers.connection import Refused, Reply, Throttled, TrackerError

# The most work items that one request may name.
PAGE_SIZE = 200
VERSION = {"api-version": "6.0"}
IN_THE_PROJECT, DEEPEST = "[System.TeamProject] = @project", 14
# A resolved item waits for someone to verify it.
OPEN_BY_CATEGORY = {"Proposed": True, "InProgress": True, "Resolved": True, "Completed": False, "Removed": False}
DUPLICATE_OF = "System.LinkTypes.Duplicate-Reverse"
CLOSING_TIMES = ("Microsoft.VSTS.Common.ClosedDate", "Microsoft.VSTS.Common.StateChangeDate")


class AzureDevOps(Tracker):
    """A query gives only ids, and no more than 20,000. So each page is a query of its own, from the last id on."""

    id = "azure_devops"
    options = frozenset({"version_field"})
    asked_to_wait: float | None = None

    def page(self, since: datetime | None, cursor: Any) -> Page:
        if self.asked_to_wait:
            raise Throttled(self.asked_to_wait)
        api = f"{self._project}/_apis/wit"
        changed = f" AND [System.ChangedDate] >= '{stamp(since)}'" if since else ""
        query = (
            f"SELECT [System.Id] FROM WorkItems WHERE {IN_THE_PROJECT}"
            f" AND [System.Id] > {int(cursor or 0)}{changed} ORDER BY [System.Id]"
        )
        found = self.connection.get(
            f"{api}/wiql", VERSION | {"$top": PAGE_SIZE, "timePrecision": "true"}, {"query": query}
        )
        if not (ids := [int(item["id"]) for item in found.document["workItems"][:PAGE_SIZE]]):
            return Page([], None)
        # No fields are named, since naming one that the project's process lacks is an error.
        wanted = {"ids": ",".join(map(str, ids)), "errorPolicy": "omit", "$expand": "relations"}
        items = self.connection.get(f"{api}/workitems", VERSION | wanted)
        return Page([self._defect(item) for item in items.document["value"] if item], max(ids))

    def open_count(self) -> int | None:
        """A query gives up beyond 20,000."""
        closed = sorted({state for (_, state), kind in self._categories.items() if OPEN_BY_CATEGORY.get(kind) is False})
        if not closed:
            return None
        states = ", ".join("'{}'".format(state.replace("'", "''")) for state in closed)
        query = f"SELECT [System.Id] FROM WorkItems WHERE {IN_THE_PROJECT} AND [System.State] NOT IN ({states})"
        found = self.connection.get(f"{self._project}/_apis/wit/wiql", VERSION, {"query": query})
        return len(found.document["workItems"])

    def version_names(self) -> dict[int, str]:
        """The iterations and the areas. Either may be the version, and moving one changes its path."""
        query = VERSION | {"$depth": DEEPEST}
        roots = self.connection.get(f"{self._project}/_apis/wit/classificationnodes", query).document["value"]
        return dict(_paths(roots, ""))

    def sign(self, request: httpx.Request) -> None:
        request.headers["X-TFS-FedAuthRedirect"] = "Suppress"
        if self.secret:
            request.headers["Authorization"] = basic_authorization("", self.secret)

    def inspect(self, reply: Reply) -> None:
        if reply.status == 203:
            raise TrackerError("Azure DevOps answered with its sign-in page. Check the credential.")
        # It asks for a pause, in replies that succeed, before it starts to refuse.
        self.asked_to_wait = self.asked_to_wait or reply.retry_after

    @property
    def _project(self) -> str:
        return f"{self.base}/{quote(self.location.project, safe='')}"

    @cached_property
    def _categories(self) -> dict[tuple[str, str], str]:
        """By type and state, which each project may name as it likes."""
        try:
            types = self.connection.get(f"{self._project}/_apis/wit/workitemtypes", VERSION).document["value"]
        except Refused:
            return {}
        return {(each["name"], state["name"]): state["category"] for each in types for state in each.get("states", ())}

    def _defect(self, item: dict[str, Any]) -> Defect:
        fields = item["fields"]
        reason = fields.get("Microsoft.VSTS.Common.ResolvedReason") or fields.get("System.Reason")
        priority = fields.get("Microsoft.VSTS.Common.Priority")
        state = fields.get("System.State")
        category = self._categories.get((fields.get("System.WorkItemType"), state), state)
        originals = (each["url"] for each in item.get("relations") or () if each.get("rel") == DUPLICATE_OF)
        return Defect(
            id=str(int(item["id"])),
            created=moment(fields["System.CreatedDate"]),
            updated=moment(fields["System.ChangedDate"]),
            type=name(fields.get("System.WorkItemType")),
            status=name(state),
            resolution="invalid" if state == "Removed" else name(reason),
            severities=names(fields.get("Microsoft.VSTS.Common.Severity"), priority and f"P{priority}"),
            versions=names(self._below_root(fields, self.location.version_field or "Microsoft.VSTS.Build.FoundIn")),
            components=names(self._below_root(fields, "System.AreaPath")),
            labels=names([tag.strip() for tag in fields.get("System.Tags", "").split(";")]),
            is_open=OPEN_BY_CATEGORY.get(category),
            closed=optional_moment(next(filter(None, map(fields.get, CLOSING_TIMES)), None)),
            fix_versions=names(
                fields.get("Microsoft.VSTS.Build.IntegrationBuild"),
                _releases_in(self._below_root(fields, "System.IterationPath")),
            ),
            url=web_address(f"{self._project}/_workitems/edit/{int(item['id'])}"),
            title=name(fields.get("System.Title")),
            duplicate_of=name(next(originals, "").rpartition("/")[2]),
        )

    def _below_root(self, fields: dict[str, Any], field: str) -> Any:
        """Area and iteration paths begin with the project's name."""
        is_path = field in ("System.AreaPath", "System.IterationPath")
        return fields.get(field, "").partition("\\")[2] if is_path else fields.get(field)


def _paths(nodes: list[dict[str, Any]], above: str) -> Iterator[tuple[int, str]]:
    for node in nodes:
        yield node["id"], (path := f"{above}/{node['name']}")
        yield from _paths(node.get("children") or [], path)


def _releases_in(iteration: str) -> list[str]:
    """A sprint within a numbered release is no plan of its own."""
    steps = iteration.split("\\")
    others = [step for step in steps if not SPRINT.search(step)]
    return others if any(parse_version(step).numbers for step in others) else steps
