"""Recording that a release shipped, and setting that day's forecast beside what came."""

from fastapi import Response
from sqlalchemy import select

from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.paging import Page, WholePage
from faultcurve.api.http.parameters import CurrentRuntime, DatasetName, Db, ProjectName
from faultcurve.api.http.routing import project_router
from faultcurve.api.releases.ship_dates import Day
from faultcurve.errors import NotFound
from faultcurve.intake.fields import Input, Text, example
from faultcurve.services.releases.sign_offs import Shipment, show_shipment
from faultcurve.services.releases.signing import delete_shipment, record_shipment
from faultcurve.store import tables
from faultcurve.store.datasets import find_project, find_version, lock_project, origin_named

router = project_router("", "releases")

PATH = "/datasets/{dataset}/shipment"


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
) -> Shipment:
    """We shipped: set the release's date, and keep today's verdict and forecast. Repeating it changes nothing."""
    body = body or ShipmentBody()
    with runtime.database.write() as session:
        newest = find_version(session, lock_project(session, project), dataset)
        row, is_new = record_shipment(session, runtime, caller, newest, body.date, body.note)
        response.status_code = 201 if is_new else 200
        return show_shipment(row)


@router.get(PATH)
def get_shipment(db: Db, project: ProjectName, dataset: DatasetName) -> Shipment:
    """The verdict and forecast of the day it shipped, beside what has come since."""
    with db.read() as session:
        if row := session.get(tables.Shipment, origin_named(session, find_project(session, project), dataset).id):
            return show_shipment(row)
    raise NotFound(f"Nobody has recorded that {dataset!r} shipped. Do that with PUT.")


@router.delete(PATH, name="delete_shipment", status_code=204, response_class=Response)
def delete(db: Db, project: ProjectName, dataset: DatasetName, caller: CurrentCaller) -> None:
    """Take the record back. The ship date stays."""
    with db.write() as session:
        delete_shipment(session, caller, origin_named(session, lock_project(session, project), dataset))


@router.get("/shipments")
def list_shipments(db: Db, project: ProjectName, paging: WholePage) -> Page[Shipment]:
    """The project's records of shipping, the latest first."""
    with db.read() as session:
        query = select(tables.Shipment).join(tables.Origin).filter_by(project_id=find_project(session, project).id)
        rows = session.scalars(query.order_by(tables.Shipment.date.desc(), tables.Origin.dataset)).all()
        return paging.of_list(map(show_shipment, rows))
