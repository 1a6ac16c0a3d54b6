"""The days on which releases ship, and their retirement."""

import datetime
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import Query, Request
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from faultcurve.api.data.uploads import BYTES, check_project, content_of
from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.parameters import CurrentRuntime, DatasetName, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router, writers_turn
from faultcurve.core import Notice
from faultcurve.core.releases.dates import Giver, Release
from faultcurve.core.releases.history import in_order
from faultcurve.intake.fields import Input, Text, example
from faultcurve.intake.reading import DateOrder
from faultcurve.intake.releases.date_files import read_ship_dates
from faultcurve.services.releases.ship_dates import (
    change_ship_dates,
    dates_in_force,
    replace_ship_dates,
    set_retired,
    set_ship_date,
)
from faultcurve.store.datasets import find_project, lock_project, origin_named
from faultcurve.store.tables import Origin

router = project_router("/datasets/{dataset}", "releases")
slow_router = project_router("/datasets/{dataset}", "releases", in_turn=False)

BY_VERSION = {"type": "object", "additionalProperties": {"type": "string", "format": "date"}}
DATES: dict[str, Any] = {"required": True, "content": {"application/json": {"schema": BY_VERSION}, **BYTES}}
GivenBy = Annotated[Literal["hand", "tags"], Query(description="Whose dates to replace. Those by hand outrank tags.")]


class DateInForce(Reply):
    version: str
    date: datetime.date
    planned: bool
    """Nobody has said that it did ship on that day."""
    given_by: Giver


class ShipDates(Reply):
    items: list[DateInForce]
    """All of them, the earliest first."""
    next_cursor: None = None
    warnings: list[Notice]


Day = Annotated[datetime.date, Field(ge=datetime.date(1900, 1, 1), le=datetime.date(2999, 12, 31))]


class ShipDateChanges(Input):
    model_config = example({"dates": {"2.1": "2026-03-02"}})

    dates: dict[Text, Day | None] = Field(max_length=1000)
    """By version. Null takes back the date that was given by hand."""


class ShipDateBody(Input):
    model_config = example({"date": "2026-03-02"})

    date: Day | None
    """Null takes back the date that was given by hand."""


class RetirementBody(Input):
    retired: bool
    """A retired release is not refitted until a report comes. False takes back only a retirement by hand."""


@router.get("/ship-dates")
def get_ship_dates(db: Db, project: ProjectName, dataset: DatasetName) -> ShipDates:
    """The date that holds for each version, from whoever gave it."""
    with db.read() as session:
        return _show(origin_named(session, find_project(session, project), dataset).owner, [])


@slow_router.put("/ship-dates", openapi_extra={"requestBody": DATES})
async def put_ship_dates(
    runtime: CurrentRuntime,
    project: ProjectName,
    dataset: DatasetName,
    caller: CurrentCaller,
    request: Request,
    given_by: GivenBy = "hand",
    date_order: DateOrder | None = None,
) -> ShipDates:
    """Replace the dates given by hand, from JSON or a file of two columns. One after the data's end is a plan."""
    await run_in_threadpool(check_project, runtime.database, project)
    content = await content_of(request, runtime.limits)
    dates = await request.app.state.reader.parse(partial(read_ship_dates, date_order), content)

    def store() -> ShipDates:
        with runtime.database.write() as session:
            origin = origin_named(session, lock_project(session, project), dataset)
            return _show(origin, replace_ship_dates(session, runtime, caller, origin, given_by, dates))

    async with writers_turn(request):
        return await run_in_threadpool(store)


@router.post("/ship-date-changes", name="change_ship_dates")
def post_changes(
    runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, body: ShipDateChanges, caller: CurrentCaller
) -> ShipDates:
    """Give some versions their dates, by hand, and leave the others as they are."""
    with runtime.database.write() as session:
        origin = origin_named(session, lock_project(session, project), dataset)
        return _show(origin, change_ship_dates(session, runtime, caller, origin, body.dates))


@router.put("/ship-date", deprecated=True)
def put_ship_date(
    runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, body: ShipDateBody, caller: CurrentCaller
) -> Release:
    """Give one release its date, by hand. `POST ship-date-changes` on the whole does the same for any number."""
    with runtime.database.write() as session:
        origin = origin_named(session, lock_project(session, project), dataset)
        set_ship_date(session, runtime, caller, origin, body.date)
        return origin.release or Release()


@router.put("/retirement")
def put_retirement(
    runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, body: RetirementBody, caller: CurrentCaller
) -> Release:
    """Retire a release by hand, or take that back."""
    with runtime.database.write() as session:
        origin = origin_named(session, lock_project(session, project), dataset)
        set_retired(session, runtime, caller, origin, retired=body.retired)
        return origin.release or Release()


def _show(origin: Origin, warnings: list[Notice]) -> ShipDates:
    dates = dates_in_force(origin)
    items = [DateInForce.of(dates[version], version=version) for version in in_order(dates, dates)]
    return ShipDates(items=items, warnings=warnings)
