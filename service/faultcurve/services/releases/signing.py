"""Recording that a release shipped. The caller holds the project's lock."""

from dataclasses import asdict
from datetime import date, timedelta

from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput, make_forecast
from faultcurve.core.releases.dates import Release
from faultcurve.core.releases.outcomes import keep_forecasts
from faultcurve.errors import Conflict
from faultcurve.services.access.callers import Caller
from faultcurve.services.access.changes import record_change
from faultcurve.services.gate.evidence import load_dataset_forecast
from faultcurve.services.gate.verdicts import stored_gate
from faultcurve.services.releases.ship_dates import change_ship_dates, version_of
from faultcurve.services.releases.sign_offs import failures_from
from faultcurve.services.runtime import Runtime
from faultcurve.store.datasets import newest_version
from faultcurve.store.tables import Origin, Shipment, Version, now


def record_shipment(
    session: Session, runtime: Runtime, caller: Caller, newest: Version, day: date | None, note: str | None
) -> tuple[Shipment, bool]:
    """With whether it is new. The verdict is the one that the team saw; the forecast knows of the shipping."""
    origin, release = newest.dataset.origin, version_of(newest.dataset.origin)
    if kept := session.get(Shipment, origin.id):
        if day not in (None, kept.date):
            raise Conflict(f"It is on record as shipped on {kept.date}. To correct that, delete the record first.")
        return kept, False
    known = origin.release or Release()
    day = day or (None if known.planned else known.ship_date) or now().date()
    # A day's grace, for those east of Greenwich.
    if day > now().date() + timedelta(1):
        raise InvalidInput(f"date is {day}, which is still to come. Give a plan with PUT ship-date.")
    if not origin.is_kept_up or newest.scope != "release":
        raise Conflict(f"Dataset {origin.dataset!r} is not counted as a release now, so it has no verdict to keep.")
    seen = load_dataset_forecast(session, newest)
    shipment = Shipment(
        origin=origin,
        release=release,
        date=day,
        note=note,
        recorded_by=caller.key_name,
        as_of=origin.owner.as_of,
        targets=seen.stored_targets and seen.stored_targets.as_stored(),
        gate=stored_gate(seen),
        open_counts=asdict(origin.backlog.counts) if origin.backlog else None,
    )
    change_ship_dates(session, runtime, caller, origin.owner, {release: day}, shipped=True)
    forecast = make_forecast((newest_version(session, origin) or newest).series)
    since = max(day, forecast.as_of.date()) if forecast.as_of else day
    shipment.forecasts = keep_forecasts(forecast, day, failures_from(origin, release, since, weeks=1) or 0)
    session.add(shipment)
    record_change(session, caller, origin.project_id, origin.dataset, "shipment", None, str(day))
    session.flush()
    return shipment, True


def delete_shipment(session: Session, caller: Caller, origin: Origin) -> None:
    """Its ship date stays."""
    if kept := session.get(Shipment, origin.id):
        record_change(session, caller, origin.project_id, origin.dataset, "shipment", str(kept.date), None)
        session.delete(kept)
