"""Jobs."""

import asyncio
import hashlib
import json
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Literal, Self
from uuid import UUID

import structlog
from fastapi import Header, Query, Request, Response
from pydantic import Field
from sqlalchemy import delete, select, text
from sqlalchemy.orm import joinedload
from starlette.concurrency import run_in_threadpool

from faultcurve.api.http.auth import FOR_PIPELINES, CurrentCaller
from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import CurrentRuntime, Db, JobId, ProjectName, Wait
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.core import InvalidInput
from faultcurve.errors import NotFound
from faultcurve.intake.fields import Name, Text, example
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import end_job, forecast_changed, submit_job
from faultcurve.services.fitting.ranges import choose_range, in_lasting_range
from faultcurve.store import tables
from faultcurve.store.datasets import find_project, find_version, lock_project
from faultcurve.store.results import find_job
from faultcurve.store.tables import ACTIVE
from faultcurve.store.tables.base import IS_ACTIVE

router = project_router("/jobs", "jobs")
log = structlog.get_logger()

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class JobBody(JobSettings):
    """Only `dataset` is needed."""

    model_config = example({"dataset": "tandem", "objective": "max_likelihood", "models": "all"})

    dataset: Name
    dataset_version: int | None = Field(None, ge=1, lt=2**31)
    """The newest by default."""


class Job(Reply):
    id: UUID
    status: Status
    progress: float
    """From 0 to 1."""
    error: str | None
    dataset: str
    dataset_version: int
    settings: JobSettings
    """As they were used, with sets and defaults spelt out."""
    attempts: int
    """More than one if a worker was stopped or lost."""
    compute_seconds: float | None
    product_version: str | None
    """The release that computed the results."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None

    @classmethod
    def showing(cls, job: tables.Job) -> Self:
        return cls.of(job, id=job.uuid, dataset=job.version.name, dataset_version=job.version.version)


@router.post("", status_code=202, openapi_extra=FOR_PIPELINES)
def create_job(
    runtime: CurrentRuntime,
    project: ProjectName,
    body: JobBody,
    caller: CurrentCaller,
    response: Response,
    idempotency_key: Annotated[Text | None, Header(description="Repeating a key returns its first job.")] = None,
) -> Job:
    """Fit, rank and forecast a dataset, in a worker. A pipeline's forecast keeps to the range of a writer's."""
    if body.range:
        caller.require("writer", "A range would change which data the gate judges.")
    digest = hashlib.sha256(json.dumps(body.model_dump(exclude_defaults=True), sort_keys=True).encode()).hexdigest()
    with runtime.database.write() as session:
        owner = lock_project(session, project)
        earlier = select(tables.Job).filter_by(project_id=owner.id, idempotency_key=idempotency_key)
        if not (job := session.scalar(earlier) if idempotency_key else None):
            try:
                version = find_version(session, owner, body.dataset, body.dataset_version)
            except NotFound as unknown:
                raise InvalidInput(f"dataset: {unknown}") from None
            if caller.has_role("writer"):
                choose_range(session, caller, version, body)
            settings = body if caller.has_role("writer") else in_lasting_range(version.dataset, body)
            job = submit_job(session, runtime.settings, version, settings)
            job.idempotency_key, job.request_digest = idempotency_key, digest
        elif job.request_digest != digest:
            raise InvalidInput(f"This Idempotency-Key made job {job.uuid}, from another body. Use a new key.")
        reply = Job.showing(job)
    log.info("job accepted", job_id=str(job.uuid))
    response.headers["Location"] = f"{runtime.settings.path_prefix}/v1/projects/{project}/jobs/{job.uuid}"
    return reply


@router.get("")
def list_jobs(
    db: Db,
    project: ProjectName,
    paging: Paged,
    dataset: Annotated[Name | None, Query(description="Only this dataset's jobs.")] = None,
    status: Annotated[Status | None, Query(description="Only the jobs with this status.")] = None,
) -> Page[Job]:
    """Newest first."""
    with db.read() as session:
        owner = find_project(session, project)
        query = select(tables.Job).options(joinedload(tables.Job.version)).filter_by(project_id=owner.id)
        query = query.filter_by(dataset_id=find_version(session, owner, dataset).dataset_id) if dataset else query
        query = query.filter_by(status=status) if status else query
        # Spelt out, since the planner does not match a parameter with the index of these.
        query = query.where(text(IS_ACTIVE)) if status in ACTIVE else query
        return paging.of_query(session, query, tables.Job.id, Job.showing)


@router.get("/{job}")
async def get_job(
    db: Db,
    project: ProjectName,
    job: JobId,
    request: Request,
    wait: Wait = 0,
) -> Job:
    """A job's status and progress."""

    def look() -> Job:
        with db.read() as session:
            return Job.showing(find_job(session, find_project(session, project), job))

    with request.app.state.waiters.watching(job) as ended:
        found = await run_in_threadpool(look)
        if not wait or found.status not in ACTIVE:
            return found
        with suppress(TimeoutError):
            await asyncio.wait_for(ended.wait(), wait)
    return await run_in_threadpool(look)


@router.post("/{job}/cancel")
def cancel_job(db: Db, project: ProjectName, job: JobId) -> Job:
    """Stop a job, running or not. One that has ended stays as it is."""
    with db.write() as session:
        found = find_job(session, lock_project(session, project), job)
        if found.status in ACTIVE:
            end_job(session, found, "cancelled")
        return Job.showing(found)


@router.delete("/{job}", status_code=204, response_class=Response)
def delete_job(db: Db, project: ProjectName, job: JobId) -> None:
    """Delete a job and its results. If it is running, it stops."""
    with db.write() as session:
        found = find_job(session, lock_project(session, project), job)
        session.execute(delete(tables.Job).filter_by(id=found.id))
        forecast_changed(session, found.version.dataset)
