"""Costly results that are made once, however many requests want them, and then kept."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from typing import Generic, TypeVar

from cachetools import LRUCache

from faultcurve.errors import TooMany

T = TypeVar("T")

AT_ONCE, MOST_WAITING = 2, 64


class SharedResults(Generic[T]):
    def __init__(self, noun: str, room: int, size: Callable[[T], int]) -> None:
        self._noun, self._done = noun, LRUCache[Hashable, T](room, getsizeof=size)
        self._under_way: dict[Hashable, asyncio.Task[T]] = {}
        self._turns = asyncio.Semaphore(AT_ONCE)

    async def get(self, key: Hashable, make: Callable[[], Awaitable[T]]) -> T:
        """`key` is all that the result depends on."""
        if key in self._done:
            return self._done[key]
        if key not in self._under_way:
            if len(self._under_way) >= MOST_WAITING:
                raise TooMany(f"{MOST_WAITING} {self._noun} are waiting to be made, which is the limit.", 5)
            self._under_way[key] = asyncio.create_task(self._make(key, make))
        return await asyncio.shield(self._under_way[key])

    async def _make(self, key: Hashable, make: Callable[[], Awaitable[T]]) -> T:
        try:
            async with self._turns:
                result = await make()
            if self._done.getsizeof(result) < self._done.maxsize:
                self._done[key] = result
            return result
        finally:
            del self._under_way[key]
