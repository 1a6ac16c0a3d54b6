import base64
from datetime import datetime

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from tests.data import TANDEM_BODY
from tests.service import eventually
from tests.stand_ins import Answer, Server

SECRET = "whsec_" + base64.b64encode(b"thirty-two bytes for a signature").decode()


@pytest.fixture
def receiver():
    with Server() as server:
        yield server


def deliveries(project, count):
    def ended():
        items = project.get("/webhooks/w/deliveries")["items"]
        return len(items) == count and all(each["status"] in ("succeeded", "failed") for each in items) and items[::-1]

    return eventually(ended)


def test_a_delivery_is_signed_and_retried_under_one_id(project, receiver):
    made = project.put("/webhooks/w", 201, json={"url": receiver.url, "secret": SECRET, "events": ["job.ended"]})
    receiver.interrupt(0, Answer("", 500))
    job = project.fit(TANDEM_BODY, models=["power"]).removeprefix("/jobs/")
    [delivery] = deliveries(project, 1)
    assert [each["status_code"] for each in delivery["tries"]] == [500, 200]
    for request in receiver.requests:
        message = Webhook(SECRET).verify(request.body, dict(request.headers))
        assert (message["type"], message["data"]["job"], request.headers["webhook-id"]) == (
            "job.ended",
            job,
            delivery["id"],
        )
    with pytest.raises(WebhookVerificationError):
        Webhook(SECRET).verify(request.body + b" ", dict(request.headers))
    assert SECRET[6:] not in f"{made}{delivery}{project.service.sql('SELECT * FROM webhooks')}"


def test_a_change_of_leader_is_announced_and_a_repeat_is_not(project, receiver):
    project.put("/webhooks/w", json={"url": receiver.url, "secret": SECRET, "events": ["ranking.leader_changed"]})
    for models in (["gompertz"], ["gompertz", "power"], ["gompertz", "logistic"]):
        project.fit(TANDEM_BODY, models=models)
    changes = [each["payload"]["data"]["changes"][0] for each in deliveries(project, 2)]
    assert [(each["previous"], each["model"]) for each in changes] == [(None, "gompertz"), ("gompertz", "logistic")]


def test_a_job_that_put_its_fits_off_changes_no_leader(project, receiver):
    project.fit(TANDEM_BODY, models=["gompertz"])
    put_off = project.await_job(project.submit(models=["gompertz"]))["id"]
    project.service.sql("DELETE FROM rankings USING jobs WHERE job_id = jobs.id AND uuid = %s", put_off)
    project.service.sql("UPDATE jobs SET fits_put_off = true WHERE uuid = %s", put_off)
    project.put("/webhooks/w", json={"url": receiver.url, "secret": SECRET, "events": ["ranking.leader_changed"]})
    project.fit(TANDEM_BODY, models=["gompertz"])
    assert project.get("/webhooks/w/deliveries")["items"] == []


def test_a_receiver_that_is_gone_is_disabled_until_it_is_put_again(project, receiver):
    project.put("/webhooks/w", json={"url": receiver.url, "secret": SECRET, "events": ["job.ended"]})
    receiver.interrupt(0, Answer("", 410))
    project.fit(TANDEM_BODY, models=["power"])
    [delivery] = deliveries(project, 1)
    assert (delivery["status"], len(delivery["tries"])) == ("failed", 1)
    project.fit(TANDEM_BODY, models=["power"])
    assert project.get("/webhooks/w")["disabled_at"] and len(project.get("/webhooks/w/deliveries")["items"]) == 1
    assert project.put("/webhooks/w", json={"url": receiver.url, "secret": SECRET})["disabled_at"] is None
    project.fit(TANDEM_BODY, models=["power"])
    assert deliveries(project, 2)[1]["status"] == "succeeded"


def test_retry_after_is_heeded(project, receiver):
    project.put("/webhooks/w", json={"url": receiver.url, "secret": SECRET, "events": ["job.ended"]})
    receiver.interrupt(0, Answer("", 429, {"Retry-After": "3000"}))
    project.fit(TANDEM_BODY, models=["power"])
    delivery = eventually(lambda: (last := project.get("/webhooks/w/deliveries")["items"][0])["error"] and last)
    waited = datetime.fromisoformat(delivery["next_attempt_at"]) - datetime.fromisoformat(delivery["tries"][0]["at"])
    assert 3000 <= waited.total_seconds() < 3100
