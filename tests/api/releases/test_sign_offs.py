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
    assert (found["max_failures"], found["max_open"], found["open_severity"]) == (max(counts), 0, ["Blocker"])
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
