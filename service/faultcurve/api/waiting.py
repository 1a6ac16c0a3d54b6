"""Holding replies until jobs end. However many clients wait, one query at a time watches for all of them."""

import asyncio
import time
from contextlib import suppress
from uuid import UUID

from sqlalchemy import ARRAY, Uuid, any_, literal, select
from starlette.concurrency import run_in_threadpool

from faultcurve.store.database import UNAVAILABLE, Database
from faultcurve.store.tables import ACTIVE, Job

SHORTEST_PAUSE, LONGEST_PAUSE = 0.01, 0.2


class Waiters:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiting: dict[asyncio.Event, UUID] = {}
        self._watcher: asyncio.Task[None] | None = None
        self._last_arrival = 0.0
        self.closing = False
        """Set at shutdown, to let every client go with the job as it stands."""

    async def until_ended(self, job: UUID, seconds: float) -> None:
        ended = asyncio.Event()
        self._waiting[ended], self._last_arrival = job, time.monotonic()
        if not self._watcher or self._watcher.done():
            self._watcher = asyncio.create_task(self._watch())
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(ended.wait(), seconds)
        finally:
            del self._waiting[ended]

    async def _watch(self) -> None:
        while self._waiting:
            # A job that has been awaited for long will hardly end in the next few milliseconds.
            await asyncio.sleep(min(max((time.monotonic() - self._last_arrival) / 20, SHORTEST_PAUSE), LONGEST_PAUSE))
            waiting = dict(self._waiting)
            active = set() if self.closing else await run_in_threadpool(self._still_active, set(waiting.values()))
            for ended, job in waiting.items():
                if job not in active:
                    ended.set()

    def _still_active(self, jobs: set[UUID]) -> set[UUID]:
        query = select(Job.uuid).where(Job.uuid == any_(literal(list(jobs), ARRAY(Uuid))), Job.status.in_(ACTIVE))
        with suppress(*UNAVAILABLE), self._database.read() as session:
            return set(session.scalars(query))
        return jobs
