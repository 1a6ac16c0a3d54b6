"""One try at a piece of work. However it ends, the work is finished once or goes back on the queue."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import structlog
from procrastinate.exceptions import JobAborted
from psycopg.errors import DiskFull, ReadOnlySqlTransaction
from sqlalchemy import select, update
from sqlalchemy.orm import Session

from faultcurve.services.plumbing.queue import enqueue
from faultcurve.services.runtime import Runtime
from faultcurve.store.database import UNAVAILABLE
from faultcurve.store.tables import ACTIVE, Project, Work

W = TypeVar("W", bound=Work)
T = TypeVar("T")

MOST_INTERRUPTIONS, SUSPICIOUS_INTERRUPTIONS = 4, 2
# A database that says these is out of service, though it answers.
UNWRITABLE = (DiskFull, ReadOnlySqlTransaction)

log = structlog.get_logger()


class Superseded(Exception):
    """The work was cancelled, deleted or handed to another attempt."""


class Rejected(Exception):
    """The database is in service, and yet one write keeps failing."""


@dataclass(frozen=True)
class Task(Generic[W]):
    """A kind of work: its table, how to do it, and how to record that it failed."""

    table: type[W]
    run: "Callable[[Attempt[W]], Awaitable[None]]"
    fail: Callable[[Session, W, str], None]


@dataclass
class Attempt(Generic[W]):
    runtime: Runtime
    task: Task[W]
    work_id: int
    queue_id: int | None
    _noting: asyncio.Task[bool] | None = field(default=None, init=False)

    async def perform(self) -> None:
        try:
            await self._run()
        except Superseded:
            log.info("superseded")
        except asyncio.CancelledError:
            with suppress(Superseded, *UNAVAILABLE):
                await asyncio.to_thread(self._write, enqueue)
            log.info("handed back")
            raise JobAborted from None
        except UNAVAILABLE as error:
            log.warning("left for recovery", cause=str(error))
        except Exception:
            log.exception("internal error")
            with suppress(Superseded):
                await self.fail("It met a fault in faultcurve itself, which the service's log has in full.")

    async def begin(self, prepare: Callable[[Session, W], T]) -> T:
        def claim(session: Session, work: W) -> T:
            work.begin()
            return prepare(session, work)

        return await self.write(claim)

    async def write(self, change: Callable[[Session, W], T]) -> T:
        """In one transaction, if this attempt still holds the work. It waits out an outage, however long."""
        failing_since = None
        while True:
            try:
                return await asyncio.to_thread(self._write, change)
            except UNAVAILABLE as error:
                cause = getattr(error, "orig", error)
            if isinstance(cause, UNWRITABLE) or not await asyncio.to_thread(self.runtime.database.answers):
                failing_since = None
            elif failing_since is None:
                failing_since = time.monotonic()
            elif time.monotonic() - failing_since > self.runtime.settings.stall_seconds:
                raise Rejected(str(cause).partition("\n")[0])
            await asyncio.sleep(0.5)

    async def note(self, **values: Any) -> None:
        """Set columns that may as well be lost. It is also how a running attempt learns that it is not wanted."""
        if self._noting and not self._noting.done():
            return
        self._noting = asyncio.create_task(asyncio.to_thread(self._note, values))
        # Waiting for a database that hangs would use up the time that the work is allowed.
        await asyncio.wait([self._noting], timeout=self.runtime.settings.stall_seconds / 10)
        if self._noting.done() and not self._noting.result():
            raise Superseded

    async def fail(self, error: str) -> None:
        await self.write(lambda session, work: self.task.fail(session, work, error))

    async def recover(self, cause: str) -> None:
        """After an interruption that the work may have caused: make another attempt, unless there were too many."""

        def again(session: Session, work: W) -> None:
            work.interruptions += work.status == "running"
            if work.interruptions >= MOST_INTERRUPTIONS:
                error = f"It was interrupted {work.interruptions} times, last because {cause}. Is memory short?"
                return self.task.fail(session, work, error)
            # Suspects run one at a time, the most suspicious first, so that it takes no others down with it again.
            suspect = work.interruptions >= SUSPICIOUS_INTERRUPTIONS
            return enqueue(
                session, work, priority=work.interruptions, lock=f"suspects:{work.lane}" if suspect else None
            )

        await self.write(again)
        log.warning("interrupted", cause=cause, task=self.task.table.task, work_id=self.work_id)

    async def _run(self) -> None:
        try:
            await self.task.run(self)
        except Rejected as rejection:
            await self.recover(f"the database would not store it ({rejection})")

    @property
    def _held(self) -> tuple[Any, ...]:
        table = self.task.table
        return table.id == self.work_id, table.queue_id == self.queue_id, table.status.in_(ACTIVE)

    def _write(self, change: Callable[[Session, W], T]) -> T:
        table = self.task.table
        owner = select(table.project_id).where(table.id == self.work_id).scalar_subquery()
        with self.runtime.database.write() as session:
            session.execute(select(Project.id).where(Project.id == owner).with_for_update(key_share=True))
            if (work := session.scalar(select(table).where(*self._held))) is None:
                raise Superseded
            return change(session, work)

    def _note(self, values: dict[str, Any]) -> bool:
        """False if the attempt is known to hold the work no longer."""
        table = self.task.table
        with suppress(*UNAVAILABLE), self.runtime.database.write() as session:
            return session.scalar(update(table).where(*self._held).values(values).returning(table.id)) is not None
        return True
