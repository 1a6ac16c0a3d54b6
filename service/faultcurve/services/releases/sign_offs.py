"""A sign-off as it was recorded, beside what came after it."""

import datetime
from dataclasses import dataclass

from sqlalchemy.orm import Session

from faultcurve.core.backlog.backlog import OpenCounts
from faultcurve.core.decision.answers import Gate, Verdict
from faultcurve.core.releases.history import WEEK
from faultcurve.core.releases.names import same_version
from faultcurve.core.releases.outcomes import Outcome, outcome_of
from faultcurve.core.results import Result
from faultcurve.services.gate.targets import StoredTargets
from faultcurve.store.datasets import find_origin
from faultcurve.store.sign_offs import Trail
from faultcurve.store.tables import Origin, SignOff
from faultcurve.store.tables.sign_offs import Action

VERDICTS = {"pass": "the gate passed", "fail": "the gate failed", "undecided": "the gate was undecided"}


@dataclass(frozen=True, kw_only=True)
class SignOffEntry(Result):
    action: Action
    date: datetime.date
    """The ship day that it is about."""
    note: str | None
    recorded_by: str | None
    recorded_at: datetime.datetime
    verdict: Verdict | None
    """Only where it signs, and targets were stored."""
    summary: str


@dataclass(frozen=True, kw_only=True)
class Shipment(Result):
    """A release's latest sign-off."""

    dataset: str
    release: str
    date: datetime.date
    note: str | None
    recorded_by: str | None
    recorded_at: datetime.datetime
    as_of: datetime.datetime
    """How far the data went when it was recorded. The verdict is of that day."""
    targets: StoredTargets | None
    gate: Gate | None
    """Null if no targets were stored."""
    open_counts: OpenCounts | None
    outcomes: list[Outcome]
    summary: str
    withdrawn: bool
    entries: list[SignOffEntry]
    """Each signing, correction and withdrawal of this release, the oldest first."""


def show_shipment(session: Session, trail: Trail) -> Shipment:
    signed = trail.signed
    assert signed.as_of
    origin = find_origin(session, signed.project_id, signed.dataset)
    history = origin.owner.history if origin else None
    end = history.end.date() if history else signed.as_of.date()
    return Shipment(
        dataset=signed.dataset,
        release=signed.release,
        date=signed.date,
        note=trail.note,
        recorded_by=signed.recorded_by,
        recorded_at=signed.created_at,
        as_of=signed.as_of,
        targets=StoredTargets(**signed.targets) if signed.targets else None,
        gate=signed.gate,
        open_counts=OpenCounts(**signed.open_counts) if signed.open_counts else None,
        outcomes=[
            outcome_of(each, failures_from(origin, signed.release, each.since, each.weeks), end)
            for each in signed.forecasts or ()
        ],
        summary=_summary(trail, signed.as_of.date()),
        withdrawn=not trail.stands,
        entries=list(map(_show_entry, trail.entries)),
    )


def verdict_in_words(signed: SignOff) -> str:
    return VERDICTS[signed.gate.decision] if signed.gate else "it had no targets"


def failures_from(origin: Origin | None, release: str, since: datetime.date, weeks: int) -> int | None:
    if not (origin and origin.is_kept_up and (history := origin.owner.history)):
        return None
    names = (
        [release] if release in history.reports else [name for name in history.reports if same_version(name, release)]
    )
    return sum(history.reports_between(name, since, since + weeks * WEEK) for name in names)


def _summary(trail: Trail, as_of: datetime.date) -> str:
    """A later signing never reads as if it had been the first."""
    first, *later = trail.signings
    signed = trail.signed
    if not trail.stands:
        return f"It was signed off as shipped on {signed.date}, when {verdict_in_words(signed)}. That was withdrawn."
    if later:
        verdicts = "; ".join(f"on {each.created_at:%Y-%m-%d} {verdict_in_words(each)}" for each in later)
        return (
            f"It shipped on {signed.date}. When it was first signed off, on {first.created_at:%Y-%m-%d},"
            f" {verdict_in_words(first)}. That was withdrawn, and it was signed again: {verdicts}."
        )
    same_day = abs(as_of - signed.date) <= datetime.timedelta(1)
    when = "That day" if same_day else f"On the data of {as_of}, when this was recorded,"
    return f"It shipped on {signed.date}. {when} {verdict_in_words(signed)}."


def _show_entry(entry: SignOff) -> SignOffEntry:
    done = {
        "signed": f"signed it off as shipped on {entry.date}, when {verdict_in_words(entry)}",
        "corrected": "corrected the note",
        "withdrawn": "withdrew the sign-off",
    }[entry.action]
    return SignOffEntry(
        action=entry.action,
        date=entry.date,
        note=entry.note,
        recorded_by=entry.recorded_by,
        recorded_at=entry.created_at,
        verdict=Verdict.of(entry.gate) if entry.gate else None,
        summary=f"On {entry.created_at:%Y-%m-%d} {entry.recorded_by or 'a caller without a key'} {done}.",
    )
