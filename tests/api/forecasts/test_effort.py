import asyncio
from uuid import uuid4

import pytest

from faultcurve.core import FitSettings, InvalidInput, fit_models, forecast_effort
from faultcurve.services.answers import effort_outlooks
from tests.data import campaign_with_effort

SERIES = campaign_with_effort()
EFFORT = {name: values.tolist() for name, values in SERIES.covariates.items()}
BODY = {"kind": "counts", "counts": SERIES.counts.tolist(), "covariates": EFFORT}
DATA = "/datasets/data"


def test_stored_fits_answer_as_the_library_does(project):
    job = project.fit(BODY, models="covariate", forecast=False)
    fits = project.get(f"{job}/fits")["items"]
    assert len(fits) == 64 and fits[1]["effects"][0]["covariate"] == "hours"
    plan = {"hours": [30, 10], "reviews": [2, 5], "meetings": [1, 1]}
    expected = forecast_effort(fit_models(SERIES, FitSettings(models="covariate")), plan)
    answer = project.get(f"{DATA}/effort-forecast", effort=["hours:30,10", "reviews:2,5", "meetings:1,1"])
    assert answer["further_failures"] == pytest.approx(vars(expected.further_failures))
    split = project.get(f"{job}/effort-allocation", budget=70, cost="reviews:10", maximum=["hours:40", "meetings:0"])
    assert [share["effort"] for share in split["shares"]] == pytest.approx([40, 3, 0])
    assert "like hours:30" in project.get(f"{job}/effort-allocation", 422, budget=1, cost="reviews")["detail"]
    [ranking] = project.get("/rankings", method="aic", models="covariate_geometric,covariate_s_distribution.hours")[
        "items"
    ]
    assert len(ranking["entries"]) == 9
    assert "Test effort" in project.request("GET", f"{job}/report").text


def test_the_scenarios_of_a_plan_are_drawn_once_and_within_limits(monkeypatch):
    fits, job = fit_models(SERIES, FitSettings(models="covariate_geometric")), uuid4()

    async def twice():
        outlooks = effort_outlooks.EffortOutlooks(1000)
        first, second = await asyncio.gather(*(outlooks.of(job, fits, None) for _ in range(2)))
        return first is second is await outlooks.of(job, fits, None)

    assert asyncio.run(twice())
    monkeypatch.setattr(effort_outlooks, "DRAW_SECONDS", 0)
    with pytest.raises(InvalidInput, match="more than 0 seconds"):
        asyncio.run(twice())


def test_covariates_survive_appending_and_both_exports(project):
    names = {"=hours; @x": [3, 5.5, 4], "failed tests": [9, 1, 2], "team": [4, 4, 4]}
    stored = project.put(DATA, json={"kind": "counts", "counts": [5, 3, 4], "covariates": names})
    assert [warning["code"] for warning in stored["warnings"]] == ["constant_covariate"]
    more = {name: [7] for name in names}
    assert project.post(f"{DATA}/observations", json={"counts": [1], "covariates": more})["warnings"] == []
    body, table = project.get(f"{DATA}/observations"), project.request("GET", f"{DATA}/observations.csv")
    assert body["covariates"] == {name: [*values, 7] for name, values in names.items()}
    assert ",'=hours;' @x," in table.text
    project.put("/datasets/copy", content=table.content)
    assert project.get("/datasets/copy/observations") == body
    assert (
        "Append the same"
        in project.post(f"{DATA}/observations", 422, json={"counts": [1], "covariates": {"x": [1]}})["detail"]
    )
    assert project.post(f"{DATA}/observations", json={"counts": [1]})["warnings"][0]["code"] == "covariates_dropped"


def test_a_change_of_effort_alone_is_a_new_version(project):
    project.put(DATA, json=BODY)
    assert project.put(DATA, json=BODY | {"covariates": {"hours": EFFORT["hours"]}})["version"] == 2


def test_the_extended_set_is_ranked_charted_and_judged_step_by_step(project):
    models = ["goel_okumoto", "yamada_imperfect_1", "inflection_s", "schneidewind", "jelinski_moranda"]
    job = project.fit(
        {"kind": "counts", "counts": [40, 33, 27, 22, 18, 15, 12, 10, 8, 7, 5, 4]},
        models=models,
        predictive_validity=True,
    )
    [ranking] = project.get("/rankings", method="prequential")["items"]
    assert [each["model"] for each in ranking["excluded"]] == ["jelinski_moranda"]
    [distinct] = project.get("/rankings", method="distance", distinct=True)["items"]
    assert 1 <= len(distinct["entries"]) < 4
    assert project.get(f"{job}/fits/schneidewind")["predictive_validity"]["predictions"] == 6
    assert "Schneidewind" in project.request("GET", f"{job}/charts/u-plot.svg", params={"models": "schneidewind"}).text
    assert "y-plot" in project.request("GET", f"{job}/report").text
