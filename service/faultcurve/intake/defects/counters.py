"""Counts and maxima that a record can be taken out of again. A `sign` is 1 to add it, and -1 to take it out."""

from bisect import insort
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TypeVar

K = TypeVar("K")

KEPT = 32


class OutOfStep(Exception):
    """The sums cannot follow these changes, and must be made from nothing."""


def tick(counts: Counter[K], keys: Iterable[K], sign: int) -> None:
    """What no record has any more is forgotten."""
    for key in keys:
        if (count := counts.get(key, 0) + sign) > 0:
            counts[key] = count
        elif counts.pop(key, None) is None:
            raise OutOfStep


def ticked(pairs: Iterable[tuple[K, int]], changes: Iterable[tuple[K, int]]) -> tuple[tuple[K, int], ...]:
    """The same for counts that are kept as pairs, since their keys cannot be those of a JSON object."""
    counts = Counter(dict(pairs))
    for key, sign in changes:
        tick(counts, [key], sign)
    return tuple(counts.items())


def commonest(counts: Mapping[str, int]) -> list[tuple[str, int]]:
    """Equals go by name, so that the order of the records changes nothing."""
    return sorted(counts.items(), key=lambda each: (-each[1], each[0]))


@dataclass
class Latest:
    """The latest of some moments. It keeps the next few too, in case that one is taken out."""

    kept: list[datetime] = field(default_factory=list)
    dropped: datetime | None = None
    """The latest of those that it does not keep."""

    def add(self, moment: datetime, sign: int) -> None:
        if self.dropped and moment < self.dropped:
            return
        if sign > 0:
            insort(self.kept, moment)
            if len(self.kept) > KEPT:
                self.dropped = self.kept.pop(0)
        elif moment in self.kept:
            self.kept.remove(moment)

    @property
    def is_lost(self) -> bool:
        return bool(self.dropped and not self.kept)

    @property
    def moment(self) -> datetime | None:
        return self.kept[-1] if self.kept else None
