from datetime import datetime

import pytest
from pydantic_core import to_jsonable_python

from faultcurve.core import FitSettings, Series, analyse, make_forecast
from tests.data import TANDEM, TANDEM_BODY

MODELS = ["goel_okumoto", "logistic"]
START = "2026-01-05T00:00:00Z"
QUESTIONS = {
    "forecast": ("further_failures", {"until": 31.5, "level": 0.8}),
    "reliability": ("reliability", {"mission_time": 0.5}),
    "testing-needed": ("testing_needed", {"target_rate": 0.2}),
    "cheapest-release": ("cheapest_release", {"test_cost": 10, "test_fix_cost": 1, "field_fix_cost": 60}),
}


@pytest.fixture(scope="module")
def fitted(service):
    project = service.project()
    return project, project.fit(TANDEM_BODY | {"start": START}, models=MODELS, forecast=True)


@pytest.fixture(scope="module")
def analysis():
    series = Series.from_counts(TANDEM.counts, time_unit="week", start=datetime.fromisoformat(START))
    return analyse(series, FitSettings(models=MODELS))


@pytest.mark.parametrize("model", [None, "logistic"])
@pytest.mark.parametrize("route", QUESTIONS)
def test_stored_forecasts_answer_as_the_library_does(fitted, analysis, route, model):
    (project, job), (method, query) = fitted, QUESTIONS[route]
    expected = to_jsonable_python(getattr(analysis.forecast(model), method)(**query))
    query = query | ({"model": model} if model else {})
    stored = project.get(f"{job}/{route}", **query)
    assert stored["warnings"].pop(0)["code"] == "old_data"
    assert {name: stored[name] for name in expected} == expected
    assert project.get(f"/datasets/data/{route}", **query) == project.get(f"{job}/{route}", **query)


def test_dates_go_in_and_come_out(fitted):
    project, job = fitted
    answer = project.get(f"{job}/forecast", until_date="2026-06-08")
    assert (answer["until"], answer["until_date"]) == (22, "2026-06-08T00:00:00Z")
    assert "before the end" in project.get(f"{job}/forecast", 422, until=3)["detail"]


@pytest.mark.parametrize(("rate", "decision"), [(5, "pass"), (0.6, "undecided"), (0.01, "fail")])
def test_the_gate(fitted, rate, decision):
    assert fitted[0].get("/datasets/data/gate", max_failure_rate=rate)["decision"] == decision


def test_the_gate_does_not_pass_on_a_forecast_that_misses_newer_data(project):
    project.fit(TANDEM_BODY, models=MODELS[:1], forecast=True)
    project.post("/datasets/data/observations", json={"counts": [40]})
    answer = project.get("/datasets/data/gate", max_failure_rate=5)
    assert (answer["decision"], answer["stale"], answer["warnings"][0]["code"]) == ("undecided", True, "stale")
    project.await_job(project.submit(models=MODELS[:1], forecast=True, range={"until": 20}))
    answer = project.get("/datasets/data/gate", max_failure_rate=5)
    assert (answer["decision"], answer["warnings"][0]["code"]) == ("undecided", "partial_data")


def test_a_range_keeps_the_datasets_own_axes(project):
    job = project.fit(TANDEM_BODY, models=MODELS[:1], forecast=True, range={"since": 8})
    assert project.get(f"{job}/forecast").items() >= {"end": 20, "observed_failures": 100}.items()
    curve = project.get(f"{job}/fits/goel_okumoto")["curve"]
    assert (curve["time"][0], curve["observed"][0]) == (9, 69)


def test_without_growth_no_release_date_is_claimed(project):
    job = project.fit(
        {"kind": "counts", "counts": [5, 6] * 10, "time_unit": "week", "start": START}, models=MODELS[:1], forecast=True
    )
    answer = project.get(f"{job}/testing-needed", target_rate=1)
    assert (answer["status"], answer["release_date"], answer["trend"]["verdict"]) == ("no_growth", None, "no_trend")


def test_a_job_without_a_forecast_says_so(project):
    assert "without a forecast" in project.get(project.fit(TANDEM_BODY, models=MODELS) + "/forecast", 409)["detail"]
    assert "no forecast yet" in project.get("/datasets/data/forecast", 409)["detail"]


def test_trend_and_demonstration_need_no_job(project):
    project.put("/datasets/data", json=TANDEM_BODY)
    trend = project.get("/datasets/data/trend")
    assert (trend["verdict"], trend["factors"]["statistic"][-1]) == ("growth", trend["statistic"])
    decisions = [
        project.get("/datasets/data/demonstration", target_rate=2, since=since)["decision"] for since in (0, 15)
    ]
    assert decisions == ["reject", "accept"]


def test_a_scope_is_declared_or_assumed_and_decides_the_forecast(project):
    body = {"kind": "counts", "counts": [5, 7, 6, 4] * 10, "time_unit": "week"}
    assert project.put("/datasets/data", json=body).items() >= {"scope": "test", "scope_assumed": True}.items()
    job = project.fit(body | {"scope": "product"}, models=MODELS[:1], forecast=True)
    expected = make_forecast(Series.from_counts(body["counts"], time_unit="week", scope="product")).further_failures()
    assert project.get(f"{job}/forecast").items() >= to_jsonable_python(expected).items()
    appended = project.post("/datasets/data/observations", json={"counts": [3]})
    assert appended.items() >= {"version": 3, "scope": "product", "scope_assumed": False}.items()
    project.put("/datasets/data", 200, json=project.get("/datasets/data/observations"))


@pytest.mark.parametrize(
    ("options", "scope", "warns"),
    [
        ({}, "product", False),
        ({"affected_version": ["1"]}, "release", False),
        ({"affected_version": ["1", "2"]}, "product", False),
        ({"scope": "test"}, "test", False),
        ({"scope": "release"}, "release", True),
    ],
)
def test_defects_are_a_product_unless_narrowed_to_one_version(project, options, scope, warns):
    defects = [
        {"id": n, "created_at": f"2026-03-{n:02}", "type": "bug", "versions": [str(n % 3)]} for n in range(1, 22)
    ]
    file = "id,created,type,version\n" + "".join(f"{n},2026-03-{n:02},bug,{n % 3}\n" for n in range(1, 22))
    job = {"models": ["power"], "forecast": False}
    for reply in (
        project.put("/datasets/file", content=file, params=options),
        project.post("/datasets/pushed/defects", json={"defects": defects, "counting": options, "job": job}),
    ):
        assert (reply["scope"], "scope_mismatch" in [each["code"] for each in reply["warnings"]]) == (scope, warns)
