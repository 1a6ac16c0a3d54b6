"""Signing a release off, and setting that day's forecast beside what came."""

from typing import Annotated

from fastapi import Header, Query, Response
from sqlalchemy.orm import Session

from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.paging import Page, WholePage
from faultcurve.api.http.parameters import CurrentRuntime, DatasetName, Db, ProjectName
from faultcurve.api.http.routing import project_router
from faultcurve.api.middleware.etags import etags_in
from faultcurve.api.releases.gate import etag_of_stored_gate
from faultcurve.api.releases.ship_dates import Day
from faultcurve.errors import NotFound, PreconditionFailed
from faultcurve.intake.fields import Input, Text, example
from faultcurve.services.releases.sign_offs import Shipment, show_shipment
from faultcurve.services.releases.signing import correct, sign_off, withdraw
from faultcurve.store.datasets import find_project, find_version, lock_project, origin_named
from faultcurve.store.sign_offs import Trail, trail_of, trails
from faultcurve.store.tables import Origin, Version

router = project_router("", "releases")

PATH = "/datasets/{dataset}/shipment"
IfMatch = Annotated[
    Text | None, Header(description="The ETag of `GET gate`, asked with no query: the verdict that you saw.")
]


class ShipmentBody(Input):
    model_config = example({"note": "Signed off at the release meeting"})

    date: Day | None = None
    """By default the day on which it is known to have shipped, or else today in UTC."""
    note: Text | None = None


@router.put(PATH, responses={201: {"model": Shipment, "description": "Recorded."}})
def put_shipment(
    runtime: CurrentRuntime,
    project: ProjectName,
    dataset: DatasetName,
    caller: CurrentCaller,
    response: Response,
    body: ShipmentBody | None = None,
    if_match: IfMatch = None,
) -> Shipment:
    """We shipped: set the release's date, and keep today's verdict and forecast.

    Repeating it changes nothing. Another note is added as a correction, and the verdict stays.
    """
    body = body or ShipmentBody()
    with runtime.database.write() as session:
        newest = find_version(session, lock_project(session, project), dataset)
        origin = newest.dataset.origin
        trail = trail_of(session, origin)
        standing = trail if trail and trail.stands else None
        etag = _require_what_was_seen(session, newest, standing, if_match) if if_match else None
        if standing:
            correct(session, caller, origin, standing, body.date, body.note)
        else:
            sign_off(session, runtime, caller, newest, body.date, body.note, etag)
            response.status_code = 201
        return _show(session, origin)


@router.get(PATH)
def get_shipment(db: Db, project: ProjectName, dataset: DatasetName) -> Shipment:
    """The verdict and forecast of the day it shipped, beside what has come since."""
    with db.read() as session:
        return _show(session, origin_named(session, find_project(session, project), dataset))


@router.delete(PATH, status_code=204, response_class=Response)
def delete_shipment(
    runtime: CurrentRuntime,
    project: ProjectName,
    dataset: DatasetName,
    caller: CurrentCaller,
    note: Annotated[Text | None, Query(description="Why.")] = None,
) -> None:
    """Withdraw the sign-off. It stays on record with its verdict, and so does the ship date."""
    with runtime.database.write() as session:
        withdraw(session, runtime, caller, origin_named(session, lock_project(session, project), dataset), note)


@router.get("/shipments")
def list_shipments(
    db: Db,
    project: ProjectName,
    paging: WholePage,
    withdrawn: Annotated[bool, Query(description="Also list those that were withdrawn and not signed again.")] = False,
) -> Page[Shipment]:
    """The project's sign-offs, the latest first. They outlast their datasets."""
    with db.read() as session:
        found = [each for each in trails(session, find_project(session, project).id) if each.stands or withdrawn]
        found.sort(key=lambda each: (-each.signed.date.toordinal(), each.signed.dataset))
        return paging.of_list(show_shipment(session, each) for each in found)


def _show(session: Session, origin: Origin) -> Shipment:
    if (trail := trail_of(session, origin)) is None:
        raise NotFound(f"Nobody has recorded that {origin.dataset!r} shipped. Do that with PUT.")
    if not trail.stands:
        raise NotFound(f"The sign-off of {origin.dataset!r} was withdrawn. See it with GET shipments?withdrawn=true.")
    return show_shipment(session, trail)


def _require_what_was_seen(session: Session, newest: Version, standing: Trail | None, if_match: str) -> str | None:
    """Signing changes the gate, so the same request again matches the verdict that it signed."""
    seen = etags_in(if_match)
    if standing and standing.signed.etag in seen:
        return standing.signed.etag
    etag = etag_of_stored_gate(session, newest)
    if not seen & {etag, "*"}:
        raise PreconditionFailed(
            "The verdict that you saw does not stand now, so nothing was signed. Ask the gate again, with no query,"
            " and send its new ETag if you still mean to sign."
        )
    return etag
