"""Messages to a chat, from the event to the request."""

import json

import pytest

from tests.api.forecasts.test_backlog import NO_BLOCKERS, SPLIT, ago, history, push
from tests.service import eventually
from tests.stand_ins import Server

PATH = "/services/T000/B000/the-secret-part"


@pytest.fixture
def chat():
    with Server() as server:
        yield server


def messages(chat, count):
    eventually(lambda: len(chat.requests) >= count)
    return [[block["text"]["text"] for block in json.loads(each.body)["blocks"]] for each in chat.requests]


def test_a_chat_hears_of_a_releases_gate_but_not_of_the_wholes(project, chat):
    blocker = {"id": "<!channel>", "type": "bug", "severity": "Blocker", "versions": ["2.0"], "created_at": ago(9)}
    push(project, [*history("2.0", 200), blocker], counting=SPLIT)
    hook = {"url": chat.url + PATH, "format": "slack", "events": ["gate.changed"]}
    made = project.put("/webhooks/team", 201, json=hook)
    project.put("/targets", json=NO_BLOCKERS)
    assert messages(chat, 1) == [
        [
            f"❌ {project.name} 2.0 fails",
            "The target is no open Blocker or Critical defect. 1 is open.",
            "Open: ‹!channel›.",
        ]
    ]
    log = project.get("/webhooks/team/deliveries")
    assert len(log["items"]) == 1 and chat.requests[0].path == PATH
    assert PATH not in f"{made}{log}{project.service.sql('SELECT * FROM webhooks')}{project.service.process.log}"


def test_failures_that_leave_their_interval_are_told_once(project, chat):
    project.put("/webhooks/team", json={"url": chat.url, "format": "slack"})
    body = {"kind": "counts", "time_unit": "week", "start": "2026-01-05T00:00:00Z", "scope": "product"}
    for more in ([], [21], [21, 150], [21, 150]):
        project.fit(body | {"counts": [18, 22, 20, 19, 21] * 8 + more}, models=["power"], forecast=True)
    [[title, summary]] = messages(chat, 1)
    assert title.endswith("has more failures than forecast") and summary.endswith("and 171 failures came.")
    assert len(project.get("/webhooks/team/deliveries")["items"]) == 1


def test_the_digest_comes_on_its_schedule_with_the_next_release_first(project, chat):
    push(project, [*history("1.0", 180), *history("2.0", 140)], counting=SPLIT)
    project.put("/datasets/bugs/ship-dates", json={"1.0": ago(170)[:10], "2.0": ago(-7)[:10]})
    project.put("/targets", json=NO_BLOCKERS)
    project.put("", json={"title": "Web shop"})
    project.settle()
    assert project.put("/webhooks/team", json={"url": chat.url, "format": "slack"})["digest_schedule"] == "0 7 * * 1"
    project.put("/webhooks/team", json={"url": chat.url, "format": "slack", "digest_schedule": "* * * * * *"})
    title, first, news, second = messages(chat, 1)[0]
    project.delete("/webhooks/team")
    assert title == "This week in Web shop" and news.startswith(f"Since {ago(7)[:10]}: No blocker")
    assert first.startswith(f"✅ Web shop 2.0, planned for {ago(-7)[:10]}, passes.") and "first 4 weeks" in first
    assert second.startswith("✅ Web shop 1.0, shipped") and "Open defects: 0" in second


@pytest.mark.parametrize("name", ["teams", "mattermost"])
def test_the_digest_can_be_sent_now(project, chat, name):
    project.put("/webhooks/team", json={"url": chat.url, "format": name})
    project.post("/webhooks/team/digest", 202)
    [request] = eventually(lambda: chat.requests)
    assert request.headers["content-type"] == "application/json" and b"No release is being followed" in request.body


def test_a_program_needs_a_secret_and_a_chat_takes_none(project, chat):
    assert "secret is needed" in project.put("/webhooks/w", 422, json={"url": chat.url})["detail"]
    signed = {"url": chat.url, "format": "slack", "secret": "whsec_" + "a" * 44}
    assert "leave it out" in project.put("/webhooks/w", 422, json=signed)["detail"]
