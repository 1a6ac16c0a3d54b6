"""A stand-in for Bugzilla."""

# ruff: noqa: RUF012

from itertools import islice
from urllib.parse import parse_qs, urlsplit

from tests.stand_ins.server import Answer
from tests.stand_ins.tracker import Tracker, parsed, zulu


class Bugzilla(Tracker):
    """Stock: it heeds no key in a header, and hides the bugs from strangers."""

    settings = {"tracker": "bugzilla", "project": "Widget"}
    roots = ("/rest/", "/rest.cgi/")
    has_history = True

    def answer(self, request):
        query, key = request.query, request.query.get("Bugzilla_api_key")
        if not request.path.startswith(self.roots):
            return Answer("<html>Not Found</html>", 404)
        resource = request.path.rpartition("/")[2]
        if resource == "product":
            listed = [{"id": number, "name": name} for number, name, _ in self.versions()]
            product = {"name": "Widget", "versions": listed, "milestones": listed}
            return Answer({"products": [product] * (query["names"] == "Widget")})
        if resource == "history" and self.has_history:
            ids = {request.path.split("/")[-2], *parse_qs(urlsplit(request.target).query).get("ids", ())}
            return Answer({"bugs": [self.history(each) for each in self.issues if str(each.id) in ids]})
        if resource != "bug":
            return Answer({"error": True, "code": 32614, "message": "No such method"}, 404)
        if key not in (None, self.token):
            return Answer({"error": True, "code": 306, "message": f"The API key {key} is invalid."}, 400)
        assert (query["order"], request.headers["Accept"]) == ("bug_id", "application/json")
        found = self.matching(parsed(query.get("last_change_time"))) if key and query["product"] == "Widget" else []
        if query.get("resolution") == "---":
            ids = [{"id": each.id} for each in found if each.is_open and each.id > int(query.get("v1", 0))]
            return Answer({"bugs": ids[: int(query["limit"])]})
        page = islice((each for each in found if each.id > int(query.get("v1", 0))), self.page_size)
        return Answer({"bugs": list(map(self.show, page))})

    def history(self, issue):
        """It was resolved and reopened at once, and its resolution was corrected after the real closing."""
        steps = [(issue.created, "", "INVALID"), (issue.created, "INVALID", ""), (issue.closed, "", "WONTFIX")]
        entries = [
            {"when": zulu(when), "changes": [{"field_name": "resolution", "removed": removed, "added": added}]}
            for when, removed, added in [*steps, (self.now, "WONTFIX", "FIXED")]
        ]
        return {"id": issue.id, "history": entries}

    def show(self, issue):
        return {
            "id": issue.id,
            "severity": issue.severity.lower() if issue.bug else "enhancement",
            "summary": f"Title {issue.id}",
            "status": "REOPENED" if issue.reopened else "CONFIRMED" if issue.is_open else "RELEASE_PENDING",
            "is_open": issue.is_open,
            "target_milestone": issue.fix_version,
            "priority": "---",
            "keywords": ["good-first-bug"] * (issue.id == 5),
            "resolution": "DUPLICATE" if issue.duplicate else "",
            "dupe_of": issue.original if issue.duplicate else None,
            "version": issue.version,
            "creation_time": zulu(issue.created),
            "last_change_time": zulu(issue.updated),
        }
