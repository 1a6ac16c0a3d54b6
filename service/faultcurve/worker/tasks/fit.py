"""Computing a fitting job. Whatever makes fits runs in a child process."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from functools import partial

import structlog
from sqlalchemy.orm import Session

from faultcurve import __version__
from faultcurve.core import Analysis, Series
from faultcurve.core.forecast import make_ensemble
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import LESS_WORK, end_job, end_jobs, take_waiting_forecasts
from faultcurve.services.plumbing.child_process import Allowance, Crashed, OverLimit, Report, run_in_child
from faultcurve.services.plumbing.queue import LONG_FITS, SHORT_FITS
from faultcurve.store.counters import count_seconds
from faultcurve.store.database import Database
from faultcurve.store.results import job_series, save_fits, save_forecast
from faultcurve.store.tables import Job, LateFits, Project
from faultcurve.worker.attempts import Attempt, Task, W
from faultcurve.worker.child_functions import compute

Computation = Callable[[Report], tuple[Analysis, float]]

NICENESS = {SHORT_FITS: 5, LONG_FITS: 15}
# Few, as the project is locked while they are made.
FORECASTS_AT_ONCE = 20

log = structlog.get_logger()


async def _run(attempt: Attempt[Job]) -> None:
    job, function = await attempt.begin(_start)
    if function:
        await _compute(attempt, job, function, lambda share: attempt.note(progress=share), _succeed)
        return
    try:
        await asyncio.to_thread(_make_waiting_forecasts, attempt.runtime.database, job.project_id)
    except Exception as error:
        log.warning("the waiting forecasts are left to attempts of their own", cause=repr(error))


def _start(session: Session, job: Job) -> tuple[Job, Computation | None]:
    """The computation is None if the job has ended here: its forecast takes less time than a child takes to start."""
    if not job.fits_put_off:
        return job, _in_full(job, job_series(job))
    _make_forecast(session, job)
    end_job(session, job, "succeeded")
    return job, None


def _make_waiting_forecasts(database: Database, project_id: int) -> None:
    """In one transaction, since an attempt for each of these jobs would cost more than their work."""
    with database.write() as session:
        session.get(Project, project_id, with_for_update={"key_share": True})
        if jobs := take_waiting_forecasts(session, project_id, FORECASTS_AT_ONCE):
            for job in jobs:
                job.begin()
                _make_forecast(session, job)
            end_jobs(session, jobs, "succeeded")


def _make_forecast(session: Session, job: Job) -> None:
    series, began = job_series(job), time.perf_counter()
    analysis = Analysis(series, [], [], make_ensemble(series))
    _save(analysis, time.perf_counter() - began, session, job)


async def _run_late(attempt: Attempt[LateFits]) -> None:
    job, series = await attempt.begin(lambda _, late: (late.job, job_series(late.job)))
    await _compute(attempt, job, _in_full(job, series), lambda _: attempt.note(error=None), _succeed_late)


def _in_full(job: Job, series: Series) -> Computation:
    asked = JobSettings(**job.settings)
    return partial(compute, series, asked.fit_settings(), asked.forecast)


async def _compute(
    attempt: Attempt[W],
    job: Job,
    function: Computation,
    on_tick: Callable[[float], Awaitable[None]],
    succeed: Callable[[Analysis, float, Session, W], None],
) -> None:
    structlog.contextvars.bind_contextvars(job_id=str(job.uuid))
    settings = attempt.runtime.settings
    try:
        allowance = Allowance(settings.job_seconds, settings.job_megabytes, NICENESS[job.lane])
        analysis, seconds = await run_in_child(function, allowance, on_tick)
    except OverLimit as limit:
        await attempt.fail(f"The job needed {limit}, which is the limit. {LESS_WORK}")
    except Crashed as crash:
        await attempt.recover(str(crash))
    else:
        await attempt.write(partial(succeed, analysis, seconds))


def _succeed(analysis: Analysis, seconds: float, session: Session, job: Job) -> None:
    _save(analysis, seconds, session, job)
    end_job(session, job, "succeeded")


def _save(analysis: Analysis, seconds: float, session: Session, job: Job) -> None:
    if not job.fits_put_off:
        save_fits(session, job, analysis)
    if analysis.ensemble:
        save_forecast(session, job, analysis.ensemble)
    job.progress, job.compute_seconds, job.product_version = 1.0, seconds, __version__
    count_seconds(session, "job_seconds", seconds)


def _succeed_late(analysis: Analysis, seconds: float, session: Session, late: LateFits) -> None:
    job = late.job
    save_fits(session, job, analysis)
    job.fits_put_off, job.compute_seconds = False, (job.compute_seconds or 0) + seconds
    session.delete(late)


FIT = Task(Job, _run, lambda session, job, error: end_job(session, job, "failed", error))
LATE_FITS = Task(LateFits, _run_late, lambda session, late, error: late.end("failed", error))
