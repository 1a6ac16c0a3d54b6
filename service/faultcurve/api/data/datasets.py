"""Datasets and their versions."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import Query, Request, Response
from sqlalchemy import delete, exists, select
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool

from faultcurve.api.data.uploads import BYTES, check_project, content_of
from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import CurrentRuntime, DatasetName, Db, ProjectName, VersionNumber
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router, writers_turn
from faultcurve.core import Notice
from faultcurve.core.data.series import Kind, Scope
from faultcurve.errors import Conflict, NotFound
from faultcurve.intake.body import CountsBody, DatasetBody, Observations, TimesBody
from faultcurve.intake.files import ReadOptions
from faultcurve.intake.reading import Reading
from faultcurve.services.counting.defects import find_defect_set
from faultcurve.services.counting.parts import Split, find_part, refuse_a_part, store_parts
from faultcurve.services.counting.runs import refuse_if_counted_from_runs
from faultcurve.services.counting.versions import store_version
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import submit_job
from faultcurve.store import tables
from faultcurve.store.datasets import draft_version, find_project, find_version, lock_project
from faultcurve.store.tables import Version

router = project_router("/datasets", "datasets")
slow_router = project_router("/datasets", "datasets", in_turn=False)

FILE_FIELD = {"type": "object", "required": ["file"], "properties": {"file": {"type": "string", "format": "binary"}}}
BODIES = [{"$ref": f"#/components/schemas/{body.__name__}"} for body in (CountsBody, TimesBody)]
ANY_UPLOAD: dict[str, Any] = {
    "required": True,
    "content": {
        "application/json": {"schema": {"oneOf": BODIES}},
        **BYTES,
        "multipart/form-data": {"schema": FILE_FIELD},
    },
}


class UploadOptions(ReadOptions):
    dry_run: bool = False
    """Say how the file would be read, and store nothing."""


class Dataset(Reply):
    """One version of a dataset."""

    name: str
    version: int | None
    """Null in a dry run."""
    kind: Kind
    points: int
    """Intervals for counts, failures for times."""
    total_failures: int
    end: float
    time_unit: str | None
    start: datetime | None
    scope: Scope
    """What the data covers, which decides how it is forecast."""
    scope_assumed: bool
    """Nobody declared the scope, so it was taken from the kind of data."""
    covariates: list[str]
    """The measures of test effort that it has."""
    warnings: list[Notice]
    reading: Reading | None
    """How a file or a tracker's records were understood."""
    created_at: datetime | None


@router.get("")
def list_datasets(db: Db, project: ProjectName, paging: Paged) -> Page[Dataset]:
    """The newest version of each dataset."""
    with db.read() as session:
        query = select(Version).join(tables.Dataset).where(Version.version == tables.Dataset.newest_version)
        query = query.where(tables.Dataset.project_id == find_project(session, project).id)
        return paging.of_query(session, query, tables.Dataset.name, Dataset.of)


@slow_router.put(
    "/{dataset}",
    responses={201: {"model": Dataset, "description": "A new version was stored."}},
    openapi_extra={"requestBody": ANY_UPLOAD},
)
async def put_dataset(
    runtime: CurrentRuntime,
    project: ProjectName,
    dataset: DatasetName,
    options: Annotated[UploadOptions, Query()],
    request: Request,
    response: Response,
) -> Dataset:
    """Store a new version from a JSON body or a file of any supported kind. The same content again makes none."""
    content = await content_of(request, runtime.limits)
    await run_in_threadpool(check_project, runtime.database, project)
    upload = await request.app.state.reader.read(content, ReadOptions(**options.model_dump(exclude={"dry_run"})))

    def store() -> Dataset:
        file = content if upload.reading else None
        draft = draft_version(upload.series, upload.warnings, upload.reading, file, scope_assumed=upload.scope_assumed)
        if options.dry_run:
            return Dataset.of(draft, name=dataset)
        with runtime.database.write() as session:
            version = store_version(session, _lock_for_upload(session, project, dataset), dataset, draft)
            response.status_code = 201 if version is draft else 200
            # Nobody could be asked to start a job for each of a few hundred parts.
            if options.split_by and not session.scalar(select(exists().where(tables.Job.version_id == version.id))):
                submit_job(session, runtime.settings, version, JobSettings(), automatic=True)
            split = Split(options, upload.parts, JobSettings(), automatic=False)
            ended = store_parts(session, runtime.settings, version.dataset, split)
            return Dataset.of(version, warnings=[*version.warnings, *ended])

    async with writers_turn(request):
        return await run_in_threadpool(store)


@router.get("/{dataset}")
def get_dataset(db: Db, project: ProjectName, dataset: DatasetName, version: VersionNumber = None) -> Dataset:
    """A version's summary, and how it was read."""
    with db.read() as session:
        return Dataset.of(find_version(session, find_project(session, project), dataset, version))


@router.delete("/{dataset}", status_code=204, response_class=Response)
def delete_dataset(db: Db, project: ProjectName, dataset: DatasetName) -> None:
    """Delete a dataset with all of its versions, jobs, parts, test runs and pushed defects."""
    with db.write() as session:
        owner = lock_project(session, project)
        if (defect_set := find_defect_set(session, owner, dataset)) is None:
            find_version(session, owner, dataset)
        elif defect_set.source:
            raise Conflict(f"Source {defect_set.source.name!r} would make this dataset again. Delete the source first.")
        if (part := find_part(session, owner, dataset)) and find_defect_set(session, owner, part.whole.name):
            raise Conflict(
                f"The split of {part.whole.name!r} would make this dataset again. Narrow it with split_only."
            )
        named = select(tables.Dataset.id).filter_by(project_id=owner.id, name=dataset).scalar_subquery()
        parts = session.scalars(select(tables.Part.dataset_id).where(tables.Part.whole_id == named)).all()
        session.execute(delete(tables.Dataset).where(tables.Dataset.id.in_(parts)))
        session.execute(delete(tables.DefectSet).filter_by(project_id=owner.id, dataset=dataset))
        session.execute(delete(tables.Dataset).filter_by(project_id=owner.id, name=dataset))


@router.get("/{dataset}/versions")
def list_versions(db: Db, project: ProjectName, dataset: DatasetName, paging: Paged) -> Page[Dataset]:
    """Every version, newest first."""
    with db.read() as session:
        newest = find_version(session, find_project(session, project), dataset)
        query = select(Version).where(Version.dataset_id == newest.dataset_id)
        return paging.of_query(session, query, Version.version, Dataset.of)


@router.get("/{dataset}/observations", response_model_exclude_none=True)
def get_observations(db: Db, project: ProjectName, dataset: DatasetName, version: VersionNumber = None) -> DatasetBody:
    """A version's data, as a body that can be sent again."""
    with db.read() as session:
        series = find_version(session, find_project(session, project), dataset, version).series
    axis: dict[str, Any] = {"kind": series.kind, "time_unit": series.time_unit, "start": series.start}
    axis |= {} if series.scope == "test" else {"scope": series.scope}
    if series.kind == "counts":
        axis["covariates"] = {name: values.tolist() for name, values in series.covariates.items()} or None
        return CountsBody(time=series.time.tolist(), cumulative=series.cumulative.tolist(), **axis)
    return TimesBody(times=series.failure_times.tolist(), end=series.end, **axis)


@router.post(
    "/{dataset}/observations", status_code=201, responses={200: {"model": Dataset, "description": "Nothing was new."}}
)
def append_observations(
    runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, body: Observations, response: Response
) -> Dataset:
    """Add to the end of the data, as a new version."""
    with runtime.database.write() as session:
        owner = _lock_for_upload(session, project, dataset)
        newest = find_version(session, owner, dataset)
        series = body.appended_to(newest.series)
        runtime.limits.check_points(len(series))
        if session.scalar(select(exists().where(tables.Part.whole_id == newest.dataset_id))):
            raise Conflict(f"Dataset {dataset!r} is split, and its parts would not follow. Upload the file again.")
        dropped = ", ".join(repr(name) for name in newest.covariates if name not in series.covariates)
        message = f"The new intervals came without {dropped}, which only versions up to {newest.version} have."
        warnings = [Notice("covariates_dropped", message)] * bool(dropped)
        draft = draft_version(series, warnings, scope_assumed=newest.scope_assumed)
        version = store_version(session, owner, dataset, draft)
        response.status_code = 201 if version is draft else 200
        return Dataset.of(version)


@router.get("/{dataset}/upload", response_class=Response, responses={200: {"content": BYTES}})
def get_upload(db: Db, project: ProjectName, dataset: DatasetName, version: VersionNumber = None) -> Response:
    """The file that a version was read from, byte for byte."""
    with db.read() as session:
        content = find_version(session, find_project(session, project), dataset, version).upload
    if content is None:
        raise NotFound("This version was not read from a file. Its data is under observations.")
    return Response(content, headers={"Content-Disposition": "attachment"}, media_type="application/octet-stream")


def _lock_for_upload(session: Session, project: str, dataset: str) -> tables.Project:
    """Data added to a dataset that is counted from defect records would vanish at the next count."""
    owner = lock_project(session, project)
    if defect_set := find_defect_set(session, owner, dataset):
        origin = f"source {defect_set.source.name!r}" if defect_set.source else "pushed defects"
        raise Conflict(f"Dataset {dataset!r} is counted from {origin}. Use another name.")
    refuse_a_part(session, owner, dataset)
    refuse_if_counted_from_runs(session, owner, dataset)
    return owner
