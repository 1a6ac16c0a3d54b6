"""Tracker sources and their syncs."""

from datetime import datetime
from typing import Annotated, Self
from uuid import UUID

from anyio import to_thread
from fastapi import Path, Query, Request, Response
from pydantic import Field
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from faultcurve.api.fitting.jobs import Status
from faultcurve.api.http.auth import ADMIN, CurrentCaller
from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import CurrentRuntime, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.api.integrations.schedules import Schedule
from faultcurve.core import InvalidInput, Notice
from faultcurve.errors import NotFound
from faultcurve.intake.defects.records import LiveCounting
from faultcurve.intake.fields import Name, Secret, example
from faultcurve.intake.trackers import TRACKERS, TrackerAddress, TrackerError
from faultcurve.services.access.callers import Caller
from faultcurve.services.answers.gate_changes import announce_gate_changes
from faultcurve.services.counting.origins import abandon, claim, set_counting, set_job
from faultcurve.services.counting.source_previews import SourcePreview, preview
from faultcurve.services.counting.syncs import active_sync, connect, last_sync, start_sync
from faultcurve.services.defects.reading import counting_of, vocabulary_of
from faultcurve.services.defects.records import delete_defects
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.plumbing.schedules import next_time
from faultcurve.services.runtime import Runtime
from faultcurve.store import tables
from faultcurve.store.datasets import find_project, lock_project
from faultcurve.store.tables import Project

router = project_router("/sources", "sources")
slow_router = project_router("/sources", "sources", in_turn=False)

SourceName = Annotated[Name, Path(description="The source's name.")]


class SourceSettings(LiveCounting, TrackerAddress):
    dataset: Name
    """The dataset to keep up to date."""
    schedule: Schedule = "0 * * * *"
    """Cron, in UTC."""
    full_sync_days: float = Field(7, ge=0, le=365)
    """How often a sync reads every issue, to find those that were deleted or moved."""
    job: JobSettings = JobSettings()
    """The settings to refit with."""


class SourceBody(SourceSettings):
    """A tracker, the issues that count, and what to do with them."""

    model_config = example({"tracker": "github", "project": "owner/repository", "dataset": "bugs", "label": ["2.0"]})

    credential: Secret | None = None
    """A token, key or password. If left out it stays as it is; null removes it."""


class Sync(Reply):
    id: int
    status: Status
    full: bool
    error: str | None
    """While it is queued again: what it is waiting out."""
    next_attempt_at: datetime | None
    requests: int
    fetched: int
    """Issues received, whether or not they count."""
    removed: int
    counted: int | None
    """The failures in the dataset afterwards."""
    dataset_version: int | None
    job: UUID | None
    """Null if the series did not change."""
    warnings: list[Notice]
    created_at: datetime
    finished_at: datetime | None

    @classmethod
    def showing(cls, sync: tables.Sync) -> Self:
        return cls.of(sync, job=sync.job and sync.job.uuid)


class Source(SourceSettings):
    name: str
    has_credential: bool
    paused: bool
    next_sync_at: datetime | None
    watermark: datetime | None
    """The next sync reads what has changed since."""
    last_sync: Sync | None


class ConnectionTest(Reply):
    ok: bool
    error: str | None = None
    issues_seen: int = 0
    """On the first page."""
    warnings: list[Notice] = Field([])


@router.get("")
def list_sources(db: Db, project: ProjectName, paging: Paged) -> Page[Source]:
    """The project's sources, each with its last sync."""
    with db.read() as session:
        query = select(tables.Source).filter_by(project_id=find_project(session, project).id)
        return paging.of_query(session, query, tables.Source.name, lambda row: _show(session, row))


@router.put("/{source}", dependencies=ADMIN, responses={201: {"model": Source, "description": "Created."}})
def put_source(
    runtime: CurrentRuntime,
    project: ProjectName,
    source: SourceName,
    body: SourceBody,
    caller: CurrentCaller,
    response: Response,
) -> Source:
    """Point a dataset at a tracker. A new or changed source syncs at once. Admins only."""
    with runtime.database.write() as session:
        owner = lock_project(session, project)
        row = session.scalar(select(tables.Source).filter_by(project_id=owner.id, name=source))
        response.status_code = 200 if row else 201
        before, former = (_sync_inputs(row), row.origin) if row else (None, None)
        if former and former.dataset == body.dataset:
            origin = former
        else:
            origin = claim(session, caller, owner, body.dataset, "source")
        row = row or tables.Source(project_id=owner.id, name=source, paused=False)
        place, row.origin = _place(row), origin
        _set_credential(runtime, row, body)
        _configure(session, caller, row, body)
        if former and former is not origin:
            abandon(session, former)
        if _sync_inputs(row) != before:
            _restart(session, row, elsewhere=_place(row) != place)
        row.next_sync_at = None if row.paused else next_time(row.schedule)
        return _show(session, row)


@router.get("/{source}")
def get_source(db: Db, project: ProjectName, source: SourceName) -> Source:
    """One source, without its credential."""
    with db.read() as session:
        return _show(session, _find(session, find_project(session, project), source))


@router.delete("/{source}", status_code=204, response_class=Response, dependencies=ADMIN)
def delete_source(db: Db, project: ProjectName, source: SourceName) -> None:
    """Delete a source, its credential and its history. The dataset stays, with its gate undecided. Admins only."""
    with db.write() as session:
        owner = lock_project(session, project)
        row = _find(session, owner, source)
        origin = row.origin
        session.execute(delete(tables.Source).filter_by(id=row.id))
        abandon(session, origin)
        announce_gate_changes(session, owner)


@slow_router.post("/{source}/test")
async def test_source(
    runtime: CurrentRuntime, project: ProjectName, source: SourceName, request: Request
) -> ConnectionTest:
    """Try the address and the credential, and store nothing."""
    # A slow tracker must not take the threads that other requests need.
    return await to_thread.run_sync(_test, runtime, project, source, limiter=request.app.state.testers)


def _test(runtime: Runtime, project: str, source: str) -> ConnectionTest:
    with runtime.database.read() as session:
        row = _find(session, find_project(session, project), source)
        counting = counting_of(row.origin)
    tracker = connect(runtime, row).read_for(counting)
    try:
        with tracker.connection.http:
            tracker.begin()
            if not (seen := len(tracker.read(None, None).defects)):
                tracker.warn_of_no_issues()
            return ConnectionTest(ok=True, issues_seen=seen, warnings=tracker.warnings)
    except TrackerError as error:
        return ConnectionTest(ok=False, error=str(error))


@slow_router.post("/{source}/preview", dependencies=ADMIN)
async def preview_source(
    runtime: CurrentRuntime, project: ProjectName, source: SourceName, body: SourceBody, request: Request
) -> SourcePreview:
    """Try settings before they are stored, and see what would count of the first issues. Admins only."""
    return await to_thread.run_sync(_preview, runtime, project, source, body, limiter=request.app.state.testers)


def _preview(runtime: Runtime, project: str, source: str, body: SourceBody) -> SourcePreview:
    with runtime.database.read() as session:
        project_id = find_project(session, project).id
        row = session.scalar(select(tables.Source).filter_by(project_id=project_id, name=source))
        vocabulary = vocabulary_of(session, project_id)
    draft = tables.Source(address=row.address, sealed_credential=row.sealed_credential) if row else tables.Source()
    _set_credential(runtime, draft, body)
    draft.address = body.model_dump(mode="json", include=set(TrackerAddress.model_fields))
    return preview(connect(runtime, draft), body, vocabulary)


@router.post("/{source}/pause")
def pause_source(db: Db, project: ProjectName, source: SourceName) -> Source:
    """Stop the schedule. A sync that is under way goes on."""
    with db.write() as session:
        row = _find(session, lock_project(session, project), source)
        row.paused, row.next_sync_at = True, None
        return _show(session, row)


@router.post("/{source}/resume")
def resume_source(db: Db, project: ProjectName, source: SourceName) -> Source:
    """Start the schedule again."""
    with db.write() as session:
        row = _find(session, lock_project(session, project), source)
        row.paused, row.next_sync_at = False, next_time(row.schedule)
        return _show(session, row)


@router.post("/{source}/syncs", status_code=202)
def create_sync(
    db: Db,
    project: ProjectName,
    source: SourceName,
    full: Annotated[bool, Query(description="Read every issue, not just the changed ones.")] = False,
) -> Sync:
    """Sync now. If a sync is under way, that one is returned."""
    with db.write() as session:
        return Sync.showing(start_sync(session, _find(session, lock_project(session, project), source), full=full))


@router.get("/{source}/syncs")
def list_syncs(db: Db, project: ProjectName, source: SourceName, paging: Paged) -> Page[Sync]:
    """The history, newest first."""
    with db.read() as session:
        query = select(tables.Sync).filter_by(source_id=_find(session, find_project(session, project), source).id)
        return paging.of_query(session, query, tables.Sync.id, Sync.showing)


def _find(session: Session, project: Project, name: str) -> tables.Source:
    if row := session.scalar(select(tables.Source).filter_by(project_id=project.id, name=name)):
        return row
    raise NotFound(f"There is no source {name!r}. Make it with PUT /v1/projects/{project.name}/sources/{name}.")


def _show(session: Session, row: tables.Source) -> Source:
    own = {
        name: getattr(row, name)
        for name in ("name", "schedule", "full_sync_days", "paused", "next_sync_at", "watermark")
    }
    sync = last_sync(session, row)
    return Source(
        **own | row.address | dict(counting_of(row.origin)),
        dataset=row.origin.dataset,
        job=JobSettings(**row.origin.job),
        has_credential=row.sealed_credential is not None,
        last_sync=Sync.showing(sync) if sync else None,
    )


def _sync_inputs(row: tables.Source) -> tuple[object, ...]:
    return row.address, row.sealed_credential, row.origin.dataset, counting_of(row.origin), row.origin.job.get("range")


def _place(row: tables.Source) -> list[object]:
    return [(row.address or {}).get(part) for part in ("tracker", "url", "project")]


def _set_credential(runtime: Runtime, row: tables.Source, body: SourceBody) -> None:
    if "credential" not in body.model_fields_set:
        if row.sealed_credential and TrackerAddress(**row.address).origin != body.origin:
            raise InvalidInput(
                "url is on another server now, where the stored credential must not go. Send credential."
            )
    elif body.credential is None:
        row.sealed_credential = None
    elif not runtime.vault.holds(row.sealed_credential, body.credential):
        row.sealed_credential = runtime.vault.seal(body.credential)
    if location_problem := TRACKERS[body.tracker].location_problem(
        body, has_credential=row.sealed_credential is not None
    ):
        raise InvalidInput(f"{location_problem}.")


def _configure(session: Session, caller: Caller, row: tables.Source, body: SourceBody) -> None:
    set_counting(session, caller, row.origin, body)
    set_job(session, caller, row.origin, body.job)
    row.address = body.model_dump(mode="json", include=set(TrackerAddress.model_fields))
    row.schedule, row.full_sync_days = body.schedule, body.full_sync_days
    session.add(row)
    session.flush()


def _restart(session: Session, row: tables.Source, *, elsewhere: bool) -> None:
    if sync := active_sync(session, row):
        sync.end("cancelled")
    if elsewhere:
        delete_defects(session, row.origin)
        row.origin.complete_to = None
        row.origin.give_dates("tracker", [])
    # Another credential may see other issues, so everything is read again.
    row.watermark, row.origin.counted = None, False
    if not row.paused:
        start_sync(session, row)
