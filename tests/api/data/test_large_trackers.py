"""What keeps a large tracker cheap, tried on a small one."""

import csv
import io
import json
import zlib
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import psycopg
import pytest
from structlog.testing import CapturingLogger

from faultcurve.core.forecast import make_ensemble
from faultcurve.intake.defects.periods import DailyCounts
from faultcurve.intake.files import read_file
from faultcurve.services.counting import progress
from faultcurve.services.defects import sums
from faultcurve.services.plumbing.child_process import OverLimit
from faultcurve.worker.tasks import fit
from tests.in_process import InProcess
from tests.service import eventually

NOW = datetime.now(UTC).replace(microsecond=0)
AGES = {"1.0": 1500, "1.1": 1000, "2.0": 100, "3.0": 20}
DEFECTS = [
    {
        "id": f"{version}-{number}",
        "created_at": (NOW - timedelta(age - number**2 / 12)).isoformat(),
        "versions": [version],
        "severity": "Minor" if number else "Blocker",
        "status": "Open" if version == "3.0" else "Done",
    }
    for version, age in AGES.items()
    for number in range(12)
]
CLOSED = DEFECTS[-12] | {"status": "Done", "updated_at": NOW.isoformat()}
EXPORT = "Key,Created,Status\n" + "".join(f"{each['id']},{each['created_at']},{each['status']}\n" for each in DEFECTS)


@pytest.fixture(scope="module")
def idle():
    with InProcess(workers=0, max_defects=len(DEFECTS)) as service:
        yield service


def push(project, defects, status=200):
    body = {"defects": defects, "complete_to": NOW.isoformat(), "counting": {"split_by": "affected_version"}}
    return project.post("/datasets/bugs/defects", status, json=body)


def entries_written_by(project, write):
    [(before,)] = project.service.sql("SELECT txid_current()")
    write()
    query = "SELECT DISTINCT id FROM defect_entries WHERE xmin::text::bigint > %s"
    return {each for (each,) in project.service.sql(query, before)}


def test_a_count_reads_again_only_the_records_that_have_changed(idle):
    push(project := idle.project(), DEFECTS)
    date = {"date": (NOW + timedelta(9)).date().isoformat()}
    assert entries_written_by(project, lambda: push(project, [*DEFECTS, CLOSED])) == {"3.0-0"}
    assert entries_written_by(project, lambda: project.put("/datasets/bugs.3.0/ship-date", json=date)) == set()
    assert project.get("/datasets/bugs.3.0/origin")["open_counts"] == {
        "known_open": 11,
        "severe": 0,
        "state_unknown": 0,
    }


@pytest.mark.parametrize("path", ["/datasets/bugs", ""])
def test_entries_go_with_their_dataset_and_their_project(idle, path):
    push(idle.project(), DEFECTS)
    others = idle.sql("SELECT count(*) FROM defect_entries")
    push(project := idle.project(), DEFECTS)
    assert idle.sql("SELECT count(*) FROM defect_entries") > others
    project.delete(path)
    assert idle.sql("SELECT count(*) FROM defect_entries") == others


def test_the_sums_of_an_upload_serve_its_next_count(idle):
    (project := idle.project()).put("/datasets/bugs", content=EXPORT)
    dates = {"1.0": "2024-01-08"}
    assert entries_written_by(project, lambda: project.put("/datasets/bugs/ship-dates", json=dates)) == set()


def test_an_export_s_text_is_stored_as_it_is(idle):
    title, severity = 'a, "b"\n\\.\n\\N', 'c"\\{d}'
    rows = [["Key", "Created", "Status", "Summary", "Priority"], ["A-1", "2026-03-02", "Open", title, severity]]
    csv.writer(content := io.StringIO()).writerows(rows)
    (project := idle.project()).put("/datasets/bugs", content=content.getvalue(), params={"keep_titles": True})
    [listed] = project.get("/datasets/bugs/defects", state="open", severity=severity)["items"]
    assert (listed["title"], listed["severities"], listed["url"]) == (title, [severity], None)


def test_the_sums_of_another_release_of_the_program_are_not_used(idle, monkeypatch):
    push(project := idle.project(), DEFECTS)
    listed = project.get("/datasets/bugs.3.0/defects", state="open")
    monkeypatch.setattr(sums, "PROGRAM", "the next")
    assert project.get("/datasets/bugs.3.0/defects", state="open") == listed
    assert len(entries_written_by(project, lambda: push(project, [CLOSED]))) == len(DEFECTS)


def test_a_basis_that_was_stored_without_its_open_counts_gives_the_same(idle):
    push(project := idle.project(), DEFECTS)
    counts = project.get("/datasets/bugs/origin")["open_counts"]
    own = "dataset = 'bugs' AND project_id = (SELECT id FROM projects WHERE name = %s)"
    [(packed,)] = idle.sql(f"SELECT backlog_basis FROM origins WHERE {own}", project.name)
    basis = json.loads(zlib.decompress(packed))
    del basis["not_closed"], basis["earlier"]
    packed = zlib.compress(json.dumps(basis).encode())
    idle.sql(f"UPDATE origins SET backlog_basis = %s WHERE {own}", packed, project.name)
    assert project.get("/datasets/bugs/origin")["open_counts"] == counts
    assert counts["known_open"] == 12


def test_a_dataset_at_the_limit_takes_changes_and_refuses_more_records(idle):
    push(project := idle.project(), DEFECTS)
    refusal = push(project, [CLOSED, CLOSED | {"id": "new"}], 422)["detail"]
    assert "more than 48 defect records" in refusal and "FAULTCURVE_MAX_DEFECTS" in refusal
    assert project.get("/datasets/bugs/origin")["open_counts"]["severe"] == 1
    assert push(project, [CLOSED])["counted"] == 48
    assert "more than 48" in project.put("/datasets/file", 422, content=f"{EXPORT}new,{NOW.isoformat()},Open")["detail"]


def test_the_next_release_s_job_goes_first_and_the_retired_go_last(idle):
    push(project := idle.project(), DEFECTS)
    dates = {"2.0": (NOW + timedelta(9)).date().isoformat(), "3.0": (NOW + timedelta(99)).date().isoformat()}
    project.put("/datasets/bugs/ship-dates", json=dates)
    queue = project.service.sql(
        "SELECT datasets.name FROM procrastinate_jobs queue JOIN jobs ON queue_id = queue.id"
        " JOIN datasets ON datasets.id = dataset_id JOIN projects ON projects.id = jobs.project_id"
        " WHERE projects.name = %s AND datasets.name <> 'bugs' ORDER BY priority DESC, queue.id",
        project.name,
    )
    assert [name for (name,) in queue] == ["bugs.2.0", "bugs.3.0", "bugs.1.0", "bugs.1.1"]


@pytest.mark.parametrize("milliseconds", [200, 800])
def test_a_closing_makes_no_series_for_a_retired_release(idle, monkeypatch, milliseconds):
    newest = CLOSED | {"created_at": (NOW - timedelta(seconds=2, milliseconds=milliseconds)).isoformat()}
    push(project := idle.project(), [*DEFECTS, newest | {"status": "Open"}])
    dates = {name: (NOW - timedelta(age)).date().isoformat() for name, age in AGES.items()}
    project.put("/datasets/bugs/ship-dates", json=dates)
    made, make = [], DailyCounts.part_series
    monkeypatch.setattr(
        DailyCounts, "part_series", lambda *given, live: made.append(given[2]) or make(*given, live=live)
    )
    push(project, [newest])
    assert made == ["2.0", "3.0"]


def test_retired_releases_share_attempts_and_a_fault_in_one_costs_no_other(monkeypatch):
    def forecast(series):
        assert series.total != 11
        return make_ensemble(series)

    sizes = {f"0.{number}": 11 if number == 3 else 12 for number in range(1, 8)}
    older = [
        each | {"id": f"{name}-{each['id']}", "versions": [name]} for name in sizes for each in DEFECTS[: sizes[name]]
    ]
    attempts, start = [], fit._start
    monkeypatch.setattr(fit, "_start", lambda session, job: attempts.append(job.version.name) or start(session, job))
    monkeypatch.setattr(fit, "make_ensemble", forecast)
    # The service that other tests share hears every error in this process.
    monkeypatch.setattr("faultcurve.worker.attempts.log", CapturingLogger())
    with InProcess(workers=1) as service:
        push(project := service.project(), [*older, *DEFECTS[-12:]])
        project.settle()
        jobs = {each["dataset"]: (each["status"], each["attempts"]) for each in project.get("/jobs")["items"]}
        assert jobs.pop("bugs.0.3")[0] == "failed"
        assert len(jobs) == 8 and set(jobs.values()) == {("succeeded", 1)}
        assert attempts[2:] == ["bugs.0.1", "bugs.0.2", "bugs.0.3", "bugs.0.4"]
        assert {each["dataset"] for each in project.get("/overview")["items"] if each["job"]} == set(jobs)
        eventually(lambda: not service.sql("SELECT FROM procrastinate_jobs"))


def test_a_retired_release_has_its_gate_at_once_and_its_fits_when_they_are_asked_for(project):
    def fitted():
        query = (
            "SELECT DISTINCT datasets.name FROM fits JOIN jobs ON jobs.id = job_id JOIN datasets ON datasets.id ="
            " dataset_id JOIN projects ON projects.id = jobs.project_id WHERE projects.name = %s"
        )
        return {name.removeprefix("bugs") for (name,) in project.service.sql(query, project.name)}

    older = [
        each | {"id": f"{name}-{each['id']}", "versions": [name]} for name in ("0.8", "0.9") for each in DEFECTS[:12]
    ]
    push(project, [*older, *DEFECTS])
    project.settle()
    assert project.get("/datasets/bugs.1.0/gate", max_open=0)["decision"] == "pass"
    assert fitted() == {"", ".2.0", ".3.0"}

    late = project.get("/rankings", dataset="bugs.1.0")["items"]
    assert fitted() == {"", ".1.0", ".2.0", ".3.0"}
    project.await_job(project.submit("bugs.1.0", forecast=True))
    usual = project.get("/rankings", dataset="bugs.1.0")["items"]
    assert late and [each["entries"] for each in late] == [each["entries"] for each in usual]
    assert project.get("/datasets/bugs.0.8/forecast", model="goel_okumoto")["model"] == "goel_okumoto"
    assert "<svg" in project.get("/datasets/bugs.0.9/charts/forecast.svg").text
    assert "bugs.1.1" in project.get("/leaderboard")["datasets"]


def test_fits_that_cannot_be_made_cost_only_their_own_release(project, monkeypatch):
    async def too_slow(*_):
        raise OverLimit("more than 1 seconds")

    push(project, DEFECTS)
    project.settle()
    monkeypatch.setattr(fit, "run_in_child", too_slow)
    board = project.get("/leaderboard")
    assert board["datasets"] == ["bugs.2.0", "bugs.3.0"]
    assert {"bugs.1.0", "bugs.1.1"} <= {each["dataset"] for each in board["left_out"]}
    assert {each["dataset"] for each in project.get("/rankings")["items"]} == {"bugs", "bugs.2.0", "bugs.3.0"}
    assert "more than 1 seconds" in project.get("/rankings", 409, dataset="bugs.1.0")["detail"]
    monkeypatch.undo()
    project.await_job(project.submit("bugs.1.0", forecast=True))
    assert "bugs.1.0" in project.get("/leaderboard")["datasets"]


def test_an_upload_tells_how_far_it_is(idle, monkeypatch):
    monkeypatch.setattr(progress, "PAUSE", 0)
    project = idle.project()
    project.get("/datasets/bugs/progress", 404)
    with ThreadPoolExecutor(1) as pool, psycopg.connect(idle.database_url) as holder:
        holder.execute("LOCK TABLE dataset_versions IN SHARE MODE")
        upload = pool.submit(project.put, "/datasets/bugs", content=EXPORT)
        path = f"{project.path}/datasets/bugs/progress"
        eventually(lambda: idle.http.get(path).json() == {"stage": "storing", "share": 1})
    assert upload.result()["total_failures"] == len(DEFECTS)
    assert project.get("/datasets/bugs/progress") == {"stage": "done", "share": 1}
    project.submit("bugs")
    assert project.get("/datasets/bugs/progress") == {"stage": "fitting", "share": 0}


def test_the_reading_of_an_export_tells_how_far_it_is():
    shares = []
    read_file(EXPORT.encode(), on_progress=shares.append)
    assert len(shares) > 2 and shares == sorted(set(shares)) and shares[-1] < 1
