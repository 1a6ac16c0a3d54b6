"""A project's datasets side by side, in two queries however many there are."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Row, exists, select
from sqlalchemy.orm import Session, aliased

from faultcurve.core import Notice
from faultcurve.core.assessment.trend import Verdict
from faultcurve.core.data.series import Scope
from faultcurve.core.forecast.answers import Decision, Estimate
from faultcurve.core.results import Result
from faultcurve.services.answers.freshness import Origin, broken_suite, cut_short, origins, outdated
from faultcurve.store.tables import ACTIVE, Dataset, Job, Part, Summary, Version

URGENCY = {"fail": 0, "undecided": 1, None: 2, "pass": 3}


@dataclass(frozen=True, kw_only=True)
class OverviewItem(Result):
    """One dataset at a glance. What is not known yet is null."""

    dataset: str
    part_of: str | None
    """The dataset that it was split from."""
    value: str | None
    """Its version or component, if it is a part."""
    dataset_version: int
    scope: Scope
    total_failures: int
    end: float
    time_unit: str | None
    start: datetime | None
    trend: Verdict | None
    sparkline: list[float] | None
    """The failure rate in up to 26 steps, from time 0 to `end`."""
    job: UUID | None
    """The job that the forecast is from."""
    failure_rate: Estimate | None
    further_failures: Estimate | None
    """Within `horizon` of the end of the data, with the 90% interval."""
    horizon: float | None
    in_words: dict[str, str]
    """Those two, rounded to what their intervals support."""
    risk: float | None
    """The upper end of the failure rate, per week; per interval where there is no calendar."""
    gate: Decision | None
    """Under the stored targets."""
    gate_reasons: list[str]
    stale: bool | None
    """There may be newer data than the forecast saw. `warnings` say why."""
    updating: bool
    """A job or a sync is under way."""
    changed_at: datetime
    synced_at: datetime | None
    """Up to when its source, or its pushes, are known to be complete."""
    warnings: list[Notice]


def overview(session: Session, project_id: int, *conditions: ColumnElement[bool]) -> list[OverviewItem]:
    """In order of name."""
    whole = aliased(Dataset)
    query = (
        select(Dataset.name, whole.name.label("whole"), Part.value, Summary.trend, Summary.sparkline)
        .add_columns(Summary.forecast, Summary.gate, Version.version, Version.scope, Version.total_failures)
        .add_columns(Version.end, Version.time_unit, Version.start, Version.created_at, Version.warnings)
        .add_columns(exists().where(Job.version_id == Version.id, Job.status.in_(ACTIVE)).label("fitting"))
        .join(Version, (Version.dataset_id == Dataset.id) & (Version.version == Dataset.newest_version))
        .outerjoin(Summary, Summary.dataset_id == Dataset.id)
        .outerjoin(Part, Part.dataset_id == Dataset.id)
        .outerjoin(whole, whole.id == Part.whole_id)
        .where(Dataset.project_id == project_id, *conditions)
        .order_by(Dataset.name)
    )
    sources = origins(session, project_id)
    return [_item(row, sources.get(row.whole or row.name)) for row in session.execute(query)]


def by_risk(item: OverviewItem) -> tuple[int, float]:
    """Failed gates first and passed ones last, and within each the highest rate first."""
    return URGENCY[item.gate], -(item.risk or 0)


def _item(row: Row[Any], origin: Origin | None) -> OverviewItem:
    forecast, decision = row.forecast or {}, row.gate or {}
    warnings = broken_suite(row.warnings) + (origin.warnings if origin else [])
    if forecast:
        warnings[:0] = outdated(forecast["version"], row.version) or cut_short(forecast["end"], row.end)
    return OverviewItem(
        dataset=row.name,
        part_of=row.whole,
        value=row.value,
        dataset_version=row.version,
        scope=row.scope,
        total_failures=row.total_failures,
        end=row.end,
        time_unit=row.time_unit,
        start=row.start,
        trend=row.trend,
        sparkline=row.sparkline,
        job=UUID(forecast["job"]) if forecast else None,
        failure_rate=Estimate(**forecast["failure_rate"]) if forecast else None,
        further_failures=Estimate(**forecast["further_failures"]) if forecast else None,
        horizon=forecast.get("horizon"),
        in_words=forecast.get("in_words", {}),
        risk=forecast.get("risk"),
        gate="undecided" if decision and warnings else decision.get("decision"),
        gate_reasons=[*(each.message for each in warnings), *decision["reasons"]] if decision else [],
        stale=bool(warnings) if forecast or warnings else None,
        updating=row.fitting or bool(origin and origin.syncing),
        changed_at=row.created_at,
        synced_at=origin.synced_at if origin else None,
        warnings=warnings,
    )
