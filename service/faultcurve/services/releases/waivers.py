"""Giving waivers and taking them back. The caller holds the project's lock."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput
from faultcurve.core.decision.open_checks import NO_BACKLOG
from faultcurve.core.standing.unclosed import Unclosed, UnclosedDefect
from faultcurve.core.standing.waivers import plain_id
from faultcurve.errors import Conflict, NotFound
from faultcurve.intake.files.series.identities import is_row_number
from faultcurve.intake.reading import quoted, some_of
from faultcurve.services.access.callers import Caller
from faultcurve.services.access.changes import record_change
from faultcurve.services.answers.gate_changes import announce_gate_changes
from faultcurve.services.answers.summaries import summarise_backlog
from faultcurve.services.defects.unclosed import unclosed_of
from faultcurve.services.gate.waivers import end_waiver, waivers_of
from faultcurve.store.tables import Dataset, Origin, Project, StoredWaiver, now


def give_waivers(
    session: Session, caller: Caller, origin: Origin, names: Sequence[str], reason: str, expires: date | None
) -> list[StoredWaiver]:
    """For all of them or for none. Each takes the place of one that this dataset had for the same defect."""
    if origin.backlog is None:
        raise Conflict(NO_BACKLOG)
    if expires and expires < now().date():
        raise InvalidInput(f"expires is {expires}, which has passed. Give the last day on which the waiver holds.")
    earlier, rows, new = defaultdict(list), [], []
    for row in waivers_of(session, origin):
        if row.origin_id == origin.id:
            earlier[row.defect].append(row)
    for each in _find(unclosed_of(session, origin.owner), names):
        old = next((row for row in earlier[each.defect.id] if row.as_waiver().is_for(each)), None)
        if old and (old.reason, old.expires) == (reason, expires):
            rows.append(old)
            continue
        if old:
            old.ended_at, old.ended_because = now(), "another took its place"
        rows.append(row := _waiver(caller, origin, each, reason, expires))
        new.append(row)
    if new:
        session.add_all(new)
        ids, until = [row.defect for row in new], f" until {expires}" if expires else ""
        done = f"waived {', '.join(ids)} for {origin.dataset}{until}, for this reason: {reason}"
        record_change(session, caller, origin.project_id, origin.dataset, "waiver", None, ids, done)
        _judge_again(session, origin)
    return rows


def take_back_waiver(session: Session, caller: Caller, origin: Origin, waiver_id: int) -> None:
    if (row := next((each for each in waivers_of(session, origin, ended=True) if each.id == waiver_id), None)) is None:
        raise NotFound(f"Dataset {origin.dataset!r} has no waiver {waiver_id}. List them with GET waivers.")
    if row.ended_at is None:
        end_waiver(session, caller, row, "it was taken back")
        _judge_again(session, row.origin)


def _find(unclosed: Unclosed, names: Sequence[str]) -> list[UnclosedDefect]:
    by_name = defaultdict(list)
    for each in (*unclosed.defects, *unclosed.later):
        for name in filter(None, (each.defect.id, each.defect.url)):
            by_name[plain_id(name)].append(each)
    if unknown := [name for name in names if not by_name[plain_id(name)]]:
        raise InvalidInput(f"defects: these are not open in this data: {some_of(unknown)}. Name each as the gate does.")
    if shared := [name for name in names if len(by_name[plain_id(name)]) > 1]:
        raise InvalidInput(f"defects: several open defects are called {quoted(shared[0])}. Give the url of the one.")
    found = list(dict.fromkeys(by_name[plain_id(name)][0] for name in names))
    if nameless := [each.defect.id for each in found if is_row_number(each.defect.id)]:
        raise InvalidInput(
            f"defects: {quoted(nameless[0])} is a place in a file, where the next file may have another defect."
            " Export the defects' ids too."
        )
    return found


def _waiver(caller: Caller, origin: Origin, each: UnclosedDefect, reason: str, expires: date | None) -> StoredWaiver:
    release = origin.owner.release if origin.split_by == "component" else origin.release
    return StoredWaiver(
        origin=origin,
        release=release.name if release and not origin.is_beside_releases else None,
        defect=each.defect.id,
        defect_created_at=each.defect.created_at,
        severities=list(each.defect.severities),
        status=each.status,
        as_of=max(filter(None, (origin.owner.as_of, each.last_closed, each.defect.created_at))),
        reason=reason,
        expires=expires,
        given_by=caller.key_name,
    )


def _judge_again(session: Session, origin: Origin) -> None:
    query = select(Dataset).join(Origin).where((Origin.id == origin.id) | (Origin.whole_id == origin.id))
    for dataset in session.scalars(query).all():
        summarise_backlog(session, dataset)
    announce_gate_changes(session, session.get_one(Project, origin.project_id))
