"""Whether a forecast still speaks for the present. Each of these doubts keeps every target from passing."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, ScalarSelect, func, select
from sqlalchemy.orm import Session, aliased

from faultcurve.core import Notice
from faultcurve.core.data.calendar import time_in_words
from faultcurve.core.doubts import EVERY_TARGET, Doubt, doubts_among
from faultcurve.core.releases.history import OWN_REPORTS_SUFFICE, WEEK
from faultcurve.intake.file_dates import old_data
from faultcurve.store.tables import Job, Origin, Source, Sync, Version, now

# A day's grace, so that a schedule of once a period is not late just before each run.
DAYS_ALLOWED = {"day": 2, "week": 8, "month": 32}
OVERDUE = {
    "pushes": "The pushed defects are complete only to {:%Y-%m-%d}. Push the newer ones, with complete_to.",
    "runs": "No test has run since {:%Y-%m-%d}. Send the newer runs.",
    "file": "The data ends on {:%Y-%m-%d}. Upload newer data.",
}


@dataclass(frozen=True)
class SyncState:
    source: str
    failed: bool
    under_way: bool
    ended_at: datetime | None


class Freshness:
    """What an origin's rows and the clock say of a version's data. It can be judged again without the database."""

    def __init__(self, session: Session, version: Version) -> None:
        self._origin, self._is_dated = version.dataset.origin, bool(version.as_of)
        self._sync = _sync_state(session, self._origin.owner)
        self.warnings = self._today()

    def still_holds(self) -> bool:
        return self._today() == self.warnings

    def _today(self) -> list[Notice]:
        return [*origin_doubts(self._origin, self._sync), *(_old_file(self._origin.owner) if self._is_dated else ())]


def job_doubts(
    seen_version: int, seen_end: float, version: int, end: float, start: datetime | None, time_unit: str | None
) -> list[Doubt]:
    """Whether a job saw all of the newest data."""
    if seen_version >= version and seen_end < end * (1 - 1e-9):
        message = f"The newest job left out the data after {time_in_words(start, time_unit, seen_end)}."
        return [_doubt("partial_data", f"{message} Have a writer start a job without that range.")]
    return _outdated(seen_version, version)


def load_job_doubts(session: Session, job: Job) -> list[Doubt]:
    """Reasons to think that there is newer or other data than the job saw."""
    dataset = job.version.dataset
    return [*_outdated(job.version.version, dataset.newest_version), *load_origin_doubts(session, dataset.origin)]


def load_origin_doubts(session: Session, origin: Origin) -> list[Doubt]:
    return origin_doubts(origin, _sync_state(session, origin.owner))


def origin_doubts(origin: Origin, sync: SyncState | None) -> list[Doubt]:
    """`sync` is of its owner's source."""
    return not_kept_up(origin) or list(_while_kept_up(origin, sync))


def not_kept_up(origin: Origin) -> list[Doubt]:
    """Why nobody keeps it up, if that is so."""
    if not origin.owner.kept_up and origin.owner.kind == "source":
        message = "The source that kept this up was removed, so newer defects are missing. Point a source at it again."
        return [_doubt("source_removed", message)]
    if origin.kept_up:
        return []
    whole = repr(origin.whole.dataset) if origin.whole else "its whole"
    message = f"The split of {whole} does not count this part now, so it shows the data as it last was."
    return [_doubt("part_not_counted", f"{message} Split in a way that includes it, or delete it.")]


def old_file(version: Version) -> list[Notice]:
    return _old_file(version.dataset.origin.owner) if version.as_of else []


def _doubt(code: str, message: str) -> Doubt:
    return Doubt(code, message, EVERY_TARGET)


def _outdated(seen: int, newest: int) -> list[Doubt]:
    if seen >= newest:
        return []
    message = f"This rests on version {seen} of the data, and the newest is {newest}."
    return [_doubt("stale", f"{message} Wait for its job, or start one.")]


def _while_kept_up(origin: Origin, sync: SyncState | None) -> Iterator[Doubt]:
    owner = origin.owner
    yield from (doubt for doubt in doubts_among(owner.warnings) if doubt.targets == EVERY_TARGET)
    if not owner.counted:
        message = "This data is from earlier filters or records. The present ones have given no count."
        yield _doubt("not_recounted", f"{message} Wait for the sync, or check the filters.")
    if origin.split_by == "component" and _is_near_its_ship_day(owner):
        message = f"The ship day of this release is allowed for in the whole alone. Ask about {owner.dataset!r}."
        yield _doubt("shipping_ignored", message)
    if sync and sync.failed:
        message = f"The last sync of {sync.source} did not get through, so newer defects may be missing."
        yield _doubt("sync_failed", f"{message} See the source for the cause, and sync again.")
    elif sync and _is_overdue(owner, sync.ended_at):
        message = f"Source {sync.source} has not been synced since {sync.ended_at:%Y-%m-%d}. Sync it."
        yield _doubt("sync_overdue", message)
    elif not sync and _is_overdue(owner, owner.as_of):
        message = OVERDUE["file" if owner.is_file else owner.kind].format(owner.as_of)
        yield _doubt("data_overdue", f"{message} The limit is {days_allowed(owner):g} days.")


def _sync_state(session: Session, owner: Origin) -> SyncState | None:
    return sync_states(session, Source.origin_id == owner.id).get(owner.id) if owner.kind == "source" else None


def _old_file(owner: Origin) -> list[Notice]:
    return old_data(owner.as_of, _until(owner)) if owner.is_file else []


def days_allowed(owner: Origin) -> float | None:
    """Nobody promised another file, so one has no limit until it is given one."""
    if owner.overdue_after_days or owner.is_file:
        return owner.overdue_after_days
    return DAYS_ALLOWED[owner.counting.get("period", "week")]


def _until(owner: Origin) -> datetime | None:
    return datetime.fromisoformat(until) if (until := owner.counting.get("until")) else None


def _is_near_its_ship_day(owner: Origin) -> bool:
    if not (owner.release and owner.release.ship_date and owner.as_of):
        return False
    return owner.release.planned or owner.as_of.date() - owner.release.ship_date < OWN_REPORTS_SUFFICE * WEEK


def _is_overdue(owner: Origin, heard: datetime | None) -> bool:
    days, until = days_allowed(owner), _until(owner)
    if heard is None or days is None:
        return False
    # With `until` the question is about the past. A file's is the day of its export, which its limit is about.
    if until and until <= heard and not owner.is_file:
        return False
    return now() - heard > timedelta(days=days)


def sync_states(session: Session, *which: ColumnElement[bool]) -> dict[int, SyncState]:
    """By the id of the source's origin, in one query."""
    last, ended = aliased(Sync), aliased(Sync)
    query = (
        select(Source.origin_id, Source.name, last.error, last.finished_at, ended.error, ended.finished_at)
        .select_from(Source)
        .outerjoin(last, last.id == _newest_sync())
        .outerjoin(ended, ended.id == _newest_sync(Sync.status.in_(("succeeded", "failed"))))
        .where(*which)
    )
    return {
        origin_id: SyncState(name, bool(last_error or error), not (last_finished or last_error), finished)
        for origin_id, name, last_error, last_finished, error, finished in session.execute(query)
    }


def _newest_sync(*conditions: ColumnElement[bool]) -> ScalarSelect[int]:
    return select(func.max(Sync.id)).where(Sync.source_id == Source.id, *conditions).correlate(Source).scalar_subquery()
