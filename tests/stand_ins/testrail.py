"""A stand-in for TestRail."""

# ruff: noqa: RUF012

import re

from tests.stand_ins.server import MONDAY, Answer
from tests.stand_ins.tracker import EMAIL, Tracker, basic


class TestRail(Tracker):
    """Each issue is a result: a bug names its own defect, a duplicate names the first, and the rest pass.

    Each week and version has a run, and those of every third week are in a plan. Lists come newest first.
    """

    __test__ = False
    settings = {"tracker": "testrail", "project": "12", "username": EMAIL}
    editable, records, first_page = False, 41, 9
    unlinked, listed_children = (), None

    def answer(self, request):
        if request.headers["Authorization"] != basic(EMAIL, self.token):
            return Answer({"error": "Authentication failed: invalid or missing user/password or session cookie."}, 401)
        assert request.headers["Content-Type"] == "application/json"
        method, number = re.match(r"/index\.php\?/api/v2/(\w+)/(\d+)(?:&|$)", request.target).groups()
        runs = {self.run_of(each): each.version for each in self.issues}
        runs = [
            {"id": run, "milestone_id": self.version_id(version), "completed_on": None} for run, version in runs.items()
        ]
        planned = [run for run in runs if run["id"] // 10 % 3 == 0]
        own = [each for each in self.issues if self.run_of(each) == int(number)]
        if method == "get_plan":
            return Answer({"id": int(number), "entries": [{"runs": planned}]})
        family = {"milestones": [self.milestone(2)]}
        if method == "get_milestone":
            return Answer(self.milestone(int(number), **(family if number == "1" else {})))
        if method == "get_tests":
            return self.listing(request, "tests", [{"id": each.id, "case_id": 5} for each in own])
        if method == "get_results_for_run":
            after = int(request.query.get("created_after", 0))
            results = [self.show(each) for each in own if each.created.timestamp() > after]
            return (
                self.listing(request, "results", results)
                if own
                else Answer({"error": "Field :run_id is not a valid test run."}, 400)
            )
        if number != "12":
            return Answer({"error": "Field :project_id is not a valid or accessible project."}, 400)
        lists = {
            "runs": [run for run in runs if run not in planned],
            "plans": [{"id": 500, "completed_on": None}] * bool(planned),
            "milestones": [
                self.milestone(1, **family if self.listed_children is None else self.listed_children),
                *(self.milestone(number, milestones=[]) for number in self.version_ids.values() if number > 2),
            ],
        }
        return self.listing(request, key := method.removeprefix("get_"), lists[key])

    def milestone(self, number, **more):
        [name] = [name for name, own in self.version_ids.items() if own == number]
        release = next((each for each in self.releases if each.name == name), None)
        day, done = release and int(release.day.timestamp()), bool(release and release.shipped)
        state = {"due_on": day, "is_completed": done, "completed_on": day if done else None}
        return {"id": number, "name": name, **state, **more}

    def run_of(self, issue):
        return (issue.created - MONDAY).days // 7 * 10 + self.version_id(issue.version)

    def listing(self, request, key, items):
        offset = int(request.query.get("offset", 0))
        page = items[::-1][offset : offset + self.page_size]
        onward = f"/api/v2/...&offset={offset + len(page)}" if offset + len(page) < len(items) else None
        return Answer(
            {"offset": offset, "limit": self.page_size, "size": len(page), "_links": {"next": onward}, key: page}
        )

    def show(self, issue):
        named = issue.bug and issue.id not in self.unlinked
        return {
            "id": issue.id,
            "test_id": issue.id,
            "status_id": 5 if issue.bug else 1,
            "created_on": int(issue.created.timestamp()),
            "defects": f"AB-{issue.original if issue.duplicate else issue.id}" if named else None,
        }
