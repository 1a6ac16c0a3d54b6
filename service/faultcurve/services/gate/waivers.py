"""The waivers that hold for a dataset, and ending those that a count has overtaken."""

from collections import defaultdict

from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core.standing.red_tests import NewestRun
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


def waivers_of_tests(session: Session, judged: Origin, runs: Origin) -> list[StoredWaiver]:
    """One that was given on the runs' own dataset holds for all that go by them."""
    rows = dict.fromkeys([*waivers_of(session, runs), *waivers_of(session, judged)])
    return [row for row in rows if row.runs_id == runs.id]


def end_overtaken_waivers_of_tests(session: Session, runs: Origin, newest: NewestRun) -> None:
    # Its other shards may yet show the test red.
    if newest.faults:
        return
    red = {test.name: test for test in newest.red}
    for row in session.scalars(select(StoredWaiver).filter_by(runs_id=runs.id, ended_at=None)).all():
        if cause := row.as_test_waiver().why_ended(red.get(row.subject), now().date()):
            end_waiver(session, NEW_DATA, row, cause)


def end_overtaken_waivers(session: Session, whole: Origin, unclosed: Unclosed) -> bool:
    """For good: a defect that is closed and comes back, or rises and falls again, is to be looked at anew.

    Returns whether any ended.
    """
    query = select(StoredWaiver).filter_by(ended_at=None, test=None).join(StoredWaiver.origin)
    if not (rows := session.scalars(query.where(whole.and_its_parts).order_by(StoredWaiver.id)).all()):
        return False
    by_id = defaultdict(list)
    for each in (*unclosed.defects, *unclosed.later):
        by_id[plain_id(each.defect.id)].append(each)
    for row in rows:
        waiver = row.as_waiver()
        defect = next(filter(waiver.is_for, by_id[plain_id(row.subject)]), None)
        if cause := waiver.why_ended(defect, now().date()) if defect else "it is not open any more":
            end_waiver(session, NEW_DATA, row, cause)
    return any(row.ended_at for row in rows)


def end_waiver(session: Session, caller: Caller, row: StoredWaiver, cause: str) -> None:
    row.ended_at, row.ended_because = now(), cause
    done = f"ended the waiver of {row.subject} for {row.origin.dataset}, as {cause}."
    record_change(session, caller, row.origin.project_id, row.origin.dataset, "waiver", [row.subject], None, done)
