"""A project's datasets side by side, in three queries however many there are."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any
from uuid import UUID

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, Row, exists, select
from sqlalchemy.orm import Session, joinedload

from faultcurve.core import Notice
from faultcurve.core.assessment.trend import TrendKind
from faultcurve.core.backlog.backlog import OpenCounts
from faultcurve.core.data.calendar import date_at
from faultcurve.core.data.series import Scope
from faultcurve.core.decision.answers import Decision, OpenDefects
from faultcurve.core.decision.judge import decide
from faultcurve.core.forecast.answers import AfterShipping, Estimate
from faultcurve.core.releases.dates import Release, is_far_off
from faultcurve.core.results import Result
from faultcurve.services.answers.summaries import judged_now
from faultcurve.services.gate.freshness import SyncState, job_doubts, origin_doubts, sync_states
from faultcurve.store.tables import ACTIVE, Dataset, Job, Origin, Source, Summary, Version, now
from faultcurve.store.tables.origins import OriginKind
from faultcurve.store.titles import Titles, titles_in

URGENCY = {"fail": 0, "undecided": 1, None: 2, "pass": 3}
AFTER_SHIPPING: TypeAdapter[AfterShipping | None] = TypeAdapter(AfterShipping | None)


@dataclass(frozen=True, kw_only=True)
class OverviewItem(Result):
    """One dataset at a glance. What is not known yet is null."""

    dataset: str
    title: str
    """What people call it, such as "Apache Hadoop 3.4.1"."""
    part_of: str | None
    """The dataset that it was split from."""
    value: str | None
    """Its version or component, if it is a part."""
    origin: OriginKind
    kept_up: bool
    """False for a part that is not counted now, and once a source is removed."""
    release: Release | None
    """Its ship date and its state, if it is a release."""
    dataset_version: int
    scope: Scope
    total_failures: int
    end: float
    time_unit: str | None
    start: datetime | None
    trend: TrendKind | None
    sparkline: list[float] | None
    """The failure rate in up to 26 steps, from time 0 to `end`."""
    job: UUID | None
    """The job that the forecast is from."""
    failure_rate: Estimate | None
    further_failures: Estimate | None
    """Within `horizon` of the end of the data, with the 90% interval."""
    horizon: float | None
    after_shipping: AfterShipping | None
    """Up to a dated release's ship day."""
    in_words: dict[str, str]
    """Those figures, rounded to what their intervals support."""
    against_the_rate: str | None
    """Why `further_failures` is not the rate times the horizon, where it is far from that."""
    risk: float | None
    """The upper end of the failure rate, per week; per interval where there is no calendar."""
    open_counts: OpenCounts | None
    """Null where the data has no defect records."""
    open_defects: OpenDefects | None
    """Those that a stored `max_open` counts."""
    gate: Decision | None
    """Under the stored targets."""
    gate_reasons: list[str]
    gate_in_words: list[str]
    """The same for people."""
    far_from_shipping: bool
    """Its ship day is over two weeks off, so a pass means that it is on track so far."""
    is_candidate: bool
    """It belongs to its release, so only programs that follow it are told of it."""
    own_targets: bool
    """The targets are its own, and not its project's."""
    beside_releases: bool
    """A whole that is split into releases, or a part of it such as "Unknown"."""
    stale: bool | None
    """There may be newer data than the forecast saw. `warnings` say why."""
    updating: bool
    """A job or a sync is under way."""
    changed_at: datetime
    synced_at: datetime | None
    """Up to when its source, or its pushes, are known to be complete."""
    as_of: datetime | None
    """The day that its figures speak for: where its data ends, or its newest test run."""
    warnings: list[Notice]

    @property
    def is_news(self) -> bool:
        """Whether a team cares for its verdict: not if it is retired, nor if a release's targets judge a whole."""
        retired = self.release is not None and self.release.state == "retired"
        return not (retired or self.is_candidate) and (self.own_targets or not self.beside_releases)


def overview(
    session: Session, project_id: int, *conditions: ColumnElement[bool], candidates: bool = False
) -> list[OverviewItem]:
    """In order of name. A dataset that was made for a candidate is left out, unless `candidates` are wanted."""
    query = (
        select(Origin, Summary.trend, Summary.sparkline, Summary.open_counts)
        .add_columns(Summary.findings, Summary.findings_expire_at, Summary.open_defects, Dataset.id)
        .add_columns(Summary.forecast, Version.version, Version.scope, Version.total_failures)
        .add_columns(Version.end, Version.time_unit, Version.start, Version.created_at)
        .add_columns(exists().where(Job.version_id == Version.id, Job.status.in_(ACTIVE)).label("fitting"))
        .add_columns(Dataset.targets.is_not(None).label("own_targets"))
        .select_from(Origin)
        .join(Dataset, Dataset.origin_id == Origin.id)
        .join(Version, (Version.dataset_id == Dataset.id) & (Version.version == Dataset.newest_version))
        .outerjoin(Summary, Summary.dataset_id == Dataset.id)
        .options(joinedload(Origin.whole))
        .where(Dataset.project_id == project_id, *conditions)
        .order_by(Dataset.name)
    )
    syncs, titles = sync_states(session, Source.project_id == project_id), titles_in(session, project_id)
    rows = [row for row in session.execute(query).all() if candidates or not row.Origin.is_candidate]
    return [_item(session, row, titles, syncs.get(row.Origin.owner.id)) for row in rows]


def in_order_of_interest(items: Iterable[OverviewItem]) -> list[OverviewItem]:
    """Of those that a team cares for: the next release first, then what does not pass, and within each the latest."""

    def interest(item: OverviewItem) -> tuple[int, int, int]:
        day = (item.release and item.release.ship_date) or date.min
        if item.release and item.release.state == "in_development":
            return 0, 0, day.toordinal()
        return 1, URGENCY[item.gate], -day.toordinal()

    return sorted((each for each in items if each.is_news and each.kept_up), key=interest)


def by_risk(item: OverviewItem) -> tuple[bool, int, float]:
    """Failed gates first and passed ones last, and within each the highest rate first. Then what nobody keeps up."""
    return not item.kept_up, URGENCY[item.gate], -(item.risk or 0)


def _item(session: Session, row: Row[Any], titles: Titles, sync: SyncState | None) -> OverviewItem:
    origin: Origin = row.Origin
    ship_day, as_of = origin.release and origin.release.ship_date, origin.owner.as_of
    forecast, doubts = row.forecast or {}, origin_doubts(origin, sync)
    if forecast:
        doubts[:0] = job_doubts(forecast["version"], forecast["end"], row.version, row.end, row.start, row.time_unit)
    findings, open_defects = row.findings, row.open_defects
    if row.findings_expire_at and row.findings_expire_at <= now():
        findings, open_defects, *_ = judged_now(session, session.get_one(Dataset, row.id))
    verdict = decide(replace(findings, warnings=[*doubts, *findings.warnings])) if findings else None
    return OverviewItem(
        dataset=origin.dataset,
        title=titles.of(origin),
        part_of=origin.whole.dataset if origin.whole else None,
        value=origin.value,
        origin=origin.kind,
        release=origin.release,
        kept_up=origin.is_kept_up,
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
        after_shipping=AFTER_SHIPPING.validate_python(forecast.get("after_shipping")),
        in_words=forecast.get("in_words", {}),
        against_the_rate=forecast.get("against_the_rate"),
        risk=forecast.get("risk"),
        open_counts=OpenCounts(**row.open_counts) if row.open_counts else None,
        open_defects=open_defects,
        gate=verdict.decision if verdict else None,
        gate_reasons=verdict.reasons if verdict else [],
        gate_in_words=verdict.in_words if verdict else [],
        far_from_shipping=bool(ship_day and as_of and is_far_off(ship_day, as_of.date())),
        is_candidate=origin.is_candidate,
        own_targets=row.own_targets,
        beside_releases=origin.is_beside_releases,
        stale=bool(doubts) if forecast or doubts else None,
        updating=row.fitting or bool(sync and sync.under_way and origin.kept_up),
        changed_at=row.created_at,
        synced_at=origin.owner.complete_to if origin.kept_up else None,
        as_of=origin.as_of if origin.kind == "runs" else date_at(row.start, row.time_unit, row.end),
        warnings=list(doubts),
    )
