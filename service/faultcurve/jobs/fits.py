"""The life of a fitting job: accepted, computed in a child process, and ended."""

from functools import partial

import structlog
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from faultcurve import __version__
from faultcurve.core import Analysis, InvalidInput
from faultcurve.core.analysis import work
from faultcurve.errors import TooMany
from faultcurve.jobs.attempts import Attempt, Task
from faultcurve.jobs.child import Allowance, Crashed, OverLimit, run_in_child
from faultcurve.jobs.computing import compute
from faultcurve.jobs.events import announce_end
from faultcurve.jobs.job_settings import JobSettings
from faultcurve.jobs.queue import LONG_FITS, SHORT_FITS, enqueue
from faultcurve.settings import Settings
from faultcurve.store.counters import count, count_seconds
from faultcurve.store.results import job_series, save_analysis
from faultcurve.store.tables import ACTIVE, Job, Version

# A few seconds of one core.
SHORT_WORK = 1e8
NICENESS = {SHORT_FITS: 5, LONG_FITS: 15}
LESS_WORK = "Fit fewer models or points, use a smaller swarm, or set forecast to false."

log = structlog.get_logger()


def submit_job(session: Session, settings: Settings, version: Version, asked: JobSettings) -> Job:
    """The caller holds the project's lock."""
    job = Job(project_id=version.dataset.project_id, dataset_id=version.dataset_id, version=version)
    job.settings = asked.resolved()
    size = work(len(job_series(job)), asked.fit_settings(), forecast=asked.forecast)
    if size > settings.max_job_work:
        raise InvalidInput(
            f"This job needs about {size:.2g} curve values, and the limit is {settings.max_job_work:.2g}. {LESS_WORK}"
        )
    ahead = session.scalar(select(func.count()).where(Job.project_id == job.project_id, Job.status.in_(ACTIVE))) or 0
    if ahead >= settings.max_queued_jobs:
        raise TooMany(f"This project has {ahead} unfinished jobs, which is the limit. Wait, or cancel some.", 5)
    job.lane = SHORT_FITS if size <= SHORT_WORK else LONG_FITS
    # Every project's first job goes before any project's second, and so on.
    enqueue(session, job, priority=-ahead)
    return job


def end_job(session: Session, job: Job, status: str, error: str | None = None) -> None:
    job.end(status, error)
    announce_end(session, job)
    count(session, "jobs", status)
    log.info("job ended", job_id=str(job.uuid), status=status, error=error, seconds=job.compute_seconds)


async def _run(attempt: Attempt[Job]) -> None:
    uuid, lane, series, stored = await attempt.begin(lambda _, job: (job.uuid, job.lane, job_series(job), job.settings))
    structlog.contextvars.bind_contextvars(job_id=str(uuid))
    settings, asked = attempt.runtime.settings, JobSettings(**stored)
    try:
        analysis, seconds = await run_in_child(
            partial(compute, series, asked.fit_settings(), asked.forecast),
            Allowance(settings.job_seconds, settings.job_megabytes, NICENESS[lane]),
            lambda share: attempt.note(progress=share),
        )
    except OverLimit as limit:
        await attempt.fail(f"The job needed {limit}, which is the limit. {LESS_WORK}")
    except Crashed as crash:
        await attempt.recover(str(crash))
    else:
        await attempt.write(partial(_succeed, analysis, seconds))


def _succeed(analysis: Analysis, seconds: float, session: Session, job: Job) -> None:
    save_analysis(session, job, analysis)
    job.progress, job.compute_seconds, job.product_version = 1.0, seconds, __version__
    count_seconds(session, "job_seconds", seconds)
    end_job(session, job, "succeeded")


FIT = Task(Job, _run, lambda session, job, error: end_job(session, job, "failed", error))
