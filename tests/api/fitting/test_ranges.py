"""A range can turn a gate, so it lasts until a writer changes it."""

import pytest

from tests.data import TANDEM_BODY
from tests.in_process import InProcess

TARGETS = {"max_failure_rate": 2}


@pytest.fixture(scope="module")
def locked():
    with InProcess(admin_key="k" * 32, workers=1) as service:
        yield service


@pytest.fixture
def project(locked):
    project = locked.project()
    project.put("/targets", json=TARGETS)
    project.put("/datasets/data", json=TANDEM_BODY)
    return project


@pytest.fixture(scope="module")
def pipeline(locked):
    return locked.client(locked.http.post("/v1/keys", json={"name": "CI", "role": "pipeline"}).json()["key"])


def forecast(project, client, **settings):
    """The range that the job used, and the gate after it."""
    job = client.post(f"{project.path}/jobs", json={"dataset": "data", "models": "power", **settings}).json()
    project.await_job(job["id"])
    return job["settings"]["range"], project.get("/datasets/data/gate")["decision"]


def changes(project):
    return [each["summary"] for each in project.get("/changes")["items"] if each["subject"] == "range"][::-1]


def test_a_pipelines_job_keeps_a_writers_range_and_a_writers_ends_it(project, locked, pipeline):
    assert forecast(project, pipeline) == (None, "pass")
    early = {"since": 0, "until": 12}
    assert forecast(project, locked.http, range=early) == forecast(project, pipeline) == (early, "undecided")
    assert forecast(project, locked.http) == (None, "pass")
    began, ended = changes(project)
    assert "until from unset to 12" in began and "until from 12 to unset" in ended


def test_new_data_keeps_the_start_of_a_range_for_as_long_as_it_can(project, locked, pipeline):
    forecast(project, locked.http, range={"since": 4, "until": 12})
    pipeline.post(f"{project.path}/datasets/data/observations", json={"counts": [0]}).raise_for_status()
    assert forecast(project, pipeline)[0] == {"since": 4, "until": None}
    pipeline.put(f"{project.path}/datasets/data", json=TANDEM_BODY | {"time": [1, 2, 3], "cumulative": [9, 14, 16]})
    assert forecast(project, pipeline)[0] is None
    assert [summary.startswith("New data") for summary in changes(project)] == [False, True, True]


def test_a_job_that_makes_no_forecast_chooses_no_range(project, pipeline):
    project.await_job(project.submit(range={"until": 12}, models="power"))
    assert (forecast(project, pipeline), changes(project)) == ((None, "pass"), [])
