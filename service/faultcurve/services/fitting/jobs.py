"""Accepting a fitting job, and recording its end."""

import structlog
from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput
from faultcurve.core.analysis import work
from faultcurve.errors import TooMany
from faultcurve.services.answers.gate_changes import announce_gate_changes
from faultcurve.services.answers.summaries import summarise_forecast
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.ranges import in_lasting_range
from faultcurve.services.plumbing.events import announce_end
from faultcurve.services.plumbing.queue import LONG_FITS, SHORT_FITS, enqueue
from faultcurve.settings import Settings
from faultcurve.store.counters import count
from faultcurve.store.results import job_series
from faultcurve.store.tables import ACTIVE, Dataset, Job, Origin, Version

log = structlog.get_logger()

# A few seconds of one core.
SHORT_WORK = 1e8


LESS_WORK = "Fit fewer models or points, use a smaller swarm, or set forecast to false."


def submit_job(
    session: Session,
    settings: Settings,
    version: Version,
    asked: JobSettings,
    *,
    automatic: bool = False,
) -> Job:
    """The caller holds the project's lock."""
    if automatic:
        asked = in_lasting_range(version.dataset, asked)
    job = Job(
        project_id=version.dataset.project_id, dataset_id=version.dataset_id, version=version, automatic=automatic
    )
    job.settings = asked.resolved()
    size = work(len(job_series(job)), asked.fit_settings(), forecast=asked.forecast)
    if size > settings.max_job_work:
        raise InvalidInput(
            f"This job needs about {size:.2g} curve values, and the limit is {settings.max_job_work:.2g}. {LESS_WORK}"
        )
    unfinished = Job.project_id == job.project_id, Job.status.in_(ACTIVE)
    of_part = automatic and version.dataset.origin.kind == "part"
    in_a_part = exists().where(Dataset.id == Job.dataset_id, Origin.id == Dataset.origin_id, Origin.kind == "part")
    for_parts = Job.automatic & in_a_part
    ahead = session.scalar(select(func.count()).where(*unfinished, for_parts if of_part else ~for_parts)) or 0
    if of_part:
        # The limit on parts bounds these, as each keeps only its newest job waiting. They go after all others.
        ahead += settings.max_queued_jobs
        cancel_waiting_jobs(session, version.dataset_id)
    elif ahead >= settings.max_queued_jobs:
        raise TooMany(f"This project has {ahead} unfinished jobs, which is the limit. Wait, or cancel some.", 5)
    job.lane = SHORT_FITS if size <= SHORT_WORK else LONG_FITS
    # Every project's first job goes before any project's second, and so on.
    enqueue(session, job, priority=-ahead)
    return job


def cancel_waiting_jobs(session: Session, dataset_id: int) -> None:
    """Those that nobody asked for, when a newer version makes them pointless."""
    for replaced in session.scalars(
        select(Job).filter_by(dataset_id=dataset_id, status="queued", automatic=True)
    ).all():
        end_job(session, replaced, "cancelled")


def end_job(session: Session, job: Job, status: str, error: str | None = None) -> None:
    job.end(status, error)
    announce_end(session, job)
    if status == "succeeded" and job.settings["forecast"]:
        forecast_changed(session, job.version.dataset)
    count(session, "jobs", status)
    log.info("job ended", job_id=str(job.uuid), status=status, error=error, seconds=job.compute_seconds)


def forecast_changed(session: Session, dataset: Dataset) -> None:
    summarise_forecast(session, dataset)
    announce_gate_changes(session, dataset.project, Dataset.id == dataset.id)
