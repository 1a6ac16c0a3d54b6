import pytest

from tests.data import EXAMPLES, TANDEM_BODY
from tests.junit import report


def test_a_new_scope_is_a_new_version_with_the_same_file_and_a_forecast(project):
    project.put("/datasets/data", content=(file := (EXAMPLES / "tandem_release1.csv").read_bytes()))
    assert (
        project.put("/datasets/data/scope", json={"scope": "test"}).items()
        >= {"version": 1, "scope_assumed": False}.items()
    )
    assert project.put("/datasets/data/scope", json={"scope": "release"})["version"] == 2
    assert project.get("/datasets/data/upload").content == file
    project.await_job(project.get("/jobs")["items"][0]["id"])
    assert project.get("/datasets/data/forecast")["scope"] == "release"


def test_it_outlasts_the_next_count_of_runs_and_of_a_part(project):
    def push(numbers):
        defects = [{"id": n, "created_at": f"2026-03-{n:02}T00:00:00Z", "versions": ["1"]} for n in numbers]
        project.post("/datasets/bugs/defects", json={"defects": defects, "counting": {"split_by": "affected_version"}})

    push(range(1, 12))
    project.put("/datasets/nightly/runs/1", content=report([1]))
    for name in ("bugs.1", "nightly"):
        project.put(f"/datasets/{name}/scope", json={"scope": "product"})
    push([20])
    project.put("/datasets/nightly/runs/2", content=report([2]))
    assert [(each["version"], each["scope"]) for each in project.get("/datasets")["items"][1:]] == [(3, "product")] * 2


def test_the_periods_of_a_forecast_begin_as_its_next_period_does(project):
    job = project.fit(TANDEM_BODY, models=["logistic"], forecast=True)
    periods = project.get(f"{job}/forecast-by-period", periods=3)["periods"]
    following = project.get(f"{job}/reliability")["next_period_failures"]
    assert [each["time"] for each in periods] == [21, 22, 23]
    assert {name: periods[0][name] for name in following} == pytest.approx(following)
    assert periods[0]["estimate"] > periods[2]["estimate"]
    assert project.get(f"{job}/fits/logistic", points=2)["curve"]["time"] == [1, 20]


@pytest.mark.parametrize(
    "upload",
    [
        {"content": "week,failures\n1,9\n2,7\n3,4\n"},
        {"json": TANDEM_BODY},
        {"content": (EXAMPLES / "shop_bugs.csv").read_bytes()},
    ],
    ids=["table", "body", "export"],
)
def test_it_outlasts_the_next_upload_until_another_is_declared(project, upload):
    project.put("/datasets/data", json={"kind": "counts", "counts": [3]})
    project.put("/datasets/data/scope", json={"scope": "release"})
    for query in ({"dry_run": True}, {}):
        reply = project.put("/datasets/data", params=query, **upload)
        assert (reply["scope"], reply["scope_assumed"]) == ("release", False)
    assert project.put("/datasets/data", params={"scope": "product"}, **upload)["scope"] == "product"
    assert project.put("/datasets/data", **upload)["scope"] == "product"
    assert project.put("/datasets/data", json=TANDEM_BODY | {"scope": "test"})["scope"] == "test"


def test_it_outlasts_a_push_with_other_counting(project):
    defects = [{"id": 1, "created_at": "2026-03-02"}]
    project.post("/datasets/bugs/defects", json={"defects": defects, "counting": {"scope": "release"}})
    assert (
        project.post("/datasets/bugs/defects", json={"defects": [], "counting": {"period": "day"}})["scope"]
        == "release"
    )


def test_an_export_is_counted_again_from_its_stored_records(project):
    rows = (EXAMPLES / "shop_bugs.csv").read_text()
    query = {"split_by": "component", "until": "2026-09-14"}
    first = project.put("/datasets/bugs", content=rows, params=query)
    series = project.get("/datasets/bugs/observations")
    again = project.put("/datasets/bugs/scope", json={"scope": "test"})
    assert project.get("/datasets/bugs/observations") | {"scope": "product"} == series
    assert (again["version"], again["reading"], again["warnings"]) == (2, first["reading"], first["warnings"])
    assert (project.get("/datasets/bugs/upload").text, project.get("/datasets/bugs.Cart")["scope"]) == (rows, "test")


def test_an_export_keeps_ids_that_are_too_long_for_an_index_apart(project):
    long = "".join(map(str, range(3000)))
    project.put(
        "/datasets/bugs", content="Key,Type,Created\n" + "".join(f"{long}-{n},Bug,2026-01-05\n" for n in range(3))
    )
    assert project.put("/datasets/bugs/scope", json={"scope": "release"})["total_failures"] == 3
