"""A waiver accounts for one defect as it stood, on someone's word."""

from datetime import timedelta

import pytest

from faultcurve.services.answers import remembered
from tests.in_process import InProcess
from tests.shop import NO_BLOCKER, NOW, Shop, ago, closed, defect, export, history

HOSTILE = "<script>alert(1)</script>"


def test_who_and_why_show_wherever_the_verdict_does_and_a_pipeline_cannot_give_one():
    with InProcess(admin_key="k" * 32, workers=1) as service:
        project = service.project()
        shop = Shop(project).send(defect())
        writer, pipeline = (
            service.client(service.http.post("/v1/keys", json={"name": f"The {role}", "role": role}).json()["key"])
            for role in ("writer", "pipeline")
        )
        path, body = f"{project.path}/datasets/bugs.3.0/waivers", {"defects": ["b-1"], "reason": HOSTILE}
        assert (pipeline.post(path, json=body).status_code, shop.decision()) == (403, "fail")
        assert writer.post(path, json=body).json() == writer.post(path, json=body).json()
        gate, report = shop.gate(), project.get("/datasets/bugs.3.0/report").text
        said = f"The writer waived B-1, for this reason: {HOSTILE}"
        assert (gate["decision"], gate["reasons"][-1]) == ("pass", said)
        assert "The writer waived B-1" in report and "&lt;script&gt;" in report and HOSTILE not in report
        assert said in project.put("/datasets/bugs.3.0/shipment")["gate"]["reasons"]
        [change] = [each["summary"] for each in project.get("/changes")["items"] if each["subject"] == "waiver"]
        assert "(The writer) waived B-1" in change and HOSTILE in change


def test_on_a_part_it_holds_for_that_release_and_on_the_whole_for_all(project):
    shop = Shop(project).send(defect(versions="2.1"))
    project.put("/targets", json=NO_BLOCKER | {"open_inherited": True})
    shop.waive("B-1")
    assert (shop.decision("2.1"), shop.decision("3.0")) == ("fail", "pass")
    shop.waive("B-1", on="bugs")
    assert shop.decision("2.1") == "pass"
    listed = project.get("/datasets/bugs.3.0/waivers")["items"]
    assert [each["release"] for each in listed] == ["3.0", None]
    project.delete(f"/datasets/bugs.3.0/waivers/{listed[1]['id']}")
    assert (shop.decision("2.1"), shop.decision("3.0")) == ("fail", "pass")


@pytest.mark.parametrize(
    ("meanwhile", "cause"),
    [
        (defect(), "its severity rose to Blocker"),
        (closed(severity="Critical"), "it is not open any more"),
        (defect(severity="Critical", status="Reopened"), "it was reopened"),
        (defect(severity="Critical", closed_at=ago(0.5)), "it was reopened"),
    ],
)
def test_it_ends_for_good_when_the_defect_gets_worse_or_comes_back(project, meanwhile, cause):
    shop, critical = Shop(project), defect(severity="Critical")
    project.put("/targets", json={"max_open": 0, "open_severity": ["Blocker", "Critical"]})
    shop.send(critical).waive("B-1")
    assert shop.send(critical | {"status": "In Progress"}).decision() == "pass"
    assert shop.send(meanwhile).send(critical).decision() == "fail"
    [ended] = project.get("/datasets/bugs.3.0/waivers", ended=True)["items"]
    assert ended["ended_because"] == cause and cause in project.get("/changes")["items"][0]["summary"]


def test_it_expires_with_nothing_written(project, monkeypatch):
    shop = Shop(project).send(defect())
    shop.waive("B-1", expires=ago(-1)[:10])
    assert shop.decision() == "pass"
    # Two days pass for the stored dates. Moving them writes no row that an answer is remembered under.
    own = "(SELECT o.id FROM origins o JOIN projects p ON p.id = project_id WHERE p.name = %s)"
    project.service.sql(f"UPDATE waivers SET expires = expires - 3 WHERE origin_id IN {own}", project.name)
    project.service.sql(
        "UPDATE summaries SET findings_expire_at = findings_expire_at - interval '3 days'"
        f" WHERE dataset_id IN (SELECT id FROM datasets WHERE origin_id IN {own})",
        project.name,
    )
    monkeypatch.setattr(remembered, "now", lambda: NOW + timedelta(2))
    gate = shop.gate()
    assert gate["decision"] == "fail" and "has ended, as it expired" in gate["reasons"][-1]
    assert project.get("/datasets/bugs.3.0/waivers")["items"] == []


def test_a_waiver_for_one_version_does_not_follow_its_dataset_to_the_next(project):
    def decision(version):
        rows = export([*history(), defect(versions="2.1", fix_versions="3.0")])
        project.put("/datasets/next", content=rows, params={"affected_version": version})
        project.await_job(project.submit("next", forecast=True, models="power"))
        return project.get("/datasets/next/gate", **NO_BLOCKER)["decision"]

    assert decision("2.1") == "fail"
    project.post("/datasets/next/waivers", json={"defects": ["B-1"], "reason": "Old tills"})
    assert (decision("2.1"), decision("3.0")) == ("pass", "fail")


def test_a_mistake_waives_nothing(project):
    shop = Shop(project).send(defect())
    assert "'B-9', '2.0-0'" in shop.waive("B-1", "B-9", "2.0-0", status=422)["detail"]
    assert "has passed" in shop.waive("B-1", expires=ago(2)[:10], status=422)["detail"]
    assert "reason" in shop.waive("B-1", reason="  ", status=422)["detail"]
    assert shop.decision() == "fail"
    project.put("/datasets/bare", content=f"Type,Status,Created\nBug,Open,{ago(3)}\nBug,Done,{ago(9)}\n")
    assert "Export the defects' ids" in shop.waive("row 2", on="bare", status=422)["detail"]
