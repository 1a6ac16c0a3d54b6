"""A stand-in for Jira."""

# ruff: noqa: RUF012

import json
import re
from datetime import UTC, datetime, timedelta, timezone

from tests.stand_ins.server import Answer
from tests.stand_ins.tracker import EMAIL, Tracker, basic


class Jira(Tracker):
    scopes = ("read:jira-work", "read:jira-user")

    def answer(self, request):
        signed_in = request.headers["Authorization"] == self.authorization()
        if request.path == f"{self.api}/myself":
            if signed_in and "read:jira-user" not in self.scopes:
                return Answer({"code": 401, "message": "Unauthorized; scope does not match"}, 401)
            return Answer({}) if signed_in else Answer("Client must be authenticated", 401)
        if request.path == f"{self.api}/project/AB":
            return Answer({"key": "AB"})
        if request.path == f"{self.api}/project/AB/versions":
            given_up = {"id": "0", "name": "0.5", "released": False, "archived": True, "releaseDate": "2020-01-01"}
            return Answer([*(self.version(*each) for each in self.versions()), given_up])
        if request.path == f"{self.api}/search/approximate-count" and self.search.endswith("/jql"):
            assert json.loads(request.body)["jql"].endswith("statusCategory != Done")
            return Answer({"count": len(self.opened()) * signed_in})
        if request.path != self.search:
            return Answer({"errorMessages": ["Not found"]}, 404)
        jql = request.query["jql"]
        if jql.endswith("statusCategory != Done"):
            return self.page(request, self.opened() if signed_in else [])
        assert re.fullmatch(r'project = "AB".* ORDER BY created ASC, key ASC', jql)
        updated, created = (re.search(rf"{name} >= (\d+)", jql) for name in ("updated", "created"))
        bounds = (each and datetime.fromtimestamp(int(each[1]) / 1000, UTC) for each in (updated, created))
        # With a bad token, the search runs anonymously and finds nothing.
        return self.page(request, self.matching(*bounds) if signed_in else [])

    def version(self, number, name, release):
        dated = {"releaseDate": str(release.day.date())} if release else {}
        return {"id": str(number), "name": name, "released": bool(release and release.shipped), **dated}

    def links(self, issue):
        """Both issues list a link."""
        duplicate = {"name": "Duplicate", "inward": "is duplicated by", "outward": "duplicates"}
        blocks = {"name": "Blocks", "inward": "is blocked by", "outward": "blocks"}
        links = [{"type": blocks, "outwardIssue": {"id": "2", "key": "AB-2"}}]
        if issue.duplicate:
            links.append(
                {"type": duplicate, "outwardIssue": {"id": str(issue.original), "key": f"AB-{issue.original}"}}
            )
        links += [
            {"type": duplicate, "inwardIssue": {"id": str(each.id), "key": f"AB-{each.id}"}}
            for each in self.duplicates_of(issue)
        ]
        return links

    def show(self, issues, request):
        def local(moment):
            return f"{moment.astimezone(timezone(timedelta(hours=-8))):%Y-%m-%dT%H:%M:%S.000%z}"

        wanted = request.query.get("fields", "").split(",")
        for issue in issues:
            fields = {
                "issuetype": {"name": "Bug" if issue.bug else "Story"},
                "resolution": {"name": "Duplicate"} if issue.duplicate else None,
                "versions": [{"name": issue.version}],
                "created": local(issue.created),
                "updated": local(issue.updated),
                "customfield_1": {"value": "Blocker" if issue.id == 1 else "Minor"},
                "priority": {"name": issue.severity},
                "issuelinks": self.links(issue),
                "summary": f"Title {issue.id}",
                "fixVersions": [{"name": issue.fix_version}],
                # The names mislead, and the date stays after a reopening.
                "status": {"name": "Done?", "statusCategory": {"key": "indeterminate"}}
                if issue.is_open
                else {"name": "Ready to ship", "statusCategory": {"key": "done"}},
                "resolutiondate": issue.closed and local(issue.closed),
            }
            yield {
                "id": str(issue.id),
                "key": f"AB-{issue.id}",
                "fields": {name: value for name, value in fields.items() if name in wanted},
            }


class JiraCloud(Jira):
    settings = {"tracker": "jira_cloud", "project": "AB", "username": EMAIL}
    api, search = "/rest/api/3", "/rest/api/3/search/jql"

    def authorization(self):
        return basic(EMAIL, self.token)

    def page(self, request, found):
        rest = [each for each in found if each.id > int(request.query.get("nextPageToken", "t0")[1:])]
        onward = {"nextPageToken": f"t{rest[self.page_size - 1].id}"} if len(rest) > self.page_size else {}
        return Answer({"issues": list(self.show(rest[: self.page_size], request)), **onward})


class JiraDataCenter(Jira):
    settings = {"tracker": "jira_data_center", "project": "AB"}
    api, search, window = "/rest/api/2", "/rest/api/2/search", 1200

    def authorization(self):
        return f"Bearer {self.token}"

    def page(self, request, found):
        start = int(request.query.get("startAt", 0))
        page = found[start : min(start + self.page_size, self.window)]
        return Answer({"startAt": start, "total": len(found), "issues": list(self.show(page, request))})
