"""A shipment as it was recorded, beside what came after it."""

import datetime
from dataclasses import dataclass

from faultcurve.core.backlog.backlog import OpenCounts
from faultcurve.core.decision.answers import Gate
from faultcurve.core.releases.history import WEEK
from faultcurve.core.releases.names import same_version
from faultcurve.core.releases.outcomes import Outcome, outcome_of
from faultcurve.core.results import Result
from faultcurve.services.gate.targets import StoredTargets
from faultcurve.store import tables

VERDICTS = {"pass": "the gate passed", "fail": "the gate failed", "undecided": "the gate was undecided"}


@dataclass(frozen=True, kw_only=True)
class Shipment(Result):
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


def show_shipment(row: tables.Shipment) -> Shipment:
    history = row.origin.owner.history
    end = history.end.date() if history else row.as_of.date()
    verdict = VERDICTS[row.gate.decision] if row.gate else "it had no targets"
    same_day = abs(row.as_of.date() - row.date) <= datetime.timedelta(1)
    when = "That day" if same_day else f"On the data of {row.as_of:%Y-%m-%d}, when this was recorded,"
    return Shipment(
        dataset=row.origin.dataset,
        release=row.release,
        date=row.date,
        note=row.note,
        recorded_by=row.recorded_by,
        recorded_at=row.created_at,
        as_of=row.as_of,
        targets=StoredTargets(**row.targets) if row.targets else None,
        gate=row.gate,
        open_counts=OpenCounts(**row.open_counts) if row.open_counts else None,
        outcomes=[
            outcome_of(each, failures_from(row.origin, row.release, each.since, each.weeks), end)
            for each in row.forecasts
        ],
        summary=f"It shipped on {row.date}. {when} {verdict}.",
    )


def failures_from(origin: tables.Origin, release: str, since: datetime.date, weeks: int) -> int | None:
    history = origin.owner.history
    if not (history and origin.is_kept_up):
        return None
    names = (
        [release] if release in history.reports else [name for name in history.reports if same_version(name, release)]
    )
    return sum(history.reports_between(name, since, since + weeks * WEEK) for name in names)
