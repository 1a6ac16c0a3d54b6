"""A stand-in for Redmine."""

# ruff: noqa: RUF012

from tests.stand_ins.server import Answer
from tests.stand_ins.tracker import Tracker, parsed, zulu


class Redmine(Tracker):
    """As an old release, with few routes. It allows anonymous visitors, and shows them nothing."""

    settings = {"tracker": "redmine", "project": "widget"}
    preliminaries = 6

    def answer(self, request):
        query, signed_in = request.query, request.headers["X-Redmine-API-Key"] == self.token
        if request.path == "/users/current.json":
            return Answer({"user": {"id": 3}}) if signed_in else Answer("", 401)
        if request.path == "/issue_statuses.json":
            return Answer(
                {"issue_statuses": [{"id": 3, "name": "Resolved"}, {"id": 5, "name": "Live", "is_closed": True}]}
            )
        if request.path == "/projects/widget/versions.json":
            return Answer({"versions": [self.version(*each) for each in self.versions()]})
        if request.path != "/projects/widget/issues.json":
            return Answer("", 404)
        if query["status_id"] == "open":
            return Answer({"issues": [], "total_count": len(self.opened()) * signed_in})
        assert (query["status_id"], query["sort"][:2], int(query["limit"]) <= 100) == ("*", "id", True)
        updated, first = (query.get(name, ">=").split(">=")[1] for name in ("updated_on", "issue_id"))
        found = [each for each in self.matching(parsed(updated)) if signed_in and each.id >= int(first or 0)]
        found = [each for each in found if each.duplicate or "duplicates" not in query]
        issues = [self.show(each, "relations" in query.get("include", "")) for each in found[: self.page_size]]
        return Answer({"issues": issues, "total_count": len(found), "offset": 0, "limit": self.page_size})

    def version(self, number, name, release):
        state = {
            "status": "closed" if release and release.shipped else "open",
            "due_date": release and str(release.day.date()),
        }
        return {"id": number, "name": name, **state}

    def show(self, issue, with_relations):
        # Both issues list a relation.
        relations = [
            {"issue_id": each.id, "issue_to_id": each.original, "relation_type": "duplicates"}
            for each in (issue, *self.duplicates_of(issue))
            if each.duplicate
        ]
        return {
            "id": issue.id,
            "tracker": {"id": 1, "name": "Bug" if issue.bug else "Feature"},
            "status": {"id": 3, "name": "Resolved"} if issue.is_open else {"id": 5, "name": "Live"},
            "subject": f"Title {issue.id}",
            "closed_on": issue.closed and zulu(issue.closed),
            "priority": {"id": 2, "name": issue.severity},
            "fixed_version": {"id": 9, "name": issue.fix_version},
            "custom_fields": [{"id": 1, "name": "Affected version", "value": str(self.version_id(issue.version))}],
            "created_on": zulu(issue.created),
            "updated_on": zulu(issue.updated),
            **({"relations": relations} if with_relations else {}),
        }
