"""Accepting open defects and red tests as known issues."""

import datetime
from typing import Annotated, Self

from fastapi import Path, Query, Response
from pydantic import Field, model_validator

from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.paging import Page, WholePage
from faultcurve.api.http.parameters import DatasetName, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.api.releases.ship_dates import Day
from faultcurve.intake.fields import Input, Name, Reason, Text, example
from faultcurve.services.gate.waivers import waivers_of
from faultcurve.services.releases.waivers import Terms, take_back_waiver, waive_defects, waive_tests
from faultcurve.store.datasets import find_project, find_version, lock_project, origin_named
from faultcurve.store.tables import StoredWaiver, now

router = project_router("/datasets/{dataset}/waivers", "releases")

WaiverId = Annotated[int, Path(ge=1, lt=2**63, description="The waiver's id.")]


class WaiverBody(Input):
    model_config = example({"defects": ["SHOP-336"], "reason": "Only on the old tills", "expires": "2027-03-01"})

    defects: list[Text] = Field([], max_length=1000)
    """By their ids, as the gate names them."""
    tests: list[Annotated[str, Field(min_length=1, max_length=1000)]] = Field([], max_length=1000)
    """Red tests, as the gate names them."""
    tests_from: Name | None = None
    """The dataset with their runs. By default, as in the stored targets."""
    reason: Reason
    expires: Day | None = None
    """The last day on which it holds, in UTC."""

    @model_validator(mode="after")
    def _names_some(self) -> Self:
        if not (self.defects or self.tests):
            raise ValueError("Name what is waived, in defects or in tests")
        return self


class GivenWaiver(Reply):
    id: int
    defect: str | None
    test: str | None
    """One of these two is null."""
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
    """One for each defect and test."""


@router.post("", status_code=201)
def create_waivers(
    db: Db, project: ProjectName, dataset: DatasetName, body: WaiverBody, caller: CurrentCaller
) -> GivenWaivers:
    """Accept open defects or red tests as known issues: on a part for that release, and on the whole for all.

    A defect's waiver ends when its severity rises, or when it is closed or reopened. A test's ends when it passes, and
    a flaky test's when it stays red. Repeating a waiver changes nothing.
    """
    with db.write() as session:
        found = find_version(session, lock_project(session, project), dataset).dataset
        terms, rows = Terms(body.reason, body.expires), []
        if body.defects:
            rows += waive_defects(session, caller, found.origin, body.defects, terms)
        if body.tests:
            rows += waive_tests(session, caller, found, body.tests_from, body.tests, terms)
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
