"""Signing a release off, correcting that and withdrawing it. The caller holds the project's lock."""

from dataclasses import asdict
from datetime import date, timedelta

from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput, make_forecast
from faultcurve.core.releases.dates import Release
from faultcurve.core.releases.outcomes import keep_forecasts
from faultcurve.errors import Conflict
from faultcurve.services.access.callers import Caller
from faultcurve.services.access.changes import record_change
from faultcurve.services.counting.counts import recount_if_complete
from faultcurve.services.defects.backlogs import open_counts_of
from faultcurve.services.gate.evidence import load_dataset_forecast
from faultcurve.services.gate.verdicts import stored_gate
from faultcurve.services.releases.ship_dates import change_ship_dates, version_of
from faultcurve.services.releases.sign_offs import failures_from, verdict_in_words
from faultcurve.services.runtime import Runtime
from faultcurve.store.datasets import newest_version
from faultcurve.store.sign_offs import Trail, trail_of
from faultcurve.store.tables import Origin, SignOff, Version, now
from faultcurve.store.tables.sign_offs import Action


def sign_off(
    session: Session,
    runtime: Runtime,
    caller: Caller,
    newest: Version,
    day: date | None,
    note: str | None,
    etag: str | None,
) -> None:
    """Where none stands. The verdict is the one that the team saw; the forecast knows of the shipping."""
    origin, release = newest.dataset.origin, version_of(newest.dataset.origin)
    known = origin.release or Release()
    day = day or (None if known.planned else known.ship_date) or now().date()
    # A day's grace, for those east of Greenwich.
    if day > now().date() + timedelta(1):
        raise InvalidInput(f"date is {day}, which is still to come. Give a plan with POST ship-date-changes.")
    if not origin.is_kept_up or newest.scope != "release":
        raise Conflict(f"Dataset {origin.dataset!r} is not counted as a release now, so it has no verdict to keep.")
    seen, earlier = load_dataset_forecast(session, newest), trail_of(session, origin)
    entry = _entry(caller, origin, earlier.signed.release if earlier else release, "signed", day, note)
    entry.as_of, entry.gate, entry.etag = origin.owner.as_of, stored_gate(seen), etag
    entry.targets = seen.stored_targets.as_stored() if seen.stored_targets else None
    entry.open_counts = asdict(counts) if (counts := open_counts_of(session, origin)) else None
    _add(session, caller, entry, f"signed {origin.dataset} off as shipped on {day}, when {verdict_in_words(entry)}.")

    change_ship_dates(session, runtime, caller, origin.owner, {entry.release: day})
    forecast = make_forecast((newest_version(session, origin) or newest).series)
    since = max(day, forecast.as_of.date()) if forecast.as_of else day
    entry.forecasts = keep_forecasts(forecast, day, failures_from(origin, release, since, weeks=1) or 0)


def correct(session: Session, caller: Caller, origin: Origin, trail: Trail, day: date | None, note: str | None) -> None:
    """Of one that stands. Its verdict stays as it was, and saying the same again adds nothing."""
    signed = trail.signed
    if day not in (None, signed.date):
        raise Conflict(f"It is signed off as shipped on {signed.date}. For another day, withdraw that and sign again.")
    if note not in (None, trail.note):
        entry = _entry(caller, origin, signed.release, "corrected", signed.date, note)
        _add(session, caller, entry, f"corrected the note on the sign-off of {origin.dataset}.")


def withdraw(session: Session, runtime: Runtime, caller: Caller, origin: Origin, note: str | None) -> None:
    """Its ship date stays."""
    if (trail := trail_of(session, origin)) and trail.stands:
        signed = trail.signed
        done = f"withdrew the sign-off of {origin.dataset}, which was given when {verdict_in_words(signed)}."
        _add(session, caller, _entry(caller, origin, signed.release, "withdrawn", signed.date, note), done)
        if origin.owner.has_defects:
            recount_if_complete(session, runtime, origin.owner)


def _entry(caller: Caller, origin: Origin, release: str, action: Action, day: date, note: str | None) -> SignOff:
    return SignOff(
        project_id=origin.project_id,
        dataset=origin.dataset,
        whole=origin.owner.dataset,
        release=release,
        action=action,
        date=day,
        note=note,
        key_id=caller.key_id,
        recorded_by=caller.key_name,
    )


def _add(session: Session, caller: Caller, entry: SignOff, done: str) -> None:
    session.add(entry)
    before = None if entry.action == "signed" else str(entry.date)
    after = None if entry.action == "withdrawn" else str(entry.date)
    detail = f"{done} The note: {entry.note}" if entry.note else done
    record_change(session, caller, entry.project_id, entry.dataset, "shipment", before, after, detail)
