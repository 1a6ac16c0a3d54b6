"""A small tracker with three releases, of which 3.0 is about to ship, sent as an export or as pushes."""

import csv
import io
from datetime import UTC, datetime, timedelta

NOW = datetime.now(UTC).replace(microsecond=0)
NO_BLOCKER = {"max_open": 0, "open_severity": ["Blocker"]}
COLUMNS = {
    "id": "Issue key",
    "type": "Issue Type",
    "severity": "Priority",
    "status": "Status",
    "resolution": "Resolution",
    "versions": "Affects Version/s",
    "fix_versions": "Fix Version/s",
    "components": "Component/s",
    "created_at": "Created",
    "closed_at": "Resolved",
    "duplicate_of": "Outward issue link (Duplicate)",
}
# No verdict rests on the fits, and an upload cannot ask for fewer as a push can.
WITH_ONE_MODEL = """
INSERT INTO origins (project_id, dataset, kind, counting, job, counted)
SELECT id, 'bugs', 'export', '{}', '{"models": "power"}', false FROM projects WHERE name = %s ON CONFLICT DO NOTHING
"""
LISTS = ("versions", "fix_versions", "components")


def ago(days):
    return (NOW - timedelta(days)).isoformat()


SHIP_DATES = {"2.0": ago(290)[:10], "2.1": ago(180)[:10], "3.0": ago(-3)[:10]}


def defect(key="B-1", **changes):
    """An open blocker against 3.0, unless it is changed."""
    usual = {"type": "Bug", "severity": "Blocker", "status": "Open", "versions": "3.0", "components": "Cart"}
    return {"id": key, "created_at": ago(3)} | usual | changes


def closed(key="B-1", **changes):
    return defect(key, **{"status": "Done", "resolution": "Fixed", "closed_at": ago(2)} | changes)


def history(top="Blocker"):
    """Every defect of the top severity is closed, and one minor defect is open."""
    done = [
        closed(f"{version}-{n}", versions=version, severity="Minor" if n % 6 else top)
        | {"created_at": ago(first - 4 * n), "closed_at": ago(first - 4 * n - 1)}
        for version, first in {"2.0": 300, "2.1": 190, "3.0": 60}.items()
        for n in range(12)
    ]
    return [*done, defect("M-1", severity="Minor", created_at=ago(1))]


def export(defects, **more_columns):
    columns = {field: name for field, name in (COLUMNS | more_columns).items() if name}
    csv.writer(text := io.StringIO()).writerows([columns.values(), *(map(each.get, columns) for each in defects)])
    return text.getvalue()


def record(row):
    """As it is pushed: whole, with what is empty said to be."""
    lists = {name: [row[name]] if row.get(name) else [] for name in LISTS}
    return {name: row.get(name) or None for name in (*COLUMNS, *row)} | lists


def overview_line(project, dataset):
    project.settle()
    return next(each for each in project.get("/overview")["items"] if each["dataset"] == dataset)


class Shop:
    def __init__(self, project, *, pushes=False, top="Blocker", every_model=False, **counting):
        self.project, self.pushes, self.top, self.sendings = project, pushes, top, 0
        self.counting = {"split_by": "affected_version", "period": "week", **counting}
        project.put("/targets", json={"max_open": 0, "open_severity": [top], "releases_only": True})
        if not (pushes or every_model):
            project.service.sql(WITH_ONE_MODEL, project.name)

    def send(self, *defects):
        """With the history."""
        rows = [*history(self.top), *defects]
        if self.pushes:
            stamp = {"updated_at": ago(0.5 - self.sendings / 1000)}
            body = {"defects": [record(each | stamp) for each in rows], "counting": self.counting}
            self.project.post("/datasets/bugs/defects", json=body | {"complete_to": ago(0), "job": {"models": "power"}})
        else:
            self.project.put("/datasets/bugs", content=export(rows), params=self.counting)
        if not self.sendings:
            self.project.put("/datasets/bugs/ship-dates", json=SHIP_DATES)
        self.sendings += 1
        return self

    def gate(self, release="3.0", **targets):
        self.project.settle()
        gate = self.project.get(f"/datasets/bugs.{release}/gate", **targets)
        [line] = [each for each in self.project.get("/overview")["items"] if each["value"] == release]
        assert targets or (line["gate"], line["gate_reasons"]) == (gate["decision"], gate["reasons"])
        return gate

    def decision(self, release="3.0", **targets):
        return self.gate(release, **targets)["decision"]

    def waive(self, *ids, on="bugs.3.0", status=201, **body):
        return self.project.post(
            f"/datasets/{on}/waivers", status, json={"defects": ids, "reason": "Old tills", **body}
        )
