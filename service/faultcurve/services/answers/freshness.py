"""Whether a forecast still speaks for the present."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Row, ScalarSelect, func, select
from sqlalchemy.orm import Session, aliased

from faultcurve.core import Notice
from faultcurve.intake.runs.breaks import SUITE_BROKEN
from faultcurve.store.tables import Dataset, DefectSet, Job, Part, Source, Sync, now

PERIOD_DAYS = {"day": 1, "week": 7, "month": 31}


@dataclass(frozen=True)
class Origin:
    """The state of the records that a dataset is counted from."""

    synced_at: datetime | None
    syncing: bool
    warnings: list[Notice]


def staleness_warnings(session: Session, job: Job) -> list[Notice]:
    """Reasons to think that there is newer or other data than the job saw."""
    dataset = job.version.dataset
    whole = session.scalar(
        select(Dataset.name).join(Part, Part.whole_id == Dataset.id).where(Part.dataset_id == dataset.id)
    )
    origin = origins(session, dataset.project_id, whole or dataset.name).get(whole or dataset.name)
    doubts = broken_suite(job.version.warnings) + (origin.warnings if origin else [])
    return [*outdated(job.version.version, dataset.newest_version), *doubts]


def broken_suite(warnings: list[Notice]) -> list[Notice]:
    """Tests that are red already cannot break, so a suite that is all red would look calm."""
    return [each for each in warnings if each.code == SUITE_BROKEN]


def outdated(seen: int, newest: int) -> list[Notice]:
    return [Notice("stale", f"This rests on version {seen} of the data, and the newest is {newest}.")] * (seen < newest)


def cut_short(seen_end: float, data_end: float) -> list[Notice]:
    notice = Notice("partial_data", f"The newest job left out the data after time {seen_end:g}.")
    return [notice] * (seen_end < data_end * (1 - 1e-9))


def origins(session: Session, project_id: int, dataset: str | None = None) -> dict[str, Origin]:
    """By the name of the whole dataset, in one query."""
    last, ended = aliased(Sync), aliased(Sync)
    query = (
        select(DefectSet, Source.name, last.error, last.finished_at, ended.error, ended.finished_at)
        .outerjoin(Source, Source.feed_id == DefectSet.id)
        .outerjoin(last, last.id == _newest_sync())
        .outerjoin(ended, ended.id == _newest_sync(Sync.status.in_(("succeeded", "failed"))))
        .where(DefectSet.project_id == project_id, DefectSet.dataset == func.coalesce(dataset, DefectSet.dataset))
    )
    return {row[0].dataset: _origin(row) for row in session.execute(query)}


def _newest_sync(*conditions: ColumnElement[bool]) -> ScalarSelect[int]:
    return select(func.max(Sync.id)).where(Sync.source_id == Source.id, *conditions).correlate(Source).scalar_subquery()


def _origin(row: Row[Any, Any, Any, Any, Any, Any]) -> Origin:
    defect_set, source, last_error, last_finished, error, finished = row
    warnings = list(_warnings(defect_set, source, bool(last_error or error), finished))
    return Origin(defect_set.complete_to, bool(source and not (last_finished or last_error)), warnings)


def _warnings(defect_set: DefectSet, source: str | None, failed: bool, finished: datetime | None) -> Iterator[Notice]:
    if not defect_set.counted:
        yield Notice(
            "not_recounted", "This data is from earlier filters or records. The present ones have given no count."
        )
    until = defect_set.counting.get("until")
    if failed:
        yield Notice("sync_failed", f"The last sync of {source} did not get through, so newer bugs may be missing.")
    elif finished and not (until and datetime.fromisoformat(until) <= finished):
        # A day's grace, so that a schedule of once a period is not late just before each run.
        overdue = now() - finished > timedelta(days=PERIOD_DAYS[defect_set.counting.get("period", "week")] + 1)
        if overdue:
            yield Notice("sync_overdue", f"Source {source} has not been synced since {finished:%Y-%m-%d}.")
