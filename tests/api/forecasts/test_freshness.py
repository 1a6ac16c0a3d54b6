"""The gate and the age of the data."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.junit import report

TARGET = {"max_failures": 5, "period": 4}
# Days before the newest record.
QUIET = [400 - n * n / 8 for n in range(40)]


def ago(days):
    return (datetime.now(UTC) - timedelta(days)).isoformat(timespec="seconds")


def gate(project, name="data", **targets):
    project.settle()
    answer = project.get(f"/datasets/{name}/gate", **targets or TARGET)
    codes = [warning["code"] for warning in answer["warnings"]]
    return [answer["decision"], *(code for code in codes if code != "stored_targets_ignored")]


def push(project, days_old, complete=True, **counting):
    defects = [
        {"id": n, "type": "bug", "created_at": ago(day + days_old), "versions": ["1"]} for n, day in enumerate(QUIET)
    ]
    counting = {"split_by": "affected_version", **counting}
    body = {"defects": defects, "counting": counting, "job": {"models": "power"}}
    project.post("/datasets/data/defects", json=body | {"complete_to": ago(days_old) if complete else None})


def export(days_old):
    bugs = "".join(f"A-{n},Bug,{ago(day + days_old)},Done\n" for n, day in enumerate(QUIET))
    return f"Key,Type,Created,Status\n{bugs}A-99,Task,{ago(days_old)}\n"


def test_pushes_become_overdue_with_their_parts_and_the_limit_can_be_set(project):
    push(project, 9)
    project.put("/targets", json=TARGET)
    assert gate(project, "data.1") == ["undecided", "data_overdue"]
    assert [each["gate"] for each in project.get("/overview")["items"]] == ["undecided"] * 2
    project.put("/datasets/data.1/overdue-limit", 409, json={"overdue_after_days": 10})
    assert project.put("/datasets/data/overdue-limit", json={"overdue_after_days": 10})["warnings"] == []
    assert gate(project, "data.1") == ["pass"]
    assert project.put("/datasets/data/overdue-limit", json={"overdue_after_days": None})["overdue_after_days"] == 8
    project.post("/datasets/data/defects", json={"defects": [], "complete_to": ago(0)})
    assert gate(project, "data.1") == ["pass"]


@pytest.mark.parametrize(
    ("options", "overdue"),
    [({"complete": False}, True), ({"until": ago(400)}, False), ({"until": ago(100)}, True)],
    ids=["no word of being complete", "until within the data", "the pushes stopped before until"],
)
def test_until_asks_about_the_past_if_the_data_reaches_it(project, options, overdue):
    push(project, 365, **options)
    assert ("data_overdue" in gate(project, "data.1")) == overdue


def test_runs_become_overdue_and_a_run_without_tests_does_not_freshen_them(project):
    def send(name, days_old, **run):
        project.put(f"/datasets/data/runs/{name}", content=report(**run), params={"at": ago(days_old)})

    for number in range(12):
        send(number, 21 - number, failed=range(9 * number, 9 * number + max(4 - number, 0)))
    assert gate(project)[:2] == ["undecided", "data_overdue"]
    send("empty", 1, tests=0)
    assert gate(project)[:3] == ["undecided", "suite_broken", "data_overdue"]
    send("new", 0)
    assert gate(project)[0] == "pass"
    project.delete("/datasets/data/runs/new")
    assert "data_overdue" in gate(project)


def test_a_file_answers_for_its_own_day_and_says_so(project):
    day = ago(4000)[:10]
    project.put("/datasets/data", content=export(4000), params={"period": "week", "scope": "release"})
    project.submit(forecast=True, models="power")
    assert gate(project) == ["pass", "old_data"]
    forecast = project.get("/datasets/data/forecast")
    replies = [forecast, project.get("/datasets/data/gate", **TARGET), *project.get("/overview")["items"]]
    assert [each["as_of"][:10] for each in replies] == [day] * 3 and f"as of {day}" in forecast["summary"]
    project.put("/datasets/data/overdue-limit", json={"overdue_after_days": 30})
    assert gate(project)[:2] == ["undecided", "data_overdue"]


@pytest.mark.parametrize(
    "content",
    [export(-900), "week,failures\n" + "".join(f"{ago(70 - 7 * n)[:10]},{max(10 - n, 0)}\n" for n in range(30))],
    ids=["a mistyped year", "zeros for the weeks to come"],
)
def test_the_future_makes_no_calm(project, content):
    project.put("/datasets/data", content=content, params={"scope": "release"})
    project.submit(forecast=True, models="power")
    assert gate(project, max_failures=5, period="4w")[:2] == ["undecided", "ends_in_the_future"]


def test_a_period_may_have_a_unit_and_a_bare_one_is_doubted_where_we_chose_the_unit(project):
    rows = "".join(f"A-{n},Bug,{ago(n * 2)},Done\n" for n in range(30))
    project.put("/datasets/data", content=f"Key,Type,Created,Status\n{rows}")
    project.submit(forecast=True, models="power")
    assert gate(project) == ["pass", "unit_assumed"]
    assert gate(project, max_failures=5, period="4w") == ["undecided"]
    project.put("/targets", json=TARGET | {"time_unit": "week"})
    assert gate(project, confidence=0.9) == ["undecided"]
    assert "Use s, min, h" in project.get("/datasets/data/gate", 422, max_failures=5, period="4m")["detail"]
