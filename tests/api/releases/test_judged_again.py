"""Changes that touch none of a dataset's records, and yet bear on its line in the overview."""

import pytest

from faultcurve.intake import file_dates
from tests.junit import report
from tests.shop import NO_BLOCKER, SHIP_DATES, Shop, ago, closed, defect, export, history, overview_line, record


def push_alone(project, row):
    """The shop would send its history too, which touches every release."""
    project.post("/datasets/bugs/defects", json={"defects": [record(row | {"updated_at": ago(0.1)})]})


def test_retiring_a_release_with_no_date_and_taking_that_back(project):
    shop = Shop(project).send(defect(versions=""))
    project.put("/datasets/bugs/ship-dates", json={})
    assert shop.decision() == "undecided"
    for retired, decision in ((True, "pass"), (False, "undecided")):
        project.put("/datasets/bugs.3.0/retirement", json={"retired": retired})
        assert shop.decision() == decision


def test_a_date_that_puts_another_version_before_an_old_release(project):
    shop = Shop(project).send(defect(versions="Sprint 9", created_at=ago(250)))
    project.put("/targets", json=NO_BLOCKER | {"open_inherited": True})
    dates = {"2.0": ago(1500)[:10], "2.1": ago(1000)[:10]}
    project.put("/datasets/bugs/ship-dates", json=dates)
    assert shop.decision("2.1") == "pass"
    project.put("/datasets/bugs/ship-dates", json=dates | {"Sprint 9": ago(2000)[:10]})
    assert shop.decision("2.1") == "fail"


@pytest.mark.parametrize("group", ["2.0", "2.1"], ids=["retired by its age", "retired by hand"])
def test_a_patch_that_is_planned_in_a_retired_group_and_then_ships(project, group):
    shop = Shop(project, split_depth=2).send(defect(versions=""))
    if group == "2.1":
        project.put("/datasets/bugs.2.1/retirement", json={"retired": True})
    assert (overview_line(project, f"bugs.{group}")["release"]["state"], shop.decision(group)) == ("retired", "pass")
    for days, decision in ((-2, "undecided"), (5, "pass")):
        project.put("/datasets/bugs/ship-dates", json=SHIP_DATES | {f"{group}.5": ago(days)[:10]})
        assert shop.decision(group) == decision


def test_a_patch_that_is_late_holds_its_group_up_until_a_later_one_ships(project):
    rows = [*history()[:-1], defect(versions="", created_at=ago(6))]
    shop, dates = Shop(project, pushes=True, split_depth=2), SHIP_DATES | {"2.1.5": ago(3)[:10]}
    body = {"defects": [*map(record, rows)], "counting": shop.counting, "job": {"models": "power"}}
    project.post("/datasets/bugs/defects", json=body | {"complete_to": ago(5)})
    project.put("/datasets/bugs/ship-dates", json=dates)
    project.post("/datasets/bugs/defects", json={"defects": [], "complete_to": ago(0)})
    assert shop.decision("2.1") == "undecided"
    project.post("/datasets/bugs/ship-date-changes", json={"dates": {"2.1.6": ago(1)[:10]}})
    assert shop.decision("2.1") == "pass"


def test_a_files_limit_says_whether_it_is_too_old_to_watch_a_budget_by(project):
    shop = Shop(project)
    rows = [*history()[:-1], closed(severity="Minor", created_at=ago(12), closed_at=ago(11))]
    project.put("/datasets/bugs", content=export(rows), params=shop.counting)
    project.put("/datasets/bugs/ship-dates", json=SHIP_DATES | {"3.0": ago(15)[:10]})
    project.put("/targets", json={"failure_budget": 10_000})
    assert shop.decision() == "undecided"
    for days, decision in ((30, "pass"), (None, "undecided")):
        project.put("/datasets/bugs/overdue-limit", json={"overdue_after_days": days})
        assert shop.decision() == decision


def test_a_blocker_of_an_earlier_release_that_is_opened_again(project):
    shop = Shop(project, pushes=True).send(closed(versions="2.1"))
    project.put("/targets", json=NO_BLOCKER | {"open_inherited": True})
    assert shop.decision() == "pass"
    push_alone(project, defect(versions="2.1"))
    assert shop.decision() == "fail"


def test_the_original_of_a_duplicate_that_is_opened_again_in_another_release(project):
    duplicate = closed("B-2", resolution="Duplicate", duplicate_of="B-1")
    shop = Shop(project, pushes=True).send(closed(versions="2.1", severity="Minor"), duplicate)
    assert shop.decision() == "pass"
    push_alone(project, defect(versions="2.1", severity="Minor"))
    assert shop.decision() == "undecided"


def test_the_day_on_which_a_release_leaves_the_tests_behind(project):
    body = {"counting": {"split_by": "affected_version", "period": "month"}, "job": {"models": "power"}}
    project.put("/datasets/nightly/runs/1", content=report(failed=[1]))
    project.put("/targets", json={"max_failing_tests": 0, "tests_from": "nightly"})
    project.post("/datasets/bugs/defects", json=body | {"defects": [*map(record, history())], "complete_to": ago(1)})
    project.put("/datasets/bugs/ship-dates", json={"3.0": ago(1)[:10]})
    assert overview_line(project, "bugs.3.0")["gate"] == "fail"
    project.post("/datasets/bugs/defects", json={"defects": [], "complete_to": ago(0)})
    assert overview_line(project, "bugs.3.0")["gate"] is None


def test_the_same_series_once_its_end_has_come(project, monkeypatch):
    body = {"kind": "counts", "counts": [9, 7, 4, 2, 1, 0, 0, 0], "time_unit": "week", "start": ago(30)}
    project.put("/targets", json={"max_failures": 1000})
    project.fit(body, forecast=True, models="power")
    assert overview_line(project, "data")["gate"] == "undecided"
    monkeypatch.setattr(file_dates, "in_the_future", lambda moment: False)
    project.put("/datasets/data", json=body)
    assert overview_line(project, "data")["gate"] == project.get("/datasets/data/gate")["decision"] == "pass"


def test_a_deleted_part_comes_back_with_its_open_defects(project):
    Shop(project).send(defect())
    project.delete("/targets")
    project.delete("/datasets/bugs.3.0")
    project.put("/datasets/bugs.2.0/ship-date", json={"date": ago(280)[:10]})
    assert overview_line(project, "bugs.3.0")["open_counts"] == {"known_open": 2, "severe": 1, "state_unknown": 0}
