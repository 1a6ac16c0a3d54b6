"""No job is lost when a whole service, its supervised worker or its database goes down."""

import os
import signal

import pytest

from tests.data import LONG_JOB
from tests.service import PATIENCE, Service, alive, eventually
from tests.worker.interruptions import QUICK_RECOVERY, SLOW_JOB, assert_finished_once, filled_project, kill

pytestmark = pytest.mark.slow


def test_a_job_that_keeps_killing_its_worker_fails_and_the_others_go_on():
    with Service(workers=2, stall_seconds=2) as service:
        project = filled_project(service)
        doomed = project.submit(**LONG_JOB)
        other = project.submit(**SLOW_JOB | {"optimizer": {"name": "pso", "iterations": 20_000}})
        killed_at = set()

        def kill_each_worker_that_takes_it():
            job = project.get(f"/jobs/{doomed}")
            if job["status"] == "running" and job["attempts"] not in killed_at:
                killed_at.add(job["attempts"])
                kill(service.process.find("faultcurve worker"))
            return job["finished_at"]

        eventually(kill_each_worker_that_takes_it, 2 * PATIENCE)
        assert "its worker died" in project.await_job(doomed)["error"]
        assert_finished_once(project, [other])


def test_a_heartbeat_that_fails_once_goes_on():
    def beats():
        return service.sql("SELECT id, last_heartbeat FROM procrastinate_workers")

    with Service(workers=1, stall_seconds=10) as service:
        eventually(lambda: len(beats()) == 4)
        service.sql("ALTER FUNCTION procrastinate_update_heartbeat_v1 RENAME TO out_of_reach")
        eventually(
            lambda: service.sql("SELECT max(last_heartbeat) < now() - interval '3 s' FROM procrastinate_workers")[0][0]
        )
        service.sql("ALTER FUNCTION out_of_reach RENAME TO procrastinate_update_heartbeat_v1")
        before = set(beats())
        eventually(lambda: len(set(beats()) - before) == 4)


@pytest.mark.parametrize("with_database", [True, False], ids=["every process", "the process group"])
def test_a_restart_finishes_the_jobs_after_kill_9(with_database):
    with Service(embedded=True, workers=1, **QUICK_RECOVERY) as service:
        project = filled_project(service)
        jobs = [project.submit(**SLOW_JOB), project.submit(), project.submit()]
        eventually(service.process.computing)
        family = service.process.family()
        os.killpg(service.process.popen.pid, signal.SIGKILL)
        if with_database:
            kill(*family)
        eventually(lambda: not any(map(alive, family)))
        service.start()
        assert_finished_once(project, jobs)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL], ids=["restart", "crash"])
def test_everything_recovers_when_postgresql_goes_down_under_load(how):
    with Service(embedded=True, stall_seconds=12) as service:
        project = filled_project(service)
        jobs = [project.submit(**SLOW_JOB), *(project.submit() for _ in range(8))]
        eventually(service.process.computing)

        def outage():
            reply = service.http.get(project.path)
            assert reply.status_code in (200, 503)
            return reply.status_code == 503 and reply

        # PostgreSQL does not start in a folder that others may write to, so one outage lasts until it has been seen.
        (service.folder / "postgres").chmod(0o777)
        service.process.find("bin/postgres -D").send_signal(how)
        assert eventually(outage).headers["retry-after"] == "2"
        assert service.http.get("/healthz").status_code == 200
        (service.folder / "postgres").chmod(0o700)
        eventually(lambda: service.http.get("/readyz").status_code == 200)
        assert_finished_once(project, [*jobs, project.submit()])
