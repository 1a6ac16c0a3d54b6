"""TestRail. It tracks no defects itself, so they are read from the results that name them, with no state."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import httpx

from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.intake.defects.records import Defect, web_address
from faultcurve.intake.trackers.base import Location, Page, Tracker, basic_authorization, names, ship_date
from faultcurve.intake.trackers.connection import Refused, Reply, Transient

FAILED, PAGE_SIZE, RUNS_PER_PAGE = 5, 250, 20
# Lists go by offset alone, so each page repeats this much of the last, in case of a deletion in between.
OVERLAP = 3


class TestRail(Tracker):
    """The cursor is the last run that was read, as its plan's id (0 without one) and its own."""

    id = "testrail"
    options = frozenset({"username"})
    repeats_defects = True
    _runs_to_read: Iterator[tuple[list[int], dict[str, Any]]] | None = None

    @classmethod
    def location_problem(cls, location: Location, *, has_credential: bool) -> str | None:
        if not re.fullmatch(r"P?[0-9]+", location.project):
            return "project is the number in TestRail's address, such as 12"
        if not (location.username and has_credential):
            return "testrail needs the account's email as username, and its API key as credential"
        return super().location_problem(location, has_credential=has_credential)

    def page(self, since: datetime | None, cursor: Any) -> Page:
        if cursor is None or self._runs_to_read is None:
            self._runs_to_read = self._runs(int(since.timestamp()) if since else 0, cursor or [0, 0])
        for count, (place, run) in enumerate(self._runs_to_read, 1):
            if (defects := self._defects(run, since)) or count == RUNS_PER_PAGE:
                return Page(defects, place)
        return Page([], None)

    def ship_dates(self) -> Iterator[GivenDate | None]:
        for each in filter(None, self._milestones.values()):
            done = bool(each.get("is_completed"))
            yield ship_date(each["name"], each.get("completed_on" if done else "due_on"), shipped=done)

    def version_names(self) -> dict[int, str]:
        return {number: each["name"] for number, each in self._milestones.items() if each}

    def shows_issues(self) -> bool:
        return any(self._list(f"get_{kind}/{self._project}", kind, most=1) for kind in ("runs", "plans"))

    def sign(self, request: httpx.Request) -> None:
        request.headers["Content-Type"] = "application/json"
        request.headers["Authorization"] = basic_authorization(self.location.username, self.secret)

    def inspect(self, reply: Reply) -> None:
        if reply.status == 409:
            raise Transient("TestRail is in its daily maintenance.", reply.retry_after or 600)

    @property
    def _index(self) -> str:
        return f"{self.base.removesuffix('/index.php')}/index.php"

    @property
    def _project(self) -> str:
        return self.location.project.removeprefix("P")

    @cached_property
    def _milestones(self) -> dict[int, dict[str, Any]]:
        """The manual promises sub-milestones only from get_milestone, though servers list them too."""
        top = self._list(f"get_milestones/{self._project}", "milestones")
        parents = [each if "milestones" in each else self._ask_for_milestone(each["id"]) or each for each in top]
        return {each["id"]: each for parent in parents for each in (parent, *(parent.get("milestones") or ()))}

    def _milestone(self, number: int) -> dict[str, Any]:
        if number not in self._milestones:
            self._milestones[number] = self._ask_for_milestone(number)
        return self._milestones[number]

    def _ask_for_milestone(self, number: int) -> dict[str, Any]:
        """Empty for one that was deleted."""
        return self.connection.optional(f"{self._index}?/api/v2/get_milestone/{int(number)}")

    def _runs(self, since: int, after: list[int]) -> Iterator[tuple[list[int], dict[str, Any]]]:
        """Those that can have newer results. The runs of a plan are listed only by that plan."""

        def open_since(items: list[dict[str, Any]]) -> list[dict[str, Any]]:
            return sorted(
                (each for each in items if (each.get("completed_on") or since) >= since), key=lambda each: each["id"]
            )

        def from_plan(plan: int, runs: list[dict[str, Any]]) -> Iterator[tuple[list[int], dict[str, Any]]]:
            return (([plan, run["id"]], run) for run in open_since(runs) if [plan, run["id"]] > after)

        if not after[0]:
            yield from from_plan(0, self._list(f"get_runs/{self._project}", "runs"))
        for plan in open_since(self._list(f"get_plans/{self._project}", "plans")):
            if plan["id"] >= after[0]:
                entries = self._get(f"get_plan/{int(plan['id'])}")["entries"]
                yield from from_plan(plan["id"], [run for entry in entries for run in entry["runs"]])

    def _defects(self, run: dict[str, Any], since: datetime | None) -> list[Defect]:
        """One for each defect that a result names, and one for each case that failed and names none."""
        results = self._results(run, since)
        # An earlier result of the same test may have named the defect.
        if since and any(each["status_id"] == FAILED and not each.get("defects") for each in results):
            results = self._results(run, None)
        linked = {each["test_id"] for each in results if each.get("defects")}
        unlinked = [each for each in results if each["status_id"] == FAILED and each["test_id"] not in linked]
        tests = self._list(f"get_tests/{int(run['id'])}", "tests") if unlinked else []
        cases = {test["id"]: test["case_id"] for test in tests}
        found = [
            (name, "defect", each)
            for each in results
            for name in names(re.split(r"\s*,\s*", (each.get("defects") or "").strip()))
        ]
        milestone = run.get("milestone_id")
        found += [(f"C{cases.get(each['test_id'])} in M{milestone}", "failed test", each) for each in unlinked]
        return [
            Defect(
                id=name.upper(),
                created=datetime.fromtimestamp(result["created_on"], UTC),
                type=kind,
                versions=names(self._milestone(milestone) if milestone else result.get("version")),
                components=names(run.get("config")),
                url=web_address(f"{self._index}?/tests/view/{int(result['test_id'])}"),
            )
            for name, kind, result in found
        ]

    def _results(self, run: dict[str, Any], since: datetime | None) -> list[dict[str, Any]]:
        newer = f"&created_after={int(since.timestamp())}" if since else ""
        try:
            return self._list(f"get_results_for_run/{int(run['id'])}{newer}", "results")
        except Refused as refusal:
            # The run was deleted after it was listed.
            if refusal.reply.status == 400 and "run_id" in refusal.reply.message:
                return []
            raise

    def _list(self, method: str, key: str, most: float = float("inf")) -> list[dict[str, Any]]:
        items: dict[int, dict[str, Any]] = {}
        offset = 0
        while True:
            document, known = self._get(f"{method}&limit={PAGE_SIZE}&offset={offset}"), len(items)
            # Before 6.7 a list came bare.
            page = document if isinstance(document, list) else document[key]
            items |= {each["id"]: each for each in page}
            more = len(page) == PAGE_SIZE if isinstance(document, list) else document["_links"]["next"]
            if not more or len(items) == known or len(items) >= most:
                return list(items.values())
            offset += max(1, len(page) - OVERLAP)

    def _get(self, method: str) -> Any:
        return self.connection.get(f"{self._index}?/api/v2/{method}").document
