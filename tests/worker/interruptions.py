"""What the tests that interrupt jobs share."""

from contextlib import suppress

import psutil

from tests.data import TANDEM_BODY
from tests.service import eventually

# A few seconds of work, which is time enough to be interrupted.
SLOW_JOB = {"optimizer": {"name": "pso", "iterations": 12_000}, "models": ["logistic", "gompertz", "goel_okumoto"]}
QUICK_RECOVERY = {"stall_seconds": 4}


def filled_project(service):
    project = service.project()
    project.put("/datasets/data", json=TANDEM_BODY)
    return project


def held_job(project, process):
    """A short job and its child, suspended, so that an interruption finds it running however fast the machine is."""
    # A worker that is still starting has another child.
    process.await_line("worker started")
    eventually(lambda: not process.computing())
    job = project.submit(**SLOW_JOB | {"optimizer": {"name": "pso", "iterations": 3000}})
    # On a fast machine the job is over within the usual pause.
    [child] = eventually(process.computing, longest_pause=0.002)
    child.suspend()
    assert project.get(f"/jobs/{job}")["status"] == "running"
    return job, child


def assert_finished_once(project, jobs):
    for job in jobs:
        ended = project.await_job(job)
        assert ended["status"] == "succeeded", ended["error"]
        assert len(project.get(f"/jobs/{job}/fits")["items"]) == len(project.get(f"/jobs/{job}")["settings"]["models"])
    assert project.service.sql("SELECT value FROM counters WHERE label = 'succeeded'") == [(len(jobs),)]


def kill(*processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
