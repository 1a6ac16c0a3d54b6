"""Drawing in a process of its own, so that it holds up no request, and keeping what was drawn."""

import asyncio
import multiprocessing
import os
import pkgutil
import signal
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from cachetools import LRUCache

from faultcurve.errors import TooMany

CACHED_CHARACTERS, MOST_WAITING = 50_000_000, 64


class Drawings:
    def __init__(self) -> None:
        self._done = LRUCache[Hashable, str](CACHED_CHARACTERS, getsizeof=len)
        self._under_way: dict[Hashable, asyncio.Task[str]] = {}
        self._turns = asyncio.Semaphore(2)
        self._pool: ProcessPoolExecutor | None = None

    async def draw(self, key: Hashable, function: str, load: Callable[[], tuple[Any, ...]]) -> str:
        """`key` is all that the drawing depends on. `function` is a name, so only the child loads matplotlib."""
        if (drawn := self._done.get(key)) is not None:
            return drawn
        if key not in self._under_way:
            if len(self._under_way) >= MOST_WAITING:
                raise TooMany(f"{MOST_WAITING} charts are waiting to be drawn, which is the limit.", 5)
            self._under_way[key] = asyncio.create_task(self._draw(key, function, load))
        return await asyncio.shield(self._under_way[key])

    async def _draw(self, key: Hashable, function: str, load: Callable[[], tuple[Any, ...]]) -> str:
        try:
            async with self._turns:
                arguments = await asyncio.to_thread(load)
                try:
                    drawn = await self._in_child(function, arguments)
                except BrokenProcessPool:
                    drawn = await self._in_child(function, arguments)
            if len(drawn) < CACHED_CHARACTERS:
                self._done[key] = drawn
            return drawn
        finally:
            del self._under_way[key]

    async def _in_child(self, function: str, arguments: tuple[Any, ...]) -> str:
        pool = self._pool = self._pool or ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _begin)
        try:
            return await asyncio.wrap_future(pool.submit(_call, function, arguments))
        except BrokenProcessPool:
            self._pool = None if self._pool is pool else self._pool
            raise


def _begin() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.nice(5)
    threading.Thread(target=_end_with_the_parent, daemon=True).start()


def _end_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _call(function: str, arguments: tuple[Any, ...]) -> str:
    return pkgutil.resolve_name(function)(*arguments)
