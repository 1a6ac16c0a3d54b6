"""Accepting open defects as known issues."""

import datetime
from typing import Annotated, Self

from fastapi import Path, Query, Response
from pydantic import Field

from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.paging import Page, WholePage
from faultcurve.api.http.parameters import DatasetName, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.api.releases.ship_dates import Day
from faultcurve.intake.fields import Input, Reason, Text, example
from faultcurve.services.gate.waivers import waivers_of
from faultcurve.services.releases.waivers import give_waivers, take_back_waiver
from faultcurve.store.datasets import find_project, lock_project, origin_named
from faultcurve.store.tables import StoredWaiver, now

router = project_router("/datasets/{dataset}/waivers", "releases")

WaiverId = Annotated[int, Path(ge=1, lt=2**63, description="The waiver's id.")]


class WaiverBody(Input):
    model_config = example({"defects": ["SHOP-336"], "reason": "Only on the old tills", "expires": "2027-03-01"})

    defects: list[Text] = Field(min_length=1, max_length=1000)
    """By their ids, as the gate names them."""
    reason: Reason
    expires: Day | None = None
    """The last day on which it holds, in UTC."""


class GivenWaiver(Reply):
    id: int
    defect: str
    dataset: str
    """The one that it was given on."""
    release: str | None
    """Null if it holds for every release."""
    reason: str
    expires: datetime.date | None
    severities: list[str]
    """The defect's, when it was waived."""
    given_by: str | None
    created_at: datetime.datetime
    ended_because: str | None
    """Null while it holds."""

    @classmethod
    def showing(cls, row: StoredWaiver) -> Self:
        expired = f"it expired on {row.expires}" if row.expires and row.expires < now().date() else None
        return cls.of(row, dataset=row.origin.dataset, ended_because=row.ended_because or expired)


class GivenWaivers(Reply):
    items: list[GivenWaiver]
    """One for each defect."""


@router.post("", status_code=201)
def create_waivers(
    db: Db, project: ProjectName, dataset: DatasetName, body: WaiverBody, caller: CurrentCaller
) -> GivenWaivers:
    """Accept open defects as known issues: on a part for that release, and on the whole for all.

    A waiver ends when the defect's severity rises, or when it is closed or reopened. Repeating it changes nothing.
    """
    with db.write() as session:
        origin = origin_named(session, lock_project(session, project), dataset)
        rows = give_waivers(session, caller, origin, body.defects, body.reason, body.expires)
        session.flush()
        return GivenWaivers(items=list(map(GivenWaiver.showing, rows)))


@router.get("")
def list_waivers(
    db: Db,
    project: ProjectName,
    dataset: DatasetName,
    paging: WholePage,
    ended: Annotated[bool, Query(description="Also list those that have ended.")] = False,
) -> Page[GivenWaiver]:
    """Its own and its whole's, the oldest first."""
    with db.read() as session:
        rows = waivers_of(session, origin_named(session, find_project(session, project), dataset), ended=ended)
        return paging.of_list(each for each in map(GivenWaiver.showing, rows) if ended or not each.ended_because)


@router.delete("/{waiver}", status_code=204, response_class=Response)
def delete_waiver(db: Db, project: ProjectName, dataset: DatasetName, waiver: WaiverId, caller: CurrentCaller) -> None:
    """Take a waiver back. It stays on record."""
    with db.write() as session:
        take_back_waiver(session, caller, origin_named(session, lock_project(session, project), dataset), waiver)
