"""The waivers that hold for a dataset, and ending those that a count has overtaken."""

from collections import defaultdict

from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core.standing.unclosed import Unclosed
from faultcurve.core.standing.waivers import plain_id
from faultcurve.services.access.callers import NEW_DATA, Caller
from faultcurve.services.access.changes import record_change
from faultcurve.store.tables import Origin, StoredWaiver, now


def waivers_of(session: Session, origin: Origin, *, ended: bool = False) -> list[StoredWaiver]:
    """Its own and its whole's, the oldest first. One that has merely expired has not ended here."""
    query = select(StoredWaiver).where(StoredWaiver.origin_id.in_({origin.id, origin.owner.id}))
    query = query if ended else query.where(StoredWaiver.ended_at.is_(None))
    releases = {None, *(each.release.name for each in (origin, origin.owner) if each.release)}
    return [row for row in session.scalars(query.order_by(StoredWaiver.id)) if row.release in releases]


def end_overtaken_waivers(session: Session, whole: Origin, unclosed: Unclosed) -> bool:
    """For good: a defect that is closed and comes back, or rises and falls again, is to be looked at anew.

    Returns whether any ended.
    """
    query = select(StoredWaiver).join(Origin).where((Origin.id == whole.id) | (Origin.whole_id == whole.id))
    if not (rows := session.scalars(query.where(StoredWaiver.ended_at.is_(None)).order_by(StoredWaiver.id)).all()):
        return False
    by_id = defaultdict(list)
    for each in (*unclosed.defects, *unclosed.later):
        by_id[plain_id(each.defect.id)].append(each)
    for row in rows:
        waiver = row.as_waiver()
        defect = next(filter(waiver.is_for, by_id[plain_id(row.defect)]), None)
        if cause := waiver.why_ended(defect, now().date()) if defect else "it is not open any more":
            end_waiver(session, NEW_DATA, row, cause)
    return any(row.ended_at for row in rows)


def end_waiver(session: Session, caller: Caller, row: StoredWaiver, cause: str) -> None:
    row.ended_at, row.ended_because = now(), cause
    done = f"ended the waiver of {row.defect} for {row.origin.dataset}, as {cause}."
    record_change(session, caller, row.origin.project_id, row.origin.dataset, "waiver", [row.defect], None, done)
