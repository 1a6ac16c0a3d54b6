"""A release meeting: targets are suggested, the report is signed off, and the shipping is put on record."""

import csv
import io
import re
from datetime import date, timedelta

import pytest

from tests.data import EXAMPLES, TANDEM_BODY

EXPORT = (EXAMPLES / "shop_bugs.csv").read_text()
SPLIT = {"split_by": "affected_version"}
TARGETS = {"max_open": 0, "open_severity": ["Blocker"], "max_failures": 60, "period": 4, "time_unit": "week"}
SIGN_OFF = "/datasets/defects.3.0/shipment"
HOSTILE = "<script>alert(1)</script>"


def upload(project, until):
    project.put("/datasets/defects", content=EXPORT, params=SPLIT | {"until": until})
    project.settle()


def found_in(version, since, weeks):
    """Counted from the file, by other means than the product's."""
    days = {str(since + timedelta(day)) for day in range(7 * weeks)}
    rows = [row for row in csv.DictReader(io.StringIO(EXPORT)) if row["Affects Version/s"] == version]
    return sum(
        row["Created"].split()[0] in days and row["Issue Type"] == "Bug" and row["Resolution"] != "Duplicate"
        for row in rows
    )


@pytest.fixture(scope="module")
def shop(service):
    project = service.project()
    upload(project, "2026-09-14")
    dates = {"2.0": "2026-01-12", "2.1": "2026-04-13", "3.0": "2026-09-21"}
    project.put("/datasets/defects/ship-dates", json=dates)
    project.settle()
    return project


def test_targets_are_suggested_from_the_earlier_releases(shop):
    found = shop.get("/targets/suggested")
    counts = [found_in("2.0", date(2026, 1, 12), 4), found_in("2.1", date(2026, 4, 13), 4)]
    assert [each["failures"] for each in found["releases"]] == counts
    assert (found["max_open"], found["open_severity"], found["open_inherited"]) == (0, ["Blocker"], True)
    limit = max(each["passing_limit"] for each in found["releases"])
    assert (found["failure_budget"], found["max_failures"], found["budget_period"]) == (limit, limit, "4w")
    assert [each["release"] for each in shop.get("/datasets/defects.2.1/targets/suggested")["releases"]] == ["2.0"]


def test_targets_for_releases_do_not_judge_the_whole(shop):
    def gates():
        return {each["dataset"]: each["gate"] for each in shop.get("/overview")["items"]}

    shop.put("/targets", json=TARGETS)
    assert gates()["defects"] == "fail"
    shop.put("/targets", json=TARGETS | {"releases_only": True})
    assert gates() == {"defects": None, "defects.2.0": "pass", "defects.2.1": "pass", "defects.3.0": "fail"}
    shop.get("/datasets/defects/gate", 422)


def test_the_report_leads_with_the_verdict_and_follows_a_change_of_targets(shop):
    def report():
        return re.sub(r"\s+", " ", shop.get("/datasets/defects.3.0/report").text.partition("<body")[2])

    shop.put("/targets", json=TARGETS)
    page, blocker = report(), shop.get("/datasets/defects.3.0/gate")["open_defects"]["defects"][0]["id"]
    in_order = ["✕ Fail", "No open Blocker defect", "At most 60 failures", "nearest way", "2026-09-14", "Signed by"]
    places = [page.index("✕ Fail")] + [page.index(each, page.index("✕ Fail")) for each in in_order[1:]]
    assert places == sorted(places) and places[-1] < page.index("<svg") and blocker in page
    shop.put("/targets", json={"max_open": 50})
    assert "✓ Pass" in report()


def test_shipping_keeps_that_days_verdict_and_forecast_beside_what_came(project):
    upload(project, "2026-04-13")
    project.post("/datasets/defects/ship-date-changes", json={"dates": {"2.0": "2026-01-12", "2.1": "2026-04-14"}})
    project.put("/targets", json={"max_failures": 5, "period": 4, "time_unit": "week"})
    project.settle()
    path, seen = "/datasets/defects.2.1/shipment", project.get("/datasets/defects.2.1/gate")
    project.get(path, 404)
    assert "still to come" in project.put(path, 422, json={"date": "2999-01-01"})["detail"]
    made = project.put(path, 201, json={"date": "2026-04-13", "note": HOSTILE})
    assert made["gate"]["reasons"] == seen["reasons"] and seen["decision"] != "pass"
    assert project.get("/datasets/defects.2.1/origin")["release"]["ship_date"] == "2026-04-13"
    assert [(each["actual"], each["complete"]) for each in made["outcomes"]] == [(0, False)] * 2
    assert project.put(path, 200) == made and project.put(path, 409, json={"date": "2026-04-12"})

    upload(project, "2026-09-14")
    assert project.get("/datasets/defects.2.1/gate")["decision"] == "pass"
    [later] = project.get("/shipments")["items"]
    assert (later["gate"], later["targets"]) == (made["gate"], made["targets"])
    assert [each["forecast"] for each in later["outcomes"]] == [each["forecast"] for each in made["outcomes"]]
    assert [(each["actual"], each["complete"]) for each in later["outcomes"]] == [
        (found_in("2.1", date(2026, 4, 13), weeks), True) for weeks in (4, 13)
    ]
    page = project.get("/datasets/defects.2.1/report").text
    assert "It shipped on 2026-04-13." in page and "&lt;script&gt;" in page and HOSTILE not in page

    project.delete(path)
    project.get(path, 404)
    assert project.get("/datasets/defects.2.1/origin")["release"]["ship_date"] == "2026-04-13"
    assert [each["subject"] for each in project.get("/changes")["items"]].count("shipment") == 2


def test_a_late_record_keeps_the_day_on_which_the_release_shipped(shop):
    made = shop.put("/datasets/defects.2.0/shipment", 201)
    assert made["date"] == "2026-01-12" and "On the data of 2026-09-14" in made["summary"]


def test_only_a_release_can_ship(shop):
    shop.put("/datasets/counts", json=TANDEM_BODY)
    for dataset in ("defects", "counts"):
        assert "version" in shop.put(f"/datasets/{dataset}/shipment", 409)["detail"]
    shop.delete("/datasets/counts")


@pytest.fixture
def blocked(project):
    """Release 3.0, in development and with two blockers open."""
    upload(project, "2026-09-14")
    project.put("/datasets/defects/ship-dates", json={"2.1": "2026-04-13", "3.0": "2026-09-21"})
    project.put("/targets", json={"max_open": 0, "open_severity": ["Blocker"]})
    project.settle()
    return project


def test_only_the_verdict_that_was_seen_is_signed(blocked, service):
    def seen(**query):
        return {"If-Match": service.http.get(f"{blocked.path}/datasets/defects.3.0/gate", params=query).headers["ETag"]}

    before = seen()
    blocked.put("/targets", json={"max_open": 1, "open_severity": ["Blocker"]})
    for other in (before, seen(max_open=99), {"If-Match": "nonsense"}):
        assert "nothing was signed" in blocked.put(SIGN_OFF, 412, headers=other)["detail"]
    assert blocked.get("/shipments", withdrawn=True)["items"] == []
    now = {"If-Match": f"W/{seen()['If-Match']}"}
    assert blocked.put(SIGN_OFF, 201, headers=now) == blocked.put(SIGN_OFF, 200, headers=now)
    blocked.put(SIGN_OFF, 412, headers=before, json={"note": "Seen long ago"})


def test_signing_again_cannot_hide_the_first_verdict(blocked):
    blocked.put(SIGN_OFF, 201, json={"date": "2026-09-14", "note": "Over two blockers"})
    blocked.put("/targets", json={"max_open": 99})
    blocked.delete(f"{SIGN_OFF}?note=A+slip")
    assert blocked.get("/shipments")["items"] == []
    [withdrawn] = blocked.get("/shipments", withdrawn=True)["items"]
    assert (withdrawn["withdrawn"], withdrawn["gate"]["decision"]) == (True, "fail")
    blocked.settle()
    again = blocked.put(SIGN_OFF, 201, json={"date": "2026-09-14"})
    assert again["gate"]["decision"] == "pass" and "the gate failed" in again["summary"]
    assert [
        (each["action"], each["note"], each["verdict"] and each["verdict"]["decision"]) for each in again["entries"]
    ] == [
        ("signed", "Over two blockers", "fail"),
        ("withdrawn", "A slip", None),
        ("signed", None, "pass"),
    ]
    assert "Over two blockers" in blocked.get("/datasets/defects.3.0/report").text
    assert any("the gate failed. The note: Over two" in each["summary"] for each in blocked.get("/changes")["items"])


def test_a_corrected_note_is_an_entry_beside_the_old_verdict(blocked):
    made = blocked.put(SIGN_OFF, 201, json={"note": "Singed"})
    blocked.put("/targets", json={"max_open": 99})
    for _ in range(2):
        corrected = blocked.put(SIGN_OFF, 200, json={"note": "Signed"})
    assert (corrected["note"], corrected["gate"]) == ("Signed", made["gate"])
    assert [(each["action"], each["note"]) for each in corrected["entries"]] == [
        ("signed", "Singed"),
        ("corrected", "Signed"),
    ]


def test_a_signed_release_stays_shipped_whatever_is_done_to_its_dates_or_its_dataset(blocked):
    def release():
        found = blocked.get("/datasets/defects.3.0/origin")["release"]
        return found["state"], found["ship_date"]

    signed = blocked.put(SIGN_OFF, 201, json={"date": "2026-09-16"})
    assert release() == ("shipped", "2026-09-16")
    for day in (None, "2027-01-04"):
        assert "withdraw" in blocked.put("/datasets/defects.3.0/ship-date", 409, json={"date": day})["detail"]
        blocked.post("/datasets/defects/ship-date-changes", 409, json={"dates": {"v3.0": day}})
    assert (
        blocked.put("/datasets/defects/ship-dates", json={"3.0": "2027-01-04"})["warnings"][0]["code"] == "signed_off"
    )
    blocked.put("/datasets/defects/ship-dates", json={"2.1": "2026-04-13"})
    assert release() == ("shipped", "2026-09-16")

    blocked.delete("/datasets/defects")
    assert [each["gate"] for each in blocked.get("/shipments")["items"]] == [signed["gate"]]
    upload(blocked, "2026-09-07")
    assert (release(), blocked.put(SIGN_OFF, 200)["gate"]) == (("shipped", "2026-09-16"), signed["gate"])

    blocked.delete(SIGN_OFF)
    assert blocked.put("/datasets/defects.3.0/ship-date", json={"date": "2027-01-04"})["state"] == "in_development"


def test_a_dataset_that_is_narrowed_to_the_next_version_is_signed_anew(project):
    for version in ("2.1", "3.0"):
        project.put("/datasets/next", content=EXPORT, params={"affected_version": version})
        project.await_job(project.submit("next", forecast=True, models="power"))
        assert project.put("/datasets/next/shipment", 201)["release"] == version
    assert len(project.get("/shipments")["items"]) == 2
