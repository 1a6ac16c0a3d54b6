"""Putting work on the queue, in the caller's own transaction."""

from datetime import timedelta

from procrastinate import App, SyncPsycopgConnector
from sqlalchemy.orm import Session

from faultcurve.store.tables import Work, now

# Each lane has its own places in every worker, so that no kind of work can starve another.
SHORT_FITS, LONG_FITS, SYNCS, DELIVERIES = "short_fits", "long_fits", "syncs", "deliveries"

# It is never opened: each call is handed the session's connection.
_APP = App(connector=SyncPsycopgConnector())


def enqueue(session: Session, work: Work, *, priority: int = 0, wait: float = 0, lock: str | None = None) -> None:
    """Any attempt that is still running loses its right to write. Work that shares a lock runs one at a time."""
    session.add(work)
    session.flush()
    work.status, work.next_attempt_at = "queued", now() + timedelta(seconds=wait) if wait else None
    work.queue_id = _APP.configure_task(
        work.task,
        queue=work.lane,
        priority=priority,
        lock=lock,
        schedule_in={"milliseconds": round(wait * 1000)} if wait else None,
        connection=session.connection().connection.driver_connection,
    ).defer(work_id=work.id)
