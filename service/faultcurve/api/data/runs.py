"""Runs of a test suite, as the reports that its runner wrote."""

from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import Annotated, Any
from uuid import UUID

from fastapi import Path, Query, Request, Response
from sqlalchemy import select
from starlette.concurrency import run_in_threadpool

from faultcurve.api.data.uploads import BYTES, check_project, content_of
from faultcurve.api.http.auth import FOR_PIPELINES, CurrentCaller
from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import CurrentRuntime, DatasetName, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router, writers_turn
from faultcurve.core import Notice
from faultcurve.errors import NotFound
from faultcurve.intake.fields import Name, PastMoment
from faultcurve.intake.runs.archives import read_batch, read_run
from faultcurve.intake.runs.breaks import RunCounting
from faultcurve.intake.runs.results import RunResults
from faultcurve.services.access.callers import Caller
from faultcurve.services.counting.origins import claim, set_run_counting
from faultcurve.services.counting.run_storage import store_run
from faultcurve.services.counting.runs import recount_runs
from faultcurve.services.runtime import Runtime
from faultcurve.store import tables
from faultcurve.store.datasets import add_dataset, dataset_of, find_project, find_version, lock_project

router = project_router("/datasets/{dataset}/runs", "test runs")
slow_router = project_router("/datasets/{dataset}/runs", "test runs", in_turn=False)

RunName = Annotated[Name, Path(description="Your name for the run, such as its build number.")]
REPORTS: dict[str, Any] = {"requestBody": {"required": True, "content": BYTES}, **FOR_PIPELINES}
TESTS_LISTED = 20


class RunOptions(RunCounting):
    at: PastMoment | None = None
    """When it ran. By default a stored run keeps its time, and a new one takes its report's, or else the present."""
    shard: Name | None = None
    """Your name for this part of the run, where several jobs each send one. A run is all its shards together."""


class SuiteRun(Reply):
    name: str
    at: datetime
    shards: list[str]
    tests: int
    """Those that ran, once for each platform."""
    skipped: int
    retried: int
    """They failed, and then passed within the run."""
    seconds: float
    failed: int
    breaks: int
    """The failed tests that were not failing already."""
    broken: list[str]
    """The first twenty of them."""
    failures: int
    """What the run adds to the series, after flaky tests and mass breaks."""

    @classmethod
    def showing(cls, run: tables.SuiteRun) -> "SuiteRun":
        return cls.of(run, failed=len(run.failed), breaks=len(run.broken), broken=run.broken[:TESTS_LISTED])


class StoredRuns(Reply):
    runs: list[SuiteRun]
    dataset_version: int
    total_failures: int
    job: UUID | None
    """Null if the series did not change."""
    warnings: list[Notice]


@slow_router.put("/{run}", openapi_extra=REPORTS, responses={201: {"model": StoredRuns, "description": "A new run."}})
async def put_run(
    runtime: CurrentRuntime,
    project: ProjectName,
    dataset: DatasetName,
    run: RunName,
    options: Annotated[RunOptions, Query()],
    caller: CurrentCaller,
    request: Request,
    response: Response,
) -> StoredRuns:
    """Store or replace one run, or a shard of it, and refit if the series changes.

    The body is a report in JUnit XML, TRX, NUnit, xUnit.net or CTRF, or a zip archive of them.
    """
    await run_in_threadpool(check_project, runtime.database, project)
    report = await request.app.state.reader.parse(read_run, await content_of(request, runtime.limits))
    async with writers_turn(request):
        reply, new = await run_in_threadpool(
            partial(_store, runtime, caller, project, dataset, options), {run: report}, options.at, options.shard
        )
    response.status_code = 201 if new else 200
    return reply


@slow_router.post("", openapi_extra=REPORTS)
async def push_runs(
    runtime: CurrentRuntime,
    project: ProjectName,
    dataset: DatasetName,
    options: Annotated[RunCounting, Query()],
    caller: CurrentCaller,
    request: Request,
) -> StoredRuns:
    """Store many runs, from a zip archive with a file or folder for each. It is safe to repeat."""
    await run_in_threadpool(check_project, runtime.database, project)
    reports = await request.app.state.reader.parse(read_batch, await content_of(request, runtime.limits))
    async with writers_turn(request):
        return (await run_in_threadpool(_store, runtime, caller, project, dataset, options, reports))[0]


@router.get("")
def list_runs(db: Db, project: ProjectName, dataset: DatasetName, paging: Paged) -> Page[SuiteRun]:
    """The runs, with the last to arrive first."""
    with db.read() as session:
        version = find_version(session, find_project(session, project), dataset)
        query = select(tables.SuiteRun).filter_by(dataset_id=version.dataset_id)
        return paging.of_query(session, query, tables.SuiteRun.id, SuiteRun.showing)


@router.delete("/{run}", status_code=204, response_class=Response)
def delete_run(runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, run: RunName) -> None:
    """Take a run out of the series."""
    with runtime.database.write() as session:
        found = find_version(session, lock_project(session, project), dataset).dataset
        if (row := session.scalar(select(tables.SuiteRun).filter_by(dataset_id=found.id, name=run))) is None:
            raise NotFound(f"Dataset {dataset!r} has no run {run!r}.")
        session.delete(row)
        session.flush()
        recount_runs(session, runtime, found, [row.at])


def _store(
    runtime: Runtime,
    caller: Caller,
    project: str,
    name: str,
    counting: RunCounting,
    reports: Mapping[str, RunResults],
    at: datetime | None = None,
    shard: str | None = None,
) -> tuple[StoredRuns, bool]:
    with runtime.database.write() as session:
        origin = claim(session, caller, lock_project(session, project), name, "runs")
        set_run_counting(session, caller, origin, counting)
        dataset = dataset_of(session, origin) or add_dataset(session, origin)
        sent = select(tables.SuiteRun).filter_by(dataset_id=dataset.id).where(tables.SuiteRun.name.in_(reports))
        stored = {run.name: run for run in session.scalars(sent)}
        runs = [stored.get(each) or tables.SuiteRun(dataset_id=dataset.id, name=each) for each in reports]
        times_before, warnings = [run.at for run in stored.values()], []
        for run, results in zip(runs, reports.values(), strict=True):
            warnings += [*store_run(session, run, results, at, shard), *results.warnings]
        session.flush()
        result = recount_runs(session, runtime, dataset, [*times_before, *(run.at for run in runs)])
        assert result.version
        reply = StoredRuns(
            runs=[SuiteRun.showing(run) for run in sorted(runs, key=lambda run: run.at)],
            dataset_version=result.version.version,
            total_failures=result.counted,
            job=result.job and result.job.uuid,
            # In a batch, the first of each kind stands for the others.
            warnings=[*result.warnings, *reversed({each.code: each for each in reversed(warnings)}.values())],
        )
        return reply, len(stored) < len(reports)
