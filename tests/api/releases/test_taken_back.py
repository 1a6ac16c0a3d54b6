"""What was corrected or taken back leaves no trace in a verdict."""

import pytest

from tests.junit import report
from tests.shop import SHIP_DATES, Shop, ago, closed, defect, export, history, overview_line, record

NO_VERSION = defect(versions="")
MISTYPED_YEAR = closed("T-1", severity="Minor", created_at=ago(-365), closed_at=None)


def test_a_date_that_put_a_blocker_off(project):
    shop = Shop(project).send(defect(versions="", fix_versions="Sprint 9"))
    for more, decision in (({"Sprint 9": ago(-30)[:10]}, "pass"), ({}, "undecided")):
        project.put("/datasets/bugs/ship-dates", json=SHIP_DATES | more)
        assert shop.decision() == decision


def test_the_quiet_that_a_mistyped_year_gave_a_retired_release(project):
    shop = Shop(project).send(MISTYPED_YEAR).send()
    assert overview_line(project, "bugs.2.0")["release"]["state"] == "retired"
    assert shop.gate("2.0")["as_of"] == shop.gate("3.0")["as_of"]


def test_a_plan_that_was_given_while_a_year_was_mistyped(project):
    """The last export stands for that of some days later."""
    shop = Shop(project).send(NO_VERSION, MISTYPED_YEAR).send(NO_VERSION, closed("T-1", created_at=ago(-5)))
    assert overview_line(project, "bugs.3.0")["release"]["planned"]
    assert shop.decision() == "undecided"


def test_a_retirement_when_the_whole_is_narrowed_to_that_release(project):
    shop = Shop(project).send(NO_VERSION)
    project.put("/datasets/bugs/ship-dates", json={})
    project.put("/datasets/bugs.3.0/retirement", json={"retired": True})
    shop.counting |= {"affected_version": "3.0", "split_by": "component"}
    shop.send(NO_VERSION)
    assert overview_line(project, "bugs")["gate"] == project.get("/datasets/bugs/gate")["decision"] == "undecided"


def test_a_retirement_that_the_whole_shares_with_its_only_part(project):
    Shop(project, pushes=True, affected_version=["3.0"]).send(NO_VERSION)
    project.put("/datasets/bugs/ship-dates", json={})
    for retired, decision in ((True, "pass"), (False, "undecided")):
        project.put("/datasets/bugs.3.0/retirement", json={"retired": retired})
        assert overview_line(project, "bugs")["gate"] == project.get("/datasets/bugs/gate")["decision"] == decision


@pytest.mark.parametrize(("key", "age"), [("A-2", 1), ("A-2", 30), ("A-1", 29.9999)])
def test_a_retirement_when_one_failure_comes_as_another_goes(project, key, age):
    old = closed("A-1", severity="Minor", created_at=ago(30))
    shop = Shop(project).send(NO_VERSION, old)
    project.put("/datasets/bugs/ship-dates", json={})
    project.put("/datasets/bugs.3.0/retirement", json={"retired": True})
    assert shop.decision() == "pass"
    dismissed = [] if key == old["id"] else [old | {"resolution": "Invalid"}]
    shop.send(NO_VERSION, *dismissed, defect(key, severity="Minor", created_at=ago(age)))
    assert shop.decision() == "undecided"


@pytest.mark.parametrize("id_column", [None, "Issue key"])
def test_a_retirement_outlasts_the_same_export_in_another_order(project, id_column):
    rows, query = [*history(), closed("3.0-1", versions="2.1")], {"split_by": "affected_version"}
    project.put("/datasets/bugs", content=export(rows, id=id_column), params=query)
    project.put("/datasets/bugs.3.0/retirement", json={"retired": True})
    project.put("/datasets/bugs", content=export(rows[::-1], id=id_column), params=query)
    assert overview_line(project, "bugs.3.0")["release"]["state"] == "retired"


def test_a_title_that_chose_the_tags(project):
    shop = Shop(project).send(NO_VERSION)
    project.put("/datasets/bugs/ship-dates", json={})
    tags = {"kiln-2.0": 290, "kiln-2.1": 180, "kiln-3.0": 10, "shop-2.0": 290, "shop-2.1": 180}
    dates = {tag: ago(age)[:10] for tag, age in tags.items()}
    project.put("/datasets/bugs/ship-dates", json=dates, params={"given_by": "tags"})
    for title, decision in (("Kiln", "pass"), ("Shop", "undecided")):
        project.put("", json={"title": title})
        assert shop.decision() == decision


def test_a_range_in_the_settings_of_pushes(project):
    def push(**job):
        body = {"defects": [*map(record, history())], "complete_to": ago(0), "job": {"models": "power", **job}}
        started = project.post("/datasets/bugs/defects", json=body)["job"]
        project.settle()
        return bool(started), "range" in [each["code"] for each in project.get("/datasets/bugs/forecast")["warnings"]]

    assert [push(range={"since": 9}), push(range={"since": 9})] == [(True, True), (False, True)]
    assert [push(), push()] == [(True, False), (False, False)]


def test_a_range_whose_successor_has_not_run(project):
    body = {"defects": [*map(record, history())], "complete_to": ago(0)}
    project.post("/datasets/bugs/defects", json=body | {"job": {"models": "power", "range": {"since": 9}}})
    project.settle()
    assert project.get("/datasets/bugs/gate", max_open=5)["decision"] == "pass"
    job = project.post("/datasets/bugs/defects", json=body | {"job": {"models": "power"}})["job"]
    project.delete(f"/jobs/{job}")
    gate = project.get("/datasets/bugs/gate", max_open=5)
    assert (gate["decision"], gate["stale"]) == ("undecided", True)


def test_a_run_with_no_test(project):
    for run in range(1, 9):
        content = report(failed=[run] * (run < 3), tests=100 + run)
        project.put(f"/datasets/nightly/runs/{run}", content=content, params={"at": ago(1 - run / 20)})
    project.put("/datasets/nightly/runs/9", content=report(tests=0))
    project.put("/targets", json={"max_failures": 1000})
    assert overview_line(project, "nightly")["gate"] == "undecided"
    project.delete("/datasets/nightly/runs/9")
    assert overview_line(project, "nightly")["gate"] == project.get("/datasets/nightly/gate")["decision"] == "pass"


def test_a_sign_off_on_a_day_that_the_data_has_not_reached(project):
    Shop(project).send().gate()
    project.put("/datasets/bugs.3.0/shipment", json={"date": ago(0)[:10]})
    assert overview_line(project, "bugs.3.0")["release"]["state"] == "shipped"
    project.delete("/datasets/bugs.3.0/shipment")
    assert overview_line(project, "bugs.3.0")["release"]["state"] == "in_development"
