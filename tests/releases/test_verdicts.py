"""What 9084fad stored is judged at once, before any worker has looked at it, and its sign-offs last."""

import psycopg
import pytest

from faultcurve.services.runtime import Runtime
from faultcurve.settings import Settings
from faultcurve.worker.maintenance import list_unclosed_of_older_origins, rank_older_jobs, watch_gates
from tests.in_process import InProcess
from tests.releases.record import ADMIN_KEY
from tests.releases.test_promises import recorded
from tests.service import new_database

# As that release stored a blocker whose fix had failed.
BOUNCED = """
UPDATE public.defects SET status = 'Bounced', severities = '{Blocker}'
WHERE (origin_id, id) = (
    SELECT origin_id, defects.id FROM public.defects JOIN public.origins ON origins.id = origin_id
    WHERE dataset = 'withdrawn' AND is_open IS false AND versions = '{2.1}' AND type = 'Bug' ORDER BY defects.id LIMIT 1
)
"""


@pytest.fixture(scope="module")
def project(service):
    with new_database(service.database_url) as url:
        with psycopg.connect(url) as connection:
            connection.execute(recorded("9084fad", "database.sql").encode())
            connection.execute(BOUNCED)
        with InProcess(database_url=url, admin_key=ADMIN_KEY, workers=0) as upgraded:
            yield upgraded.project("shipped")


def verdicts(project):
    found = {
        each["dataset"]: (each["gate"], each["gate_reasons"])
        for each in project.get("/overview")["items"]
        if each["gate"]
    }
    for dataset, verdict in found.items():
        gate = project.get(f"/datasets/{dataset}/gate")
        assert (gate["decision"], gate["reasons"]) == verdict
    return found


def test_the_verdicts_are_the_same_before_and_after_a_worker_stores_them(project):
    before = verdicts(project)
    assert {name: decision for name, (decision, _) in before.items()} == {
        "bugs.2.1": "pass",
        "bugs.3.0": "fail",
        "bugs.4.0": "pass",
        "one": "pass",
        "withdrawn": "undecided",
    }
    assert "inherits 2 open defects" in before["bugs.4.0"][1][1]
    runtime = Runtime(Settings(database_url=project.service.database_url))
    list_unclosed_of_older_origins(runtime)
    watch_gates(runtime)
    runtime.database.close()
    assert project.service.sql("SELECT count(*) FROM summaries WHERE findings_expire_at <= now()") == [(0,)]
    assert project.service.sql("SELECT count(unclosed) FROM origins WHERE dataset IN ('bare', 'one')") == [(2,)]
    assert verdicts(project) == before


def test_a_sign_off_from_before_holds_its_date_and_outlasts_its_dataset(project):
    project.put("/datasets/bare/ship-date", 409, json={"date": None})
    project.delete("/datasets/bare")
    assert "The note of bare" in [each["note"] for each in project.get("/shipments")["items"]]


def test_stored_jobs_get_the_predictive_ranking_without_a_refit(project):
    def answers():
        return (
            project.get("/rankings", limit=1000),
            project.get("/rankings", method="predictive"),
            project.get("/leaderboard"),
        )

    stored = "SELECT count(*) FROM rankings WHERE method = 'predictive'"
    before, jobs = answers(), project.get("/jobs")
    assert before[1]["items"] and before[2]["entries"] and project.service.sql(stored) == [(0,)]
    runtime = Runtime(Settings(database_url=project.service.database_url))
    rank_older_jobs(runtime)
    rank_older_jobs(runtime)
    runtime.database.close()
    assert project.service.sql(stored)[0][0] >= len(before[1]["items"])
    assert (answers(), project.get("/jobs")) == (before, jobs)
