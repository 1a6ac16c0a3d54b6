"""The days on which releases ship, and their retirement."""

import datetime
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import Query, Request
from pydantic import AfterValidator, Field
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool

from faultcurve.api.data.uploads import BYTES, check_project, content_of
from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.parameters import CurrentRuntime, DatasetName, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router, writers_turn
from faultcurve.core import Notice
from faultcurve.core.releases.dates import Release
from faultcurve.core.releases.given_dates import Giver
from faultcurve.core.releases.history import in_order
from faultcurve.core.releases.tags import TagChoice, pattern_problem
from faultcurve.intake.fields import Input, Text, example
from faultcurve.intake.reading import DateOrder
from faultcurve.intake.releases.date_files import read_ship_dates
from faultcurve.services.releases.ship_dates import (
    change_ship_dates,
    dates_in_force,
    replace_ship_dates,
    set_retired,
    set_ship_date,
    set_tag_patterns,
)
from faultcurve.store.datasets import find_project, lock_project, origin_named
from faultcurve.store.tables import Origin

router = project_router("/datasets/{dataset}", "releases")
slow_router = project_router("/datasets/{dataset}", "releases", in_turn=False)

BY_VERSION = {"type": "object", "additionalProperties": {"type": "string", "format": "date"}}
DATES: dict[str, Any] = {"required": True, "content": {"application/json": {"schema": BY_VERSION}, **BYTES}}
GivenBy = Annotated[Literal["hand", "tags"], Query(description="Whose dates to replace. Those by hand outrank tags.")]
ColumnName = Annotated[Text | None, Query(description="Its name or position, where a table has several that may be.")]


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
    tags: TagChoice | None
    """Which tags were taken for the product's own. Null where there are none."""
    tag_patterns: list[str]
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


def _a_pattern(text: str) -> str:
    if problem := pattern_problem(text):
        raise ValueError(problem)
    return text


class TagPatterns(Input):
    model_config = example({"patterns": ["shop-*"]})

    patterns: list[Annotated[Text, AfterValidator(_a_pattern)]] = Field(max_length=20)
    """With * for the version, so that shop-* is not shop-sdk-1.0. With none, the defects' versions decide."""


class RetirementBody(Input):
    retired: bool
    """A retired release is not refitted until a report comes. False takes back only a retirement by hand."""


@router.get("/ship-dates")
def get_ship_dates(db: Db, project: ProjectName, dataset: DatasetName) -> ShipDates:
    """The date that holds for each version, from whoever gave it."""
    with db.read() as session:
        return _show(session, origin_named(session, find_project(session, project), dataset).owner, [])


@slow_router.put("/ship-dates", openapi_extra={"requestBody": DATES})
async def put_ship_dates(
    runtime: CurrentRuntime,
    project: ProjectName,
    dataset: DatasetName,
    caller: CurrentCaller,
    request: Request,
    given_by: GivenBy = "hand",
    date_order: DateOrder | None = None,
    version_column: ColumnName = None,
    date_column: ColumnName = None,
    keep_others: Annotated[
        bool, Query(description="Keep the dates that are left out, as a shallow clone must.")
    ] = False,
) -> ShipDates:
    """Replace the dates given by hand, from JSON or a table. One after the data's end is a plan."""
    await run_in_threadpool(check_project, runtime.database, project)
    content = await content_of(request, runtime.limits)
    dates = await request.app.state.reader.parse(
        partial(read_ship_dates, date_order, columns=(version_column, date_column)), content
    )

    def store() -> ShipDates:
        with runtime.database.write() as session:
            origin = origin_named(session, lock_project(session, project), dataset)
            return _show(
                session,
                origin,
                replace_ship_dates(session, runtime, caller, origin, given_by, dates, keep_others=keep_others),
            )

    async with writers_turn(request):
        return await run_in_threadpool(store)


@router.post("/ship-date-changes", name="change_ship_dates")
def post_changes(
    runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, body: ShipDateChanges, caller: CurrentCaller
) -> ShipDates:
    """Give some versions their dates, by hand, and leave the others as they are."""
    with runtime.database.write() as session:
        origin = origin_named(session, lock_project(session, project), dataset)
        return _show(session, origin, change_ship_dates(session, runtime, caller, origin, body.dates))


@router.put("/tag-patterns")
def put_tag_patterns(
    runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, body: TagPatterns, caller: CurrentCaller
) -> ShipDates:
    """Say which tags are the product's own releases. It holds for git's tags and the tracker's, now and later."""
    with runtime.database.write() as session:
        origin = origin_named(session, lock_project(session, project), dataset)
        set_tag_patterns(session, runtime, caller, origin, body.patterns)
        return _show(session, origin, [])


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


def _show(session: Session, origin: Origin, warnings: list[Notice]) -> ShipDates:
    chosen = dates_in_force(session, origin)
    dates, tags = chosen.by_version, chosen.tags
    items = [DateInForce.of(dates[version], version=version) for version in in_order(dates, dates)]
    disputes = [Notice("ship_date_disputed", f"{name}: {each.dispute}") for name, each in dates.items() if each.dispute]
    warnings = [*warnings, *(tags.warnings if tags else ()), *disputes]
    return ShipDates(items=items, tags=tags, tag_patterns=origin.tag_patterns, warnings=warnings)
