"""A stand-in for Azure DevOps."""

# ruff: noqa: RUF012

import json
import re

from tests.stand_ins.server import Answer
from tests.stand_ins.tracker import Tracker, basic, parsed, zulu


class AzureDevOps(Tracker):
    settings = {"tracker": "azure_devops", "project": "Widget Shop"}

    def answer(self, request):
        if request.headers["Authorization"] != basic("", self.token):
            return Answer("<html>Sign in</html>", 203)
        root, _, resource = request.path.rpartition("/")
        if root != "/Widget%20Shop/_apis/wit":
            return Answer({"message": "TF200016: The following project does not exist."}, 404)
        assert request.query["api-version"]
        if resource == "workitemtypes":
            states = [{"name": "Fixed", "category": "Resolved"}, {"name": "Live", "category": "Completed"}]
            return Answer({"value": [{"name": name, "states": states} for name in ("Bug", "User Story")]})
        if resource == "classificationnodes":
            assert int(request.query["$depth"]) > 1
            iterations = [{"id": 10 + number, "name": name} for number, name, _ in self.versions()]
            roots = [{"id": 1, "name": "Widget Shop"}, {"id": 2, "name": "Widget Shop", "children": iterations}]
            return Answer({"count": 2, "value": roots})
        if resource == "workitems":
            ids, known = request.query["ids"].split(","), {str(each.id): each for each in self.issues}
            assert len(ids) <= 200 and request.query["errorPolicy"] == "omit"
            expanded = request.query.get("$expand") == "relations"
            items = [self.show(known[each], expanded) if each in known else None for each in ids]
            return Answer({"count": len(ids), "value": items})
        query = json.loads(request.body)["query"]
        assert "[System.TeamProject] = @project" in query
        if query.endswith("[System.State] NOT IN ('Live')"):
            return Answer({"queryType": "flat", "workItems": [{"id": each.id} for each in self.opened()]})
        assert query.endswith("ORDER BY [System.Id]")
        after, changed = re.search(r"Id\] > (\d+)(?:.*ChangedDate\] >= '(.*)')?", query).groups()
        if changed and request.query.get("timePrecision") != "true":
            return Answer({"message": "You cannot supply a time with the date when using date precision."}, 400)
        found = [{"id": each.id} for each in self.matching(parsed(changed)) if each.id > int(after)]
        return Answer({"queryType": "flat", "workItems": found[: min(int(request.query["$top"]), self.page_size)]})

    def relations(self, issue):
        """Both work items list a link, and one without any has no list."""
        ends = [("Reverse", issue.original)] if issue.duplicate else []
        ends += [("Forward", each.id) for each in self.duplicates_of(issue)]
        links = [
            {"rel": f"System.LinkTypes.Duplicate-{end}", "url": f"{self.url}/_apis/wit/workItems/{other}"}
            for end, other in ends
        ]
        return {"relations": links} if links else {}

    def show(self, issue, expanded):
        fields = {
            "System.WorkItemType": "Bug" if issue.bug else "User Story",
            "System.State": "Fixed" if issue.is_open else "Live",
            "System.Title": f"Title {issue.id}",
            "Microsoft.VSTS.Common.ClosedDate": issue.closed and zulu(issue.closed),
            "Microsoft.VSTS.Common.Severity": f"{1 if issue.severity == 'Blocker' else 4} - {issue.severity}",
            "System.Reason": "Duplicate" if issue.duplicate else "Verified",
            "System.AreaPath": "Widget Shop\\Cart",
            "System.IterationPath": f"Widget Shop\\{issue.fix_version}\\Sprint 1",
            "System.CreatedDate": f"{issue.created:%Y-%m-%dT%H:%M:%S}.27Z",
            "System.ChangedDate": zulu(issue.updated),
            "Microsoft.VSTS.Common.Priority": 2,
            "Microsoft.VSTS.Build.FoundIn": issue.version,
        }
        return {"id": issue.id, "rev": 1, "fields": fields, **(self.relations(issue) if expanded else {})}
