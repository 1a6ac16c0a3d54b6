"""A pass over a tracker. Each page is stored with the cursor to the next, so a pass can stop anywhere and go on."""

import asyncio
import random
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import structlog
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput, Notice
from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.errors import Refusal
from faultcurve.intake.limits import Limits
from faultcurve.intake.trackers import Page, Throttled, Tracker, TrackerError, Transient
from faultcurve.services.answers.gate_changes import announce_gate_changes
from faultcurve.services.counting.counts import recount
from faultcurve.services.counting.syncs import connect, last_sync
from faultcurve.services.defects.reading import counting_of
from faultcurve.services.defects.records import drop_sums, remove_defects, save_defects, save_first_sightings
from faultcurve.services.defects.unclosed import ids_to_watch
from faultcurve.services.plumbing.queue import enqueue
from faultcurve.services.runtime import Runtime
from faultcurve.store.counters import count
from faultcurve.store.tables import Origin, Project, Record, Sync, now
from faultcurve.worker.attempts import Attempt, Task

# Search indexes lag behind edits, so each pass reaches back before the start of the last.
OVERLAP = timedelta(minutes=10)
# In a row, with no page in between.
MOST_FAILURES, MOST_THROTTLINGS = 5, 30
NO_ISSUES = "The tracker now shows no issues at all. The stored ones were kept. Check what the credential may read."

log = structlog.get_logger()


async def _run(attempt: Attempt[Sync]) -> None:
    sync, source, counting = await attempt.begin(lambda _, sync: (sync, sync.source, counting_of(sync.source.origin)))
    structlog.contextvars.bind_contextvars(sync_id=sync.id, source=source.name)
    try:
        tracker = (await asyncio.to_thread(connect, attempt.runtime, source)).read_for(counting)
        with tracker.connection.http:
            try:
                if sync.cursor is None and (landmarks := await asyncio.to_thread(tracker.begin)) != source.landmarks:
                    sync.full = await attempt.write(partial(_save_landmarks, landmarks))
                fetched, open_count = await _read_issues(attempt, tracker, sync, source.watermark)
                # A quiet sync asks nothing more, but for the first of each day.
                quiet, new_day = not (sync.full or fetched), _is_a_new_day(tracker, source.origin.complete_to)
                if quiet and new_day:
                    await asyncio.to_thread(_confirm_silence, tracker)
                wants_dates = (new_day or not quiet) and counting.has_releases
                dates = await asyncio.to_thread(tracker.read_ship_dates) if wants_dates else None
            finally:
                await attempt.note(requests=sync.requests + tracker.connection.requests)
        await attempt.write(partial(_finish, attempt.runtime, tracker.warnings, dates, open_count))
    except Transient as fault:
        await attempt.write(partial(_postpone, fault))
    except (TrackerError, InvalidInput, Refusal) as error:
        await attempt.fail(str(error))


async def _read_issues(
    attempt: Attempt[Sync], tracker: Tracker, sync: Sync, watermark: datetime | None
) -> tuple[int, int | None]:
    """Returns how many issues the pass has fetched, and how many the tracker says are open."""
    save, fetched = partial(_save_page, tracker, attempt.runtime.limits), sync.fetched
    fetched += await _read_pages(attempt, tracker, None if sync.full else watermark, sync.cursor, save)
    open_count = await asyncio.to_thread(tracker.read_open_count)
    if not sync.full and await attempt.write(partial(_misses_an_issue, open_count)):
        sync.full = True
        fetched += await _read_pages(attempt, tracker, None, None, save)
        open_count = await asyncio.to_thread(tracker.read_open_count)
    if sync.full and await attempt.write(partial(_counts_differ, open_count)):
        # What changed during a long pass would look like a hidden issue to the next, and make that a full one too.
        began = sync.tracker_time or tracker.connection.first_reply_at
        await _read_pages(attempt, tracker, began and began - OVERLAP, None, _save_late_changes)
        open_count = await asyncio.to_thread(tracker.read_open_count)
    return fetched, open_count


async def _read_pages(
    attempt: Attempt[Sync],
    tracker: Tracker,
    since: datetime | None,
    cursor: Any,
    save: Callable[[Page, Session, Sync], None],
) -> int:
    visited, fetched = set(), 0
    while repr(cursor) not in visited:
        visited.add(repr(cursor))
        page = await asyncio.to_thread(tracker.read, since, cursor)
        await attempt.write(partial(save, page))
        fetched += len(page.defects)
        if (cursor := page.next_cursor) is None:
            return fetched
    raise TrackerError("The tracker's pages lead in a circle. Check url, and any cache in front of it.")


def _save_landmarks(landmarks: dict[str, Any], session: Session, sync: Sync) -> bool:
    """Returns whether the pass is a full one. A landmark that is new, such as a new version, changes no issue."""
    source = sync.source
    if not source.landmarks or any(landmarks.get(name) != value for name, value in source.landmarks.items()):
        sync.full, source.last_full_sync_at = True, None
    source.landmarks = landmarks
    return sync.full


def _misses_an_issue(open_count: int | None, session: Session, sync: Sync) -> bool:
    """One that was hidden, deleted or shown again marks nothing as updated. If so, the pass becomes a full one."""
    if _counts_differ(open_count, session, sync):
        sync.full, sync.source.last_full_sync_at = True, None
    return sync.full


def _counts_differ(open_count: int | None, session: Session, sync: Sync) -> bool:
    return open_count is not None and _open_surplus(session, sync, open_count) != sync.source.open_surplus


def _open_surplus(session: Session, sync: Sync, open_count: int) -> int:
    stored = select(func.count()).where(
        Record.origin_id == sync.source.origin_id, Record.is_open.expression, ~Record.vanished
    )
    return open_count - session.scalars(stored).one()


def _is_a_new_day(tracker: Tracker, complete_to: datetime | None) -> bool:
    today = tracker.connection.first_reply_at
    return bool(today and complete_to and today.date() > complete_to.date())


def _confirm_silence(tracker: Tracker) -> None:
    """A credential that has lost its rights also finds nothing new. So see that the old issues show."""
    if not tracker.shows_issues():
        raise TrackerError(NO_ISSUES)


def _save_page(tracker: Tracker, limits: Limits, page: Page, session: Session, sync: Sync) -> None:
    if sync.full:
        drop_sums(session, sync.source.origin_id)
    if tracker.repeats_defects:
        save_first_sightings(session, page.defects, sync)
    else:
        limits.check_defects(sync.fetched + len(page.defects))
        save_defects(session, sync.source.origin_id, page.defects, sync.id)
    sync.cursor, sync.tracker_time = page.next_cursor, sync.tracker_time or tracker.connection.first_reply_at
    sync.fetched, sync.failures, sync.error = sync.fetched + len(page.defects), 0, None


def _save_late_changes(page: Page, session: Session, sync: Sync) -> None:
    save_defects(session, sync.source.origin_id, page.defects, sync.id)


def _finish(
    runtime: Runtime,
    warnings: list[Notice],
    dates: list[GivenDate] | None,
    open_count: int | None,
    session: Session,
    sync: Sync,
) -> None:
    source, began = sync.source, sync.tracker_time
    assert began
    if sync.full:
        _remove_missing(session, sync, began - OVERLAP)
        source.last_full_sync_at, source.origin.lacks_closings = now(), False
        if open_count is not None:
            source.open_surplus = _open_surplus(session, sync, open_count)
    if sync.fetched:
        source.watermark = began - OVERLAP
    origin, last = source.origin, last_sync(session, source, ended=True)
    unchanged = not (sync.full or sync.fetched) and origin.counted and _same_day(origin, began)
    if dates is not None and dates != origin.ship_dates.get("tracker", []):
        origin.give_dates("tracker", dates)
        unchanged = False
    origin.complete_to = max(began, origin.complete_to or began)
    if unchanged and last and last.status == "succeeded":
        origin.as_of = min(origin.complete_to, counting_of(origin).until or origin.complete_to)
        sync.counted, sync.warnings, sync.dataset_version = last.counted, last.warnings, last.dataset_version
    else:
        origin.reading_warnings = warnings
        result = recount(session, runtime, origin)
        sync.counted, sync.warnings, sync.job = result.counted, result.warnings, result.job
        sync.dataset_version = result.version.version if result.version else None
    _end(session, sync, None)


def _same_day(origin: Origin, moment: datetime) -> bool:
    """Whether no period and no ship day can have ended since the last count, so that it would come out the same."""
    counting, before = counting_of(origin), origin.complete_to
    if not before or (counting.until and before < counting.until <= moment):
        return False
    midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0)
    return all((before - start).days == (moment - start).days for start in (midnight, counting.since or midnight))


def _remove_missing(session: Session, sync: Sync, settled: datetime) -> None:
    """Deleted, moved and hidden issues show only by their absence. A very new one may just have left the index."""
    origin, missing = sync.source.origin, (Record.last_sync_id != sync.id, Record.created < settled)
    sync.removed = remove_defects(session, origin, ids_to_watch(session, origin), *missing)
    if sync.removed and not sync.fetched:
        raise TrackerError(NO_ISSUES)


def _postpone(fault: Transient, session: Session, sync: Sync) -> None:
    """The wait is spent in the queue, not in a worker."""
    sync.failures, sync.error = sync.failures + 1, str(fault)
    if sync.failures >= (MOST_THROTTLINGS if isinstance(fault, Throttled) else MOST_FAILURES):
        _end(session, sync, f"{fault} Gave up after {sync.failures} tries; the next sync tries again.")
    else:
        enqueue(session, sync, wait=fault.wait or 2**sync.failures * random.uniform(0.5, 1))


def _end(session: Session, sync: Sync, error: str | None) -> None:
    sync.end("failed" if error else "succeeded", error)
    # Until one succeeds, or the next incremental pass would hide what this one found.
    if error and sync.full:
        sync.source.last_full_sync_at = None
    announce_gate_changes(session, session.get_one(Project, sync.project_id))
    count(session, "syncs", sync.status)
    log.info("sync ended", status=sync.status, error=error, fetched=sync.fetched)


SYNC = Task(Sync, _run, _end)
