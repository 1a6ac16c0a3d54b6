import csv
import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings

from tests.data import TANDEM_BODY
from tests.intake.files.test_any_bytes import any_bytes
from tests.intake.files.test_exports import JIRA
from tests.intake.files.test_tables import COUNT_FILES, PLAIN

SHORT = {"kind": "counts", "counts": [5, 3, 1]}


def test_a_project_is_created_once_and_keeps_its_description(service):
    replies = [service.http.put("/v1/projects/kept.v1_a", json=body) for body in ({"description": "<b>"}, {})]
    assert [(reply.status_code, reply.json()["description"]) for reply in replies] == [(201, "<b>"), (200, "<b>")]


def test_only_new_content_makes_a_version_and_old_ones_stay(project):
    first = project.put("/datasets/d", 201, json=TANDEM_BODY)
    assert first.items() >= {"version": 1, "points": 20, "total_failures": 100, "end": 20, "time_unit": "week"}.items()
    assert project.put("/datasets/d", 200, json=TANDEM_BODY) == first
    assert project.put("/datasets/d", 201, json=SHORT)["version"] == 2
    assert project.get("/datasets/d", version=1) == first
    assert project.get("/datasets/d/observations", version=1) == TANDEM_BODY
    assert "newest is 2" in project.get("/datasets/d", 404, version=3)["detail"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('{"kind": "counts", "cumulative": [5, 3]}', "cumulative[1] is 3, after 5"),
        ('{"kind": "counts", "counts": [5, -3]}', "counts[1] is -3"),
        ('{"kind": "counts", "counts": [5, 0.5]}', "counts[1] is 0.5"),
        ('{"kind": "counts", "counts": [5, NaN]}', "counts[1] is nan"),
        ('{"kind": "counts", "counts": [5, true]}', "counts[1]"),
        ('{"kind": "counts", "counts": [5, 3], "time": [1]}', "time has 1 values and counts has 2"),
        ('{"kind": "times", "times": [3, 9], "end": 5}', "before the last failure"),
        ('{"kind": "times", "times": [3], "ned": 5}', "ned: Unknown field"),
        ('{"kind": "times", "times": [3], "time_unit": "a\\u0000"}', "time_unit"),
    ],
)
def test_bad_data_is_named_and_nothing_is_stored(project, body, message):
    reply = project.service.http.put(f"{project.path}/datasets/d", content=body)
    assert (reply.status_code, reply.headers["content-type"]) == (422, "application/problem+json")
    assert message in reply.json()["detail"]
    assert project.get("/datasets")["items"] == []


def test_appending_counts_and_times(project):
    project.put("/datasets/c", json=SHORT)
    project.post("/datasets/c/observations", 201, json={"time": [4, 6], "counts": [2, 0]})
    assert (
        "already runs to 6"
        in project.post("/datasets/c/observations", 422, json={"time": [6], "counts": [0]})["detail"]
    )
    assert project.get("/datasets/c/observations") == {
        "kind": "counts",
        "time": [1, 2, 3, 4, 6],
        "cumulative": [5, 8, 9, 11, 11],
    }
    project.put("/datasets/t", json={"kind": "times", "gaps": [3, 4], "end": 9})
    project.post("/datasets/t/observations", 201, json={"gaps": [5], "end": 20})
    assert project.get("/datasets/t/observations") == {"kind": "times", "times": [3, 7, 12], "end": 20}


def test_concurrent_puts_and_appends_lose_nothing(project):
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda _: project.service.http.put(f"{project.path}/datasets/d", json=SHORT), range(8)))
        assert sorted(reply.status_code for reply in replies) == [200] * 7 + [201]
        appended = pool.map(lambda _: project.post("/datasets/d/observations", json={"counts": [1]}), range(16))
        assert sorted(each["version"] for each in appended) == list(range(2, 18))
    assert project.get("/datasets/d")["total_failures"] == 9 + 16


@pytest.mark.parametrize("content", [PLAIN.encode(), COUNT_FILES["xlsx"]], ids=["text", "workbook"])
def test_a_file_is_taken_raw_or_as_a_form_and_its_bytes_are_kept(project, content):
    raw = project.put("/datasets/d", 201, content=content, headers={"content-type": "application/json"})
    assert (raw["total_failures"], raw["reading"]["meaning"]) == (50, "counts")
    assert project.put("/datasets/d", 200, files={"file": ("any.name", content)}) == raw
    assert project.get("/datasets/d/upload").content == content


def test_a_dry_run_applies_options_and_stores_nothing(project):
    query = {"dry_run": True, "severity": ["high", "none"], "period": "month"}
    read = project.put("/datasets/d", 200, content=JIRA, params=query)
    assert (read["version"], read["total_failures"], read["time_unit"]) == (None, 2, "month")
    project.get("/datasets/d", 404)


@pytest.mark.parametrize("rows", [5, 20_000], ids=["read in a thread", "read in a child process"])
def test_an_ambiguous_file_offers_its_readings(project, rows):
    content = "3\n1\n" * rows
    readings = project.put("/datasets/d", 422, content=content)["readings"]
    assert project.put("/datasets/d", 201, content=content, params=readings[1]["options"])["kind"] == "times"


@pytest.mark.slow
@settings(max_examples=150)
@given(content=any_bytes)
def test_any_bytes_give_a_dataset_or_a_refusal(service, content):
    project = service.project("any-bytes")
    assert service.http.put(f"{project.path}/datasets/d", content=content).status_code in (200, 201, 422)


@pytest.mark.parametrize("body", [TANDEM_BODY, {"kind": "times", "times": [1.5, 4, 4, 9.25], "end": 12}])
def test_an_exported_dataset_reads_back_the_same(project, body):
    project.put("/datasets/d", json=body)
    project.put(
        "/datasets/copy", content=project.get("/datasets/d/observations.csv").content, params={"time_unit": "week"}
    )
    assert project.get("/datasets/copy/observations") == body | {"time_unit": "week"}


@pytest.mark.parametrize(
    ("text", "cell"), [("=1+1", "'=1+1"), (" @SUM(A1)", "' @SUM(A1)"), ("-2", "'-2"), ("a;+b", "a;'+b"), ("a-b", "a-b")]
)
def test_text_never_becomes_a_formula(project, text, cell):
    project.put("/datasets/d", json=SHORT | {"time_unit": text})
    assert list(csv.reader(io.StringIO(project.get("/datasets/d/observations.csv").text)))[1][-1] == cell


def test_pages_cover_a_list_once_even_as_it_changes(project):
    for name in "bcdef":
        project.put(f"/datasets/{name}", json=SHORT)
    first = project.get("/datasets", limit=2)
    project.delete("/datasets/b")
    rest = project.get("/datasets", limit=3, cursor=first["next_cursor"])
    assert [item["name"] for item in first["items"] + rest["items"]] == list("bcdef")
    assert rest["next_cursor"] is None
    assert "cursor" in project.get("/jobs", 422, cursor=first["next_cursor"])["detail"]


def test_misspelt_and_repeated_parameters_are_refused(project):
    assert "'dryrun'" in project.put("/datasets/d", 422, json=SHORT, params={"dryrun": True})["detail"]
    assert "twice" in project.get("/rankings", 422, method=["aic", "bic"])["detail"]


def test_an_upload_may_choose_not_to_keep_its_file(project, service):
    export = f"Key,Type,Created,Summary\nA-1,Bug,2026-01-05,Secret of {project.name}\nA-2,Bug,2026-01-09,Other\n"
    project.put("/datasets/bugs", content=export)
    assert project.get("/datasets/bugs/upload").text == export
    for content in (export, export + "A-3,Bug,2026-01-12,Third\n"):
        project.put("/datasets/bugs", content=content, params={"keep_file": False})
        assert "not kept" in project.get("/datasets/bugs/upload", 404)["detail"]
    project.put("/datasets/bugs/scope", json={"scope": "release"})
    kept = "SELECT count(*) FROM dataset_versions WHERE position(convert_to(%s, 'UTF8') IN upload) > 0"
    assert service.sql(kept, project.name) == [(0,)]
