"""What PostgreSQL works out from the entries of a backlog. These run for every verdict, so they are plain SQL."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from sqlalchemy import text
from sqlalchemy.orm import Session

from faultcurve.core import TrackedDefect
from faultcurve.core.backlog.backlog import LISTED
from faultcurve.core.backlog.basis import SummedReports
from faultcurve.core.backlog.defects import DefectState, Names
from faultcurve.core.backlog.shifts import Reports
from faultcurve.core.backlog.times import DAY_SECONDS, Times, day_number
from faultcurve.core.data.calendar import in_utc
from faultcurve.intake.defects.membership import WHOLE
from faultcurve.services.defects.records import short

NOT_CLOSED = "state <> 'closed'"
# Packed, as a million of them would be too many for Python's own numbers.
TIMES = """
SELECT severities, string_agg(
    float8send(date_part('epoch', created))
    || float8send(CASE WHEN state = 'open' THEN 'Infinity' ELSE coalesce(date_part('epoch', closed), 'NaN') END)
    || boolsend(state = 'unknown') || boolsend(NOT is_own), NULL)
FROM ({}) entries GROUP BY severities
"""
PACKED_TIMES = np.dtype([("created", ">f8"), ("closed", ">f8"), ("unknown", "?"), ("planned", "?")])
# Text is quicker to sort by than an array.
OLDEST = f"""
SELECT name, created, state, severities, components, url, title FROM (
    SELECT *, row_number() OVER (
        PARTITION BY CAST(severities AS text) COLLATE "C", state ORDER BY created, name COLLATE "C") AS place
    FROM ({{}}) entries
) placed WHERE place <= {LISTED} ORDER BY state, place
"""
REPORTS = """
SELECT components, severities, count(*) FROM ({}) entries
WHERE is_own AND created >= :since AND created < coalesce(CAST(:until AS timestamptz), 'infinity')
GROUP BY components, severities
"""
COUNTS = "SELECT severities, state, count(*) FROM ({}) entries GROUP BY severities, state"
COUNTS_BY_PART = f"""
SELECT part, severities, state, count(*) FROM defect_entries
WHERE origin_id = :origin_id AND part = ANY(:parts) AND (reported OR planned) AND {NOT_CLOSED}
GROUP BY part, severities, state
"""

Group = tuple[Sequence[str], DefectState, int]
"""Severities, a state, and how many defects have them."""


@dataclass(frozen=True)
class BacklogEntries:
    """One for each defect of a part's backlog or, with no part, of the whole tracker's."""

    session: Session
    origin_id: int
    part: str | None = None
    other_spellings: Sequence[str] = ()

    def times(self, as_of: datetime, *, closed_too: bool) -> dict[Names, Times]:
        found = {}
        for severities, content in self._ask(TIMES, "true" if closed_too else NOT_CLOSED):
            own = np.frombuffer(content, PACKED_TIMES)
            created, closed = (own[name] / DAY_SECONDS - day_number(as_of) for name in ("created", "closed"))
            found[tuple(severities)] = Times(created, closed, own["unknown"], own["planned"])
        return found

    def oldest(self) -> defaultdict[Names, list[TrackedDefect]]:
        """Of the open ones, and of those whose state is unknown."""
        found = defaultdict(list)
        for name, created, state, severities, components, url, title in self._ask(OLDEST, NOT_CLOSED):
            names = tuple(severities)
            found[names].append(TrackedDefect(name, in_utc(created), state, None, names, tuple(components), url, title))
        return found

    def reports(self, since: datetime, until: datetime | None) -> Reports:
        rows = self._ask(REPORTS, "true", since=since, until=until)
        return Counter({(tuple(components), tuple(severities)): count for components, severities, count in rows})

    def reports_from(self, summed: SummedReports | None, since: datetime, until: datetime) -> Reports:
        """The same. Where a span of that length is summed and lies a little earlier, only its two ends are read."""
        if summed is None or not summed.since <= since < summed.until:
            return self.reports(since, until)
        return Counter(dict(summed.counts)) + self.reports(summed.until, until) - self.reports(summed.since, since)

    def not_closed(self) -> list[Group]:
        return [(severities, state, count) for severities, state, count in self._ask(COUNTS, NOT_CLOSED)]

    def _ask(self, question: str, condition: str, **more: datetime | None) -> Iterator[Sequence[Any]]:
        table = f"FROM defect_entries WHERE origin_id = :origin_id AND {condition}"
        if self.part is None:
            entries = f"SELECT *, true AS is_own {table} AND part = :part AND in_backlog"
        elif not self.other_spellings:
            entries = f"SELECT *, reported AS is_own {table} AND part = :part AND (reported OR planned)"
        else:
            entries = (
                f"SELECT DISTINCT ON (id) *, reported AND part = :part AS is_own {table} AND part = ANY(:parts)"
                " AND (planned OR reported AND part = :part) ORDER BY id, is_own DESC"
            )
        parts = [short(name) for name in (self.part or WHOLE, *self.other_spellings)]
        values = {"origin_id": self.origin_id, "part": parts[0], "parts": parts, **more}
        return iter(self.session.execute(text(question.format(entries)), values))


def not_closed_by_part(session: Session, origin_id: int, parts: Sequence[str]) -> dict[str, list[Group]]:
    """In one query, for parts that have no other spelling."""
    names = {short(part): part for part in parts}
    found: dict[str, list[Group]] = {part: [] for part in parts}
    for name, *group in session.execute(text(COUNTS_BY_PART), {"origin_id": origin_id, "parts": list(names)}):
        found[names[name]].append(tuple(group))
    return found
