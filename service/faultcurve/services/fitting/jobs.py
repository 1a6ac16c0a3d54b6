"""Accepting a fitting job, and recording its end."""

from collections.abc import Sequence

import structlog
from sqlalchemy import ColumnElement, exists, func, select
from sqlalchemy.orm import Session, joinedload

from faultcurve.core import InvalidInput
from faultcurve.core.analysis import work
from faultcurve.errors import TooMany
from faultcurve.services.answers.gate_changes import announce_gate_changes
from faultcurve.services.answers.summaries import summarise_forecast
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.ranges import in_lasting_range
from faultcurve.services.plumbing.events import announce_ends
from faultcurve.services.plumbing.queue import LONG_FITS, SHORT_FITS, dequeue, enqueue, enqueue_all
from faultcurve.settings import Settings
from faultcurve.store.counters import count
from faultcurve.store.results import job_series
from faultcurve.store.tables import ACTIVE, Dataset, Job, Origin, Version

log = structlog.get_logger()

# A few seconds of one core.
SHORT_WORK = 1e8
FOR_A_PART = Job.automatic & exists().where(
    Dataset.id == Job.dataset_id, Origin.id == Dataset.origin_id, Origin.kind == "part"
)
LESS_WORK = "Fit fewer models or points, use a smaller swarm, or set forecast to false."


def submit_job(
    session: Session, settings: Settings, version: Version, asked: JobSettings, *, automatic: bool = False
) -> Job:
    """The caller holds the project's lock."""
    job = _draft_job(settings, version, asked, automatic=automatic)
    if (ahead := _unfinished(session, job.project_id, ~FOR_A_PART)) >= settings.max_queued_jobs:
        raise TooMany(f"This project has {ahead} unfinished jobs, which is the limit. Wait, or cancel some.", 5)
    # Every project's first job goes before any project's second, and so on.
    enqueue(session, job, priority=-ahead)
    return job


def submit_jobs_of_parts(
    session: Session, settings: Settings, versions: Sequence[Version], asked: JobSettings, next_release: str | None
) -> None:
    """The limit on parts bounds these, as each keeps only its newest job waiting.

    The next release's goes first. The others go after every job that someone asked for, and the retired last of all.
    """
    if not versions:
        return
    cancel_waiting_jobs(session, *(each.dataset_id for each in versions))
    behind = settings.max_queued_jobs + _unfinished(session, versions[0].dataset.project_id, FOR_A_PART)
    jobs = []
    for ahead, version in enumerate(versions, behind):
        part, job = version.dataset.origin, _draft_job(settings, version, asked, automatic=True)
        # The forecast of a test rests on fits.
        job.fits_put_off = part.is_retired and asked.forecast and version.scope != "test"
        is_next = part.split_by == "affected_version" and part.value == next_release
        jobs.append((job, 0 if is_next else -ahead - part.is_retired * settings.max_parts))
    enqueue_all(session, jobs)


def _draft_job(settings: Settings, version: Version, asked: JobSettings, *, automatic: bool) -> Job:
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
    job.lane = SHORT_FITS if size <= SHORT_WORK else LONG_FITS
    return job


def _unfinished(session: Session, project_id: int, kind: ColumnElement[bool]) -> int:
    return session.scalars(select(func.count()).where(Job.project_id == project_id, Job.status.in_(ACTIVE), kind)).one()


def cancel_waiting_jobs(session: Session, *dataset_ids: int) -> None:
    """Those that nobody asked for, when a newer version makes them pointless."""
    waiting = select(Job).where(Job.dataset_id.in_(dataset_ids), Job.status == "queued", Job.automatic)
    if replaced := session.scalars(waiting).all():
        dequeue(session, replaced)
        end_jobs(session, replaced, "cancelled")


def take_waiting_forecasts(session: Session, project_id: int, most: int) -> Sequence[Job]:
    """Jobs that put their fits off. The caller holds the project's lock, and must end them in this transaction."""
    waiting = select(Job).filter_by(project_id=project_id, status="queued", fits_put_off=True).order_by(Job.id)
    jobs = session.scalars(waiting.limit(most).options(joinedload(Job.version).undefer_group("series"))).all()
    dequeue(session, jobs)
    return jobs


def end_job(session: Session, job: Job, status: str, error: str | None = None) -> None:
    end_jobs(session, [job], status, error)


def end_jobs(session: Session, jobs: Sequence[Job], status: str, error: str | None = None) -> None:
    """They are of one project."""
    for job in jobs:
        job.end(status, error)
    announce_ends(session, jobs)
    count(session, "jobs", status, len(jobs))
    if status == "succeeded" and (datasets := [job.version.dataset for job in jobs if job.settings["forecast"]]):
        forecast_changed(session, *datasets)
    for job in jobs:
        log.info("job ended", job_id=str(job.uuid), status=status, error=error, seconds=job.compute_seconds)


def forecast_changed(session: Session, *datasets: Dataset) -> None:
    for dataset in datasets:
        summarise_forecast(session, dataset)
    announce_gate_changes(session, datasets[0].project, Dataset.id.in_([dataset.id for dataset in datasets]))
