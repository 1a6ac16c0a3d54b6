"""A stand-in for GitLab."""

# ruff: noqa: RUF012

from datetime import timedelta

from tests.stand_ins.server import Answer
from tests.stand_ins.tracker import Tracker, parsed


class GitLab(Tracker):
    settings = {"tracker": "gitlab", "project": "acme/widget"}
    project_of_originals = 7

    def answer(self, request):
        self.signed_in = "PRIVATE-TOKEN" in request.headers
        if self.signed_in and request.headers["PRIVATE-TOKEN"] != self.token:
            return Answer({"message": "401 Unauthorized"}, 401)
        if request.path == "/api/v4/projects/acme%2Fwidget/milestones":
            return Answer([self.milestone(*each) for each in self.versions()])
        if request.path == "/api/v4/projects/acme%2Fwidget/releases":
            usual = [self.release(f"v{each.name}", each.day, planned=not each.shipped) for each in self.releases]
            return Answer(usual if self.published is None else self.published)
        if request.path == "/api/v4/projects/acme%2Fwidget/issues_statistics":
            return Answer({"statistics": {"counts": {"all": len(self.matching()), "opened": len(self.opened())}}})
        if request.path != "/api/v4/projects/acme%2Fwidget/issues":
            return Answer({"message": "404 Project Not Found"}, 404)
        query, number = request.query, int(request.query.get("page", 1))
        assert (query["state"], query["scope"], query["order_by"], query["sort"]) == ("all", "all", "created_at", "asc")
        rest = self.matching(parsed(query.get("updated_after")), parsed(query.get("created_after")))[
            (number - 1) * self.page_size :
        ]
        onward = self.link(request, page=number + 1) if len(rest) > self.page_size else {}
        return Answer(list(map(self.show, rest[: self.page_size])), headers=onward)

    def milestone(self, number, name, release):
        state = "closed" if release and release.shipped else "active"
        return {"id": number, "title": name, "state": state, "due_date": release and str(release.day.date())}

    def release(self, tag, day, *, planned=False):
        """It stops being upcoming when its day comes, whether or not it has shipped."""
        created = day - timedelta(20) if planned else day
        days = {"created_at": created.isoformat(), "released_at": day.isoformat()}
        return {"tag_name": tag, "upcoming_release": day > self.now, **days}

    def show(self, issue):
        original = f"{self.url}/api/v4/projects/{self.project_of_originals}/issues/{issue.original}"
        return {
            "id": issue.id,
            "iid": issue.id,
            "project_id": 7,
            "title": f"Title {issue.id}",
            "web_url": f"{self.url}/acme/widget/-/issues/{issue.id}",
            "state": "opened" if issue.is_open else "closed",
            "closed_at": issue.closed and issue.closed.isoformat(timespec="milliseconds"),
            "type": "ISSUE",
            "labels": ["bug", f"severity::{issue.severity}"] if issue.bug else [],
            "severity": "UNKNOWN",
            "milestone": {"title": issue.version},
            "moved_to_id": None,
            "created_at": issue.created.isoformat(timespec="milliseconds"),
            "updated_at": issue.updated.isoformat(timespec="milliseconds"),
            "_links": {"closed_as_duplicate_of": original if issue.duplicate and self.signed_in else None},
            **(issue.more or {}),
        }
