"""Computing a fitting job, in a child process."""

from functools import partial

import structlog
from sqlalchemy.orm import Session

from faultcurve import __version__
from faultcurve.core import Analysis
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import LESS_WORK, end_job
from faultcurve.services.plumbing.child_process import Allowance, Crashed, OverLimit, run_in_child
from faultcurve.services.plumbing.queue import LONG_FITS, SHORT_FITS
from faultcurve.store.counters import count_seconds
from faultcurve.store.results import job_series, save_analysis
from faultcurve.store.tables import Job
from faultcurve.worker.attempts import Attempt, Task
from faultcurve.worker.child_functions import compute

NICENESS = {SHORT_FITS: 5, LONG_FITS: 15}

log = structlog.get_logger()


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
