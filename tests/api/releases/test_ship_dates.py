"""Ship dates, and the life of a release in the service."""

from datetime import date, timedelta

from faultcurve.core import make_forecast
from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.intake.declared import Declared
from faultcurve.intake.files import ReadOptions, read_file
from tests.api.releases.test_parts import parts, versions
from tests.data import EXAMPLES

MONDAY = date(2025, 1, 6)
TARGET = {"max_failures": 5, "period": "4w"}


def day(week):
    return str(MONDAY + timedelta(weeks=week))


def surge(version, week, count=20):
    return [
        {"id": f"{version}#{week}#{n}", "versions": [version], "created_at": str(MONDAY + timedelta(7 * week + n))}
        for n in range(count)
    ]


def push(project, week, defects=(), **counting):
    counting = {"split_by": "affected_version", **counting}
    body = {"defects": list(defects), "complete_to": day(week), "counting": counting, "job": {"models": "power"}}
    project.post("/datasets/bugs/defects", json=body)
    project.put("/datasets/bugs/overdue-limit", json={"overdue_after_days": 36_500})


def give(project, **weeks):
    dates = {name[1:].replace("_", "."): day(week) for name, week in weeks.items()}
    return project.put("/datasets/bugs/ship-dates", json=dates)


def states(project):
    return {
        each["value"]: each["release"] and each["release"]["state"]
        for each in project.get("/datasets/bugs/parts")["items"]
    }


def ask(project, name, question="forecast", **query):
    project.settle()
    return project.get(f"/datasets/{name}/{question}", **query)


def codes(reply):
    return [each["code"] for each in reply["warnings"]]


def three_releases(project, **counting):
    push(project, 30, surge("1.0", 0) + surge("1.1", 10) + surge("1.2", 20) + surge("Unknown", 0), **counting)
    return give(project, v1_0=0, v1_1=10, v1_2=20, v1_3=32)


def test_a_dated_release_has_a_forecast_and_a_gate_before_its_first_report(project):
    assert [each["planned"] for each in three_releases(project)["items"]] == [False, False, False, True]
    assert states(project) == {
        "1.0": "retired",
        "1.1": "shipped",
        "1.2": "shipped",
        "1.3": "in_development",
        "Unknown": None,
    }
    assert parts(project)["1.3"] == (0, "bugs.1.3") and project.get("/datasets/bugs.Unknown")["scope"] == "product"
    answer = ask(project, "bugs.1.3")
    assert answer["as_of"] == project.get("/datasets/bugs")["as_of"]
    assert answer["after_shipping"]["ship_date"] == day(32) and answer["after_shipping"]["failures"]["estimate"] > 10
    assert "The last two minor releases had 20 failures" in answer["trust"]
    project.put("/targets", json={"max_failures": 5, "period": 4})
    overview = {each["dataset"]: each for each in project.get("/overview")["items"]}
    assert overview["bugs.1.3"]["after_shipping"] == answer["after_shipping"]
    assert (overview["bugs.1.1"]["gate"], overview["bugs.1.3"]["gate"] != "pass") == ("pass", True)
    assert "If it ships on" in project.get(f"/jobs/{answer['job']}/report").text
    assert project.get("/datasets/bugs.1.3/comparison")["summary"].startswith("2 weeks before shipping")
    record = project.get("/datasets/bugs.1.3/track-record/releases")
    assert [(each["release"], each["actual"]) for each in record["items"]] == [("1.1", 20), ("1.2", 20)]
    assert "1.3 from unset to 2025-08-18 (planned)" in project.get("/changes", limit=2)["items"][1]["summary"]


def test_earlier_releases_inform_it_whether_or_not_they_have_parts(service):
    whole, only, narrowed = service.project(), service.project(), service.project()
    three_releases(whole), three_releases(only, split_only=["1.3"])
    push(narrowed, 30, surge("1.0", 0) + surge("1.1", 10) + surge("1.2", 20) + surge("Unknown", 0))
    give(narrowed, v1_0=0, v1_1=10, v1_2=20, v1_3=32)
    push(narrowed, 30, split_by=None, affected_version=["1.3"])
    assert list(parts(only)) == ["1.3"]
    answers = [ask(whole, "bugs.1.3"), ask(only, "bugs.1.3"), ask(narrowed, "bugs")]
    assert answers[0]["after_shipping"] == answers[1]["after_shipping"] == answers[2]["after_shipping"]


def test_a_plan_is_doubted_once_it_passes_until_its_day_is_given_again(project):
    three_releases(project)
    push(project, 50)
    doubted = ask(project, "bugs.1.3", "gate", **TARGET)
    assert (states(project)["1.3"], doubted["warnings"][0]["code"]) == ("in_development", "ship_date_passed")
    assert doubted["checks"][0]["meaning"].endswith("if it ships now")
    project.put("/datasets/bugs.1.2/ship-date", json={"date": day(21)})
    assert doubted["decision"] != "pass" and states(project)["1.3"] == "in_development"
    assert project.put("/datasets/bugs.1.3/ship-date", json={"date": day(32)})["state"] == "shipped"
    assert ask(project, "bugs.1.3", "gate", **TARGET)["decision"] == "pass"
    project.put("/datasets/bugs.1.3/ship-date", json={"date": None})
    assert ask(project, "bugs.1.3", "gate", **TARGET)["decision"] == "undecided"


def test_a_retired_release_is_not_refitted_and_wakes_with_a_report(project):
    three_releases(project)
    assert project.put("/datasets/bugs.1.2/retirement", json={"retired": True})["state"] == "retired"
    before = versions(project)
    push(project, 33)
    after = versions(project)
    assert [after[f"bugs.{name}"] - before[f"bugs.{name}"] for name in ("1.0", "1.1", "1.2")] == [0, 1, 0]
    assert project.get("/datasets/bugs.1.1/comparison")["others"][0]["failures"] == 20
    push(project, 34, surge("1.0", 33, 1) + surge("1.2", 33, 1))
    assert [states(project)[name] for name in ("1.0", "1.2")] == ["shipped"] * 2
    assert project.get("/datasets/bugs.1.0")["as_of"].startswith(day(34))


def test_a_group_ships_with_its_first_version_that_is_no_preview(project):
    push(project, 30, surge("2.0.1", 10), split_depth=2)
    project.put("/datasets/bugs/ship-dates", json={"2.0.0-rc1": day(2), "2.0.0": day(5), "2.0.1": day(9)})
    [part] = project.get("/datasets/bugs/parts")["items"]
    assert (part["value"], part["release"]["ship_date"]) == ("2.0", day(5))
    project.put("/datasets/bugs/ship-dates", json={"2.0.0-rc1": day(2), "2.1.0-rc1": day(28)})
    assert states(project) == {"2.0": None}


def test_a_group_says_that_one_of_its_versions_is_still_to_ship(project):
    push(project, 30, surge("2.0.1", 10), split_depth=2)
    give(project, v2_0_0=5, v2_0_2=31)
    assert "version_to_ship" in codes(ask(project, "bugs.2.0"))


def test_a_component_of_a_release_does_not_pass_around_its_ship_day(project):
    defects = [each | {"components": ["cart"]} for each in surge("1.2", 0) + surge("1.3", 10)]
    push(project, 30, defects, split_by="component", affected_version=["1.3"])
    assert ask(project, "bugs.cart", "gate", **TARGET)["decision"] == "pass"
    give(project, v1_2=0, v1_3=31)
    answer = ask(project, "bugs.cart", "gate", **TARGET)
    assert (answer["decision"], codes(answer)[0]) == ("undecided", "shipping_ignored")
    give(project, v1_2=0, v1_3=10)
    assert ask(project, "bugs.cart", "gate", **TARGET)["decision"] == "pass"


def test_dates_that_are_sent_again_say_which_plans_they_confirm(project):
    assert three_releases(project)["warnings"] == []
    push(project, 33)
    [warning] = give(project, v1_2=20, v1_3=32)["warnings"]
    assert warning["code"] == "plans_confirmed" and "shipped: '1.3'." in warning["message"]


def test_dates_outlast_the_next_upload_and_answer_as_the_library_does(project):
    export, query = (EXAMPLES / "shop_bugs.csv").read_bytes(), {"split_by": "affected_version", "until": "2026-09-14"}
    project.put("/datasets/bugs", content=export, params=query | {"until": "2026-08-24"})
    project.put("/datasets/bugs/ship-dates", files={"file": (EXAMPLES / "shop_releases.csv").read_bytes()})
    project.put("/datasets/bugs.3.0/ship-date", json={"date": "2026-09-21"})
    project.put("/datasets/bugs", content=export, params=query)
    listed = project.get("/datasets/bugs/ship-dates")["items"]
    given = {"hand": [GivenDate(each["version"], date.fromisoformat(each["date"]), each["planned"]) for each in listed]}
    expected = make_forecast(
        read_file(export, ReadOptions(**query), declared=Declared(ship_dates=given)).parts["3.0"]
    ).further_failures()
    assert ask(project, "bugs.3.0")["further_failures"] == vars(expected.further_failures)


def test_dates_that_cannot_count_are_refused_or_warned_of(project):
    project.put("/datasets/numbers", json={"kind": "counts", "counts": [3]})
    assert "need defect records" in project.put("/datasets/numbers/ship-dates", 409, json={})["detail"]
    push(project, 30, surge("1.0", 0), split_by=None)
    assert give(project, v1_0=0)["warnings"][0]["code"] == "dates_unused"
    push(project, 30)
    project.put("/datasets/bugs.1.0/ship-dates", 409, json={})
    assert give(project, v1_0_0=0)["warnings"][0]["code"] == "date_near_miss"
    assert "years ahead" in project.put("/datasets/bugs.1.0/ship-date", 422, json={"date": "2620-01-05"})["detail"]
