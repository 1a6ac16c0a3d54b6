"""A dataset's track record."""

import asyncio
import hashlib
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Literal

from fastapi import Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import FiniteFloat
from starlette.concurrency import run_in_threadpool

from faultcurve.api.forecasts.questions import Level
from faultcurve.api.http.parameters import DatasetName, Db, ProjectName, VersionNumber, Wait
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router, writers_turn
from faultcurve.core import TrackRecord
from faultcurve.core.forecast import replay_horizon
from faultcurve.core.forecast.ship_day.record import ShipDayRecord
from faultcurve.core.releases.history import ReleaseHistory
from faultcurve.errors import Conflict
from faultcurve.services.fitting.track_records import find_request, request_track_record
from faultcurve.store.datasets import find_project, find_version, lock_project
from faultcurve.store.tables import ACTIVE, StoredTrackRecord

router = project_router("/datasets/{dataset}", "releases")

Horizon = Annotated[
    FiniteFloat | None,
    Query(gt=0, description="How far each replay looks ahead: a sixth of the data, 13 weeks at most."),
]
Weeks = Annotated[int, Query(ge=1, le=13, description="How many of each release's first weeks.")]


@dataclass(frozen=True, kw_only=True)
class DatasetTrackRecord(TrackRecord):
    """How well the forecast would have done on this very data."""

    dataset: str
    dataset_version: int


class Pending(Reply):
    status: Literal["queued", "running"]
    progress: float


@router.get(
    "/track-record",
    response_model=DatasetTrackRecord,
    responses={202: {"model": Pending, "description": "A worker is making it. Ask again."}},
)
async def get_track_record(
    db: Db,
    project: ProjectName,
    dataset: DatasetName,
    request: Request,
    horizon: Horizon = None,
    level: Level = 0.9,
    wait: Wait = 0,
    version: VersionNumber = None,
) -> DatasetTrackRecord | Response:
    """Replay the forecast from past dates, and set it beside what happened. The first request starts the work."""

    def look(number: int | None, *, start: bool = False) -> tuple[int, StoredTrackRecord | None]:
        with db.write() if start else db.read() as session:
            found = find_version(session, (lock_project if start else find_project)(session, project), dataset, number)
            find = request_track_record if start else find_request
            return found.version, find(session, found, replay_horizon(found.series, horizon), level)

    number, row = await run_in_threadpool(look, version)
    if not row or row.status == "failed":
        async with writers_turn(request):
            number, row = await run_in_threadpool(look, number, start=True)
    if row and wait and row.status in ACTIVE:
        with request.app.state.waiters.watching(row.uuid) as ended, suppress(TimeoutError):
            await asyncio.wait_for(ended.wait(), wait)
        number, row = await run_in_threadpool(look, number)
    if not row or row.status == "failed":
        raise Conflict(f"No track record could be made. {row.error if row else 'Ask again.'}")
    if not row.result:
        return JSONResponse(Pending.of(row).model_dump(), 202, {"Retry-After": "1"})
    return DatasetTrackRecord(**vars(row.result), dataset=dataset, dataset_version=number)


@router.get("/track-record/releases")
async def get_ship_day_record(
    db: Db, project: ProjectName, dataset: DatasetName, request: Request, weeks: Weeks = 4, level: Level = 0.9
) -> ShipDayRecord:
    """What the forecast would have said on each past ship day, and what came. A part gives its whole's."""

    def look() -> tuple[str, ReleaseHistory]:
        with db.read() as session:
            history = find_version(session, find_project(session, project), dataset).dataset.origin.owner.history
        if history is None:
            raise Conflict(f"No release of {dataset!r} has a ship date. Give some with PUT ship-dates.")
        return hashlib.sha256(repr(history).encode()).hexdigest(), history

    return await request.app.state.ship_day_records.of(*await run_in_threadpool(look), weeks, level)
