"""Open defects over HTTP: pushed, judged, announced and listed."""

import csv
import io
import json
from datetime import UTC, datetime, timedelta

from tests.data import EXAMPLES
from tests.service import eventually, run
from tests.stand_ins.server import Server

TODAY = datetime.now(UTC).replace(microsecond=0)
SPLIT = {"split_by": "affected_version"}
NO_BLOCKERS = {"max_open": 0, "open_severity": "Blocker, Critical"}


def ago(days):
    return (TODAY - timedelta(days)).isoformat()


def history(version, first):
    """Forty that were closed in two days, among them a blocker and a critical one."""
    days = [first - n * n / 12 for n in range(40)]
    return [
        {
            "id": f"{version}-{n}",
            "type": "bug",
            "versions": [version],
            "created_at": ago(day),
            "closed_at": ago(day - 2),
        }
        | {"severity": ["Blocker", "Critical", "Minor"][min(n, 2)], "components": ["Cart" if n % 4 else "Search"]}
        for n, day in enumerate(days)
    ]


def push(project, defects, **body):
    body = {"defects": defects, "complete_to": ago(0), "job": {"models": ["goel_okumoto"]}, **body}
    reply = project.post("/datasets/bugs/defects", json=body)
    project.settle()
    return reply


def test_a_blocker_planned_for_a_release_holds_it_up_everywhere_until_it_is_closed(project, service):
    blocker = {"id": "B-1", "type": "bug", "severity": "Blocker", "versions": ["1.0"], "fix_versions": ["v2.0"]}
    blocker |= {"created_at": ago(200), "url": "https://tracker.example/B-1", "title": "Carts vanish"}
    push(project, [*history("1.0", 500), *history("2.0", 300), *history("3.0", 200), blocker], counting=SPLIT)

    def gates():
        return [each["gate"] for each in project.get("/overview")["items"] if each["part_of"]]

    def gauge(which):
        labels = f'dataset="bugs.2.0",project="{project.name}",which="{which}"'
        [line] = [each for each in service.http.get("/metrics/datasets").text.splitlines() if labels in each]
        return float(line.split()[-1])

    with Server() as receiver:
        secret = "whsec_" + "a" * 44
        project.put("/webhooks/w", json={"url": receiver.url, "secret": secret, "events": ["gate.changed"]})
        project.put("/targets", json=NO_BLOCKERS)
        assert (gates(), gauge("all"), gauge("target")) == (["fail", "fail", "pass"], 1, 1)
        answer = project.get("/datasets/bugs.2.0/gate")
        assert "B-1 (Blocker, https://tracker.example/B-1)" in answer["reasons"][0]
        assert answer["open_defects"]["defects"][0]["title"] is None and answer["way_to_pass"]["close"] == 1
        repeated = project.get("/datasets/bugs.2.0/gate", max_open=0, open_severity=["Critical", "Blocker"])
        assert repeated["decision"] == "fail"
        row = next(
            each for each in csv.DictReader(io.StringIO(project.get("/overview.csv").text)) if each["value"] == "2.0"
        )
        assert row["defects_severe"] == "1"

        closed = blocker | {"closed_at": ago(0.1), "updated_at": ago(0.1)}
        assert push(project, [closed])["job"] is None
        assert (gates(), gauge("target")) == (["pass"] * 3, 0)
        [ignored] = push(project, [blocker | {"status": "Reopened"}])["warnings"][-1:]
        assert ignored["code"] == "reopening_ignored" and "'B-1'" in ignored["message"]
        push(project, [closed | {"status": "Reopened", "updated_at": ago(0.05)}])
        assert gates() == ["fail", "fail", "pass"]

        def told():
            events = sorted((json.loads(each.body) for each in receiver.requests), key=lambda each: each["timestamp"])
            return [each["data"] for each in events if each["data"]["dataset"] == "bugs.2.0"]

        eventually(lambda: len(told()) == 3)
    assert [(each["decision"], each["open_defects"]["known_open"]) for each in told()] == [
        ("fail", 1),
        ("pass", 0),
        ("fail", 1),
    ]

    assert "Choose among" in project.get("/datasets/bugs/gate", 422, max_open=0, open_severity="Blokker")["detail"]
    project.put("/targets", json={"max_open": 0, "open_severity": ["Blokker"]})
    assert gates() == ["undecided"] * 3


def test_a_candidates_blocker_turns_the_stored_gate_of_its_release(project):
    def gate():
        return next(each["gate"] for each in project.get("/overview")["items"] if each["value"] == "2.0")

    blocker = {"id": "B-1", "type": "bug", "severity": "Blocker", "versions": ["2.0-rc1"], "created_at": ago(9)}
    push(project, history("2.0", 200), counting=SPLIT)
    project.put("/targets", json=NO_BLOCKERS)
    assert gate() == "pass"
    push(project, [blocker])
    assert gate() == "fail"
    push(project, [blocker | {"closed_at": ago(1), "updated_at": ago(1)}])
    assert gate() == "pass"


def test_titles_are_stored_only_while_that_is_turned_on(project, service):
    title = f"Carts vanish in {project.name}"
    defects = [*history("1.0", 200), {"id": "B-1", "type": "bug", "created_at": ago(3), "title": title}]
    for keep in (False, True):
        push(project, defects, counting={"keep_titles": keep})
        assert project.get("/datasets/bugs/backlog")["defects"][0]["title"] == (title if keep else None)
    project.put("/targets", json={"max_open": 0})
    push(project, [], counting={})
    assert service.sql("SELECT count(*) FROM defects WHERE title = %s", title) == [(0,)]
    assert title not in json.dumps([project.get("/datasets/bugs/backlog"), project.get("/overview")])


def test_every_count_has_its_list(project):
    others = [
        {"id": "dup", "type": "bug", "versions": ["2.0"], "created_at": ago(9), "resolution": "Duplicate"},
        {"id": "due", "type": "bug", "versions": ["1.0"], "fix_versions": ["2.0"], "created_at": ago(8)},
    ]
    reply = push(project, [*history("1.0", 500), *history("2.0", 300), *others], counting=SPLIT)

    def listed(dataset, **query):
        page, found = {"next_cursor": None}, []
        while page.get("items") is None or page["next_cursor"]:
            cursor = {"cursor": page["next_cursor"]} if page["next_cursor"] else {}
            page = project.get(f"/datasets/{dataset}/defects", limit=30, **query, **cursor)
            found += [each["id"] for each in page["items"]]
        return found

    assert len(set(listed("bugs"))) == reply["counted"] == 81
    assert listed("bugs.2.0") == [f"2.0-{n}" for n in range(40)]
    assert (
        listed("bugs.2.0", state="open")
        == ["due"]
        == [each["id"] for each in project.get("/datasets/bugs.2.0/backlog")["defects"]]
    )
    assert listed("bugs", left_out=reply["left_out"][0]["reason"]) == listed("bugs.2.0", left_out="any") == ["dup"]
    assert listed("bugs.2.0", severity="blocker,critical") == ["2.0-0", "2.0-1"]
    assert listed("bugs.2.0", component="search", since=ago(299), until=ago(290)) == ["2.0-4", "2.0-8"]


def test_what_has_no_records_or_a_bad_link_says_so(project):
    project.fit({"kind": "counts", "counts": [9, 5, 3, 1, 0, 0]}, forecast=True, models=["goel_okumoto"])
    assert project.get("/datasets/data/gate", max_open=3)["decision"] == "undecided"
    for route in ("backlog", "defects"):
        assert "defect records" in project.get(f"/datasets/data/{route}", 409)["detail"]
    bad = {"defects": [{"id": 1, "created_at": ago(1), "url": "javascript:alert(1)"}]}
    assert "defects[0].url" in project.post("/datasets/bugs/defects", 422, json=bad)["detail"]


def test_a_file_gives_the_same_answer_with_and_without_a_server(project):
    file, reading = EXAMPLES / "shop_bugs.csv", {"affected_version": "3.0", "until": "2026-09-14", "period": "week"}
    project.put("/datasets/bugs", content=file.read_bytes(), params=reading)
    served = project.get("/datasets/bugs/backlog", severity="Blocker", pace=2, until_date="2026-10-01")
    flags = [each for name, value in reading.items() for each in (f"--{name.replace('_', '-')}", value)]
    done = run(
        "backlog", file, *flags, "--open-severity", "Blocker", "--pace", 2, "--until-date", "2026-10-01", "--json"
    )
    here = json.loads(done.stdout)
    assert served["open_now"] > 0 and all(here[name] == served[name] for name in ("defects", "open_then", "cleared"))

    project.put("/datasets/bugs/scope", json={"scope": "test"})
    assert project.get("/datasets/bugs/backlog", wait=60)["open_then"]["estimate"] is not None
