"""The standing of every unclosed defect for one dataset, with the sums."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple, get_args

from faultcurve.core.backlog.severities import is_severe
from faultcurve.core.releases.names import is_release
from faultcurve.core.results import Result
from faultcurve.core.standing import words
from faultcurve.core.standing.grades import has_risen
from faultcurve.core.standing.rules import Rules, Standing, Unclear
from faultcurve.core.standing.unclosed import UnclosedDefect
from faultcurve.core.standing.waivers import Waiver, plain_id

LISTED = 20
STANDINGS: tuple[Standing, ...] = get_args(Standing)


@dataclass(frozen=True, kw_only=True)
class DefectStanding(Result):
    id: str
    standing: Standing
    why: str | None
    """What is unclear about one that is unplaced or has vanished, and what settles that."""
    unclear: Unclear | None = None
    """The same for a program."""
    has_version: bool = True
    """It names a release that it was found in. One that does not can be placed by hand."""
    waiver: Waiver | None
    created_at: datetime
    status: str | None
    severities: tuple[str, ...]
    versions: tuple[str, ...]
    fix_versions: tuple[str, ...]
    components: tuple[str, ...]
    url: str | None
    title: str | None


@dataclass(frozen=True, kw_only=True)
class Standings(Result):
    """Every defect that is not known to be closed, each in one of these sums."""

    total: int
    in_it: int
    """Found in or planned for this release, its candidates or its builds."""
    inherited: int
    """Found in an earlier release, and not planned for a later one."""
    unplaced: int
    """They may count, but something about them is missing or cannot be read."""
    vanished: int
    """Gone from the data while open, or closed as a duplicate of one that is open."""
    waived: int
    elsewhere: int
    """Plainly of lower severity, of a later release or of another component."""
    summary: str
    defects: list[DefectStanding]
    """The first twenty of each standing but the last: the severe ones before the others, and then the oldest."""


class Entry(NamedTuple):
    unclosed: UnclosedDefect
    unclear: Unclear | None = None
    waiver: Waiver | None = None


class Account:
    def __init__(self, rules: Rules, waivers: Sequence[Waiver], today: date) -> None:
        self.rules, self.today, self.elsewhere = rules, today, 0
        self.entries: dict[Standing, list[Entry]] = {standing: [] for standing in STANDINGS}
        """Those that are elsewhere are many, and are only counted."""
        self.ended: list[tuple[Waiver, str]] = []
        """The waivers that would have mattered, each with why it does not hold."""
        self._waivers = defaultdict(list)
        for waiver in waivers:
            self._waivers[plain_id(waiver.defect)].append(waiver)
        for traits, group in rules.unclosed.by_traits.items():
            standing, unclear = rules.standing(traits)
            if standing != "elsewhere":
                for each in group:
                    self._enter(each, standing, unclear)
            elif not (traits.vanished or traits.duplicate_of):
                self.elsewhere += len(group)
        self._drop_duplicates_of_the_accounted_for()

    @property
    def counted(self) -> list[Entry]:
        """What `max_open` is set against."""
        return self.entries["in_it"] + (self.entries["inherited"] if self.rules.with_inherited else [])

    @property
    def unsettled(self) -> list[Entry]:
        return self.entries["unplaced"] + self.entries["vanished"]

    def standings(self) -> Standings:
        sums = {standing: len(entries) for standing, entries in self.entries.items()} | {"elsewhere": self.elsewhere}
        return Standings(
            total=sum(sums.values()),
            **{str(standing): count for standing, count in sums.items()},
            summary=words.sums(sums, with_inherited=self.rules.with_inherited),
            defects=[_shown(entry, standing) for standing in STANDINGS for entry in first(self.entries[standing])],
        )

    def listed(self, standings: Iterable[Standing]) -> Iterator[DefectStanding]:
        """All of them, in the order of `Standings.defects`."""
        for standing in standings:
            entries = self._elsewhere() if standing == "elsewhere" else self.entries[standing]
            yield from (_shown(entry, standing) for entry in sorted(entries, key=_urgency))

    def _enter(self, each: UnclosedDefect, standing: Standing, unclear: Unclear | None) -> None:
        own = [waiver for waiver in self._waivers.get(plain_id(each.defect.id), ()) if waiver.is_for(each)]
        causes = [(waiver, waiver.why_ended(each, self.today)) for waiver in own]
        if holding := [waiver for waiver, cause in causes if cause is None]:
            self.entries["waived"].append(
                Entry(each, waiver=max(holding, key=lambda waiver: waiver.expires or date.max))
            )
        else:
            self.entries[standing].append(Entry(each, unclear))
            self.ended += [(waiver, cause) for waiver, cause in causes[-1:] if cause]

    def _drop_duplicates_of_the_accounted_for(self) -> None:
        """One fault counts once. A waiver of the original covers a duplicate unless that is the more severe."""
        counted = {entry.unclosed.defect.id for entry in self.counted}
        waived = {entry.unclosed.defect.id: entry.unclosed.defect.severities for entry in self.entries["waived"]}

        def is_covered(each: UnclosedDefect) -> bool:
            original = each.duplicate_of or ""
            return original in counted or (
                original in waived and not has_risen(waived[original], each.defect.severities)
            )

        for standing in ("inherited", "vanished"):
            self.entries[standing] = [entry for entry in self.entries[standing] if not is_covered(entry.unclosed)]

    def _elsewhere(self) -> list[Entry]:
        return [
            Entry(each)
            for traits, group in self.rules.unclosed.by_traits.items()
            if self.rules.standing(traits)[0] == "elsewhere" and not (traits.vanished or traits.duplicate_of)
            for each in group
        ]


def first(entries: Iterable[Entry]) -> list[Entry]:
    return heapq.nsmallest(LISTED, entries, key=_urgency)


def _urgency(entry: Entry) -> tuple[bool, datetime, str]:
    defect = entry.unclosed.defect
    return not any(map(is_severe, defect.severities)), defect.created_at, defect.id


def _shown(entry: Entry, standing: Standing) -> DefectStanding:
    each, defect = entry.unclosed, entry.unclosed.defect
    return DefectStanding(
        id=defect.id,
        standing=standing,
        why=words.why(entry.unclear) if entry.unclear else None,
        unclear=entry.unclear,
        has_version=any(map(is_release, each.versions)),
        waiver=entry.waiver,
        created_at=defect.created_at,
        status=each.status,
        severities=defect.severities,
        versions=each.versions,
        fix_versions=each.fix_versions,
        components=defect.components,
        url=defect.url,
        title=defect.title,
    )
