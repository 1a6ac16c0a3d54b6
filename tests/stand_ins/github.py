"""A stand-in for GitHub. test_github_schema.py checks its replies against the published schema."""

# ruff: noqa: RUF012

import json
from datetime import timedelta
from itertools import islice

from tests.stand_ins.server import MONDAY, Answer
from tests.stand_ins.tracker import Tracker, parsed, zulu

REPOSITORY = "/repos/acme/widget"


class GitHub(Tracker):
    settings = {"tracker": "github", "project": "acme/widget"}
    reads_contents = names_originals = True

    def answer(self, request):
        if request.headers["Authorization"] != f"Bearer {self.token}":
            return Answer({"message": "Bad credentials"}, 401)
        if request.path == REPOSITORY:
            return Answer({"open_issues_count": len(self.opened())})
        if request.path == "/graphql":
            return Answer(self.originals(json.loads(request.body)["variables"]["ids"]))
        if request.path == f"{REPOSITORY}/milestones":
            assert request.query["state"] == "all"
            page, versions = int(request.query.get("page", 1)), self.versions()
            onward = self.link(request, page=page + 1) if 2 * page < len(versions) else {}
            return Answer([self.milestone(*each) for each in versions[2 * page - 2 : 2 * page]], headers=onward)
        if request.path == f"{REPOSITORY}/releases":
            if not self.reads_contents:
                return Answer({"message": "Resource not accessible by personal access token"}, 403)
            usual = [self.release(f"v{each.name}.0", each.day) for each in self.releases if each.shipped]
            others = [self.release("v9.0.0", None, draft=True), self.release("nightly", self.now)]
            return Answer([*others, *(usual if self.published is None else self.published)])
        if request.path not in (f"{REPOSITORY}/issues", "/repositories/7/issues") or "page" in request.query:
            return Answer({"message": "Not Found"}, 404)
        assert (request.query["state"], request.query["sort"], request.query["direction"]) == ("all", "created", "asc")
        after, changed = int(request.query.get("after", 0)), self.matching(parsed(request.query.get("since")))
        found = list(islice((each for each in changed if each.id > after), self.page_size + 1))
        page = found[: self.page_size]
        onward = self.link(request, "/repositories/7/issues", after=page[-1].id) if found != page else {}
        return Answer(list(map(self.show, page)), headers=onward)

    def originals(self, ids):
        if not self.names_originals:
            return {"errors": [{"message": "Field 'duplicateOf' doesn't exist on type 'Issue'"}]}
        here = {"repository": {"id": "R_7"}}
        nodes = [
            {"id": f"I_{each.id}", "duplicateOf": {"number": each.original, "url": self.url, **here}, **here}
            for each in self.issues
            if f"I_{each.id}" in ids
        ]
        return {"data": {"nodes": nodes}}

    def addresses(self, *names):
        return {"url": self.url} | {f"{name}_url": f"{self.url}/{name}" for name in names}

    def milestone(self, number, name, release=None):
        """One is closed a few days after its release."""
        closed = zulu(release.day + timedelta(3)) if release and release.shipped else None
        return {
            "id": 900 + number,
            "node_id": f"M_{number}",
            "number": number,
            "title": name,
            "description": None,
            "state": "closed" if closed else "open",
            "due_on": release and zulu(release.day),
            "closed_at": closed,
            "creator": None,
            "open_issues": 0,
            "closed_issues": 0,
            "created_at": zulu(MONDAY),
            "updated_at": zulu(MONDAY),
            **self.addresses("html", "labels"),
        }

    def release(self, tag, day, *, draft=False, prerelease=False):
        lists = ("avatar", "html", "followers", "following", "gists", "starred", "subscriptions", "organizations")
        author = {"login": "qa", "id": 1, "node_id": "U_1", "gravatar_id": None, "type": "User", "site_admin": False}
        return {
            "id": 1,
            "node_id": "RE_1",
            "tag_name": tag,
            "name": tag,
            "target_commitish": "main",
            "assets": [],
            "draft": draft,
            "prerelease": prerelease,
            "created_at": zulu(MONDAY),
            "published_at": day and zulu(day),
            "author": author | self.addresses(*lists, "repos", "events", "received_events"),
            **self.addresses("html", "assets", "upload", "tarball", "zipball"),
        }

    def show(self, issue):
        return {
            "id": 3_100_000_000 + issue.id,
            "node_id": f"I_{issue.id}",
            "number": issue.id,
            "title": f"Title {issue.id}",
            **self.addresses("repository", "labels", "comments", "events"),
            "user": None,
            "assignee": None,
            "locked": False,
            "comments": 0,
            "html_url": f"{self.url}/acme/widget/issues/{issue.id}",
            "state": "open" if issue.is_open else "closed",
            "closed_at": None if issue.is_open else zulu(issue.closed),
            "state_reason": "duplicate" if issue.duplicate else None,
            "labels": [{"name": "type: bug"}, {"name": f"priority: {issue.severity}"}] if issue.bug else ["docs"],
            "milestone": self.milestone(self.version_id(issue.version), issue.version),
            "created_at": zulu(issue.created),
            "updated_at": zulu(issue.updated),
            **({"pull_request": self.addresses("html", "diff", "patch")} if issue.pull_request else {}),
            **(issue.more or {}),
        }

    @staticmethod
    def field(name, option):
        """One of an organisation's own, as `issue_field_values` lists it."""
        chosen = {"data_type": "single_select", "single_select_option": {"id": 1, "name": option, "color": "red"}}
        return {"issue_field_id": 1, "issue_field_name": name, "node_id": "IF_1", "value": 1, **chosen}
