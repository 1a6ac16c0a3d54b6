"""Gathering the backlog of the whole and of each part, in the same pass that counts the defects."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime
from functools import cache

from faultcurve.core import Backlog, Notice
from faultcurve.core.backlog.severities import is_severe
from faultcurve.core.backlog.tally import Backlogs, Tally
from faultcurve.core.releases.names import is_preview_of, parse_version, same_release
from faultcurve.intake.defects.bug_markers import plain_name
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.selection import Selection
from faultcurve.intake.defects.split import Splitter
from faultcurve.intake.defects.states import is_open_by_name, severities_of, tracked
from faultcurve.intake.defects.unclosed import UnclosedList
from faultcurve.intake.reading import quoted

MOST_SEVERITIES, STATUSES_LISTED = 200, 8
WHOLE = None
UNDATED_ROWS, OPEN_ROWS_LEFT_OUT = "undated_rows", "open_rows_left_out"


class Membership:
    """A release's defects are those found in it, and those planned to be fixed in it."""

    def __init__(self, selection: Selection) -> None:
        self.selection, self.counting = selection, selection.counting
        self.splitter = Splitter(self.counting)
        self.groups = Splitter(self.counting.model_copy(update={"affected_version": [], "split_only": []}))
        self.is_wanted = cache(self._is_wanted)

    def found_in(self, defect: Defect) -> set[str | None]:
        if not self.selection.passes(defect, "affected_version"):
            return set()
        return {WHOLE, *(self.splitter.parts_of(defect) if self.counting.split_by else ())}

    def reported_in(self, defect: Defect) -> set[str | None]:
        """Without the releases of its candidates, which a backlog keeps apart."""
        return self.found_in(replace(defect, releases=()) if defect.releases else defect)

    def planned_in(self, defect: Defect) -> set[str | None]:
        """A version here may be spelt otherwise than its part, so this also finds those found in 2.0.0 for 2.0."""
        by_version = self.counting.affected_version or self.counting.split_by == "affected_version"
        versions = list(filter(self.is_wanted, (*defect.fix_versions, *(defect.versions if by_version else ()))))
        if self.counting.split_by == "affected_version":
            parts = set(filter(None, map(self.groups.part_of, versions)))
        else:
            parts = self.splitter.parts_of(defect) if self.counting.split_by and versions else set()
        return {WHOLE, *parts} if versions else set()

    def is_part(self, planned: str | None, part: str | None) -> bool:
        by_version = planned and part and self.counting.split_by == "affected_version"
        return same_release(planned or "", part or "") if by_version else planned == part

    def has(self, defect: Defect, part: str | None) -> bool:
        return part in self.reported_in(defect) or any(self.is_part(each, part) for each in self.planned_in(defect))

    def _is_wanted(self, version: str) -> bool:
        wanted = self.counting.affected_version
        return not wanted or any(same_release(version, each) for each in wanted)


class BacklogCount:
    def __init__(self, selection: Selection, unclosed: UnclosedList) -> None:
        self.unclosed = unclosed
        self.selection, self.membership, self.tally = selection, Membership(selection), Tally()
        self.severities, self.statuses, self.unknown = Counter[str](), Counter[str](), Counter[str]()
        self.planned: set[str | None] = set()
        self.last_closing: datetime | None = None
        self.in_previews: defaultdict[str, list[Defect]] = defaultdict(list)

    def __iter__(self) -> Iterator[Defect]:
        """The defects that count."""
        for defect, reason in self.selection.judged():
            self.unclosed.add(defect)
            if self.selection.passes(defect, "severity"):
                self.severities.update(severities_of(defect))
            if self.selection.may_be_open(defect, reason):
                self._add(defect)
            if not reason:
                yield defect

    def backlogs(self, as_of: datetime, ship_days: Mapping[str | None, date | None]) -> dict[str | None, Backlog]:
        """Of the parts that are named. A closing is news too, so they may stand a little later than the count."""
        severities = sorted(self.severities, key=lambda name: (-self.severities[name], name))[:MOST_SEVERITIES]
        every = Backlogs(self.tally, max(as_of, self.last_closing or as_of), severities)
        caveats, found = tuple(self._caveats(self.selection.counting)), {}
        for part, ship_day in ship_days.items():
            planned = [("planned", each) for each in self.planned if self.membership.is_part(each, part)]
            found[part] = replace(every.of(part, planned, ship_day), caveats=(*caveats, *self._of_previews(part)))
        return found

    def _add(self, defect: Defect) -> None:
        counting, status = self.selection.counting, defect.status or ""
        item, planned = tracked(defect, counting, self.selection.last_news), self.membership.planned_in(defect)
        groups: list[Hashable] = [*self.membership.reported_in(defect), *(("planned", each) for each in planned)]
        self.tally.add(item, groups)
        self.planned |= planned
        self.statuses[status] += 1
        if item.closed_at:
            self.last_closing = max(self.last_closing or item.closed_at, item.closed_at)
        if item.state == "unknown":
            self.unknown[status] += 1
        if item.state != "closed" and any(map(is_severe, item.severities)):
            for version in filter(lambda name: parse_version(name).is_preview, defect.versions):
                self.in_previews[version].append(defect)

    def _of_previews(self, part: str | None) -> Iterator[Notice]:
        """A candidate has a backlog of its own, but its blockers may well be in the release."""
        counting = self.selection.counting
        releases = [part] if part and counting.split_by == "affected_version" else counting.affected_version
        for version, defects in self.in_previews.items():
            if not any(is_preview_of(version, each) for each in releases):
                continue
            if defect := next((each for each in defects if not self.membership.has(each, part)), None):
                yield Notice(
                    "severe_in_preview",
                    f"Severe defects of {quoted(version)}, such as {quoted(defect.key or defect.id)}, are not"
                    " closed. The gate counts them for this release, but its backlog does not.",
                )

    def _caveats(self, counting: Counting) -> Iterator[Notice]:
        yield from (each for each in self.selection.notes.warnings if each.code in (UNDATED_ROWS, OPEN_ROWS_LEFT_OUT))
        if self.unknown:
            yield Notice("state_unknown", " ".join(self._why_unknown()))
        seen = set(map(plain_name, self.statuses))
        for name in (name for name in counting.closed_status if plain_name(name) not in seen):
            yield Notice("status_unmatched", f"No defect has the closed_status {quoted(name)}. Is it misspelt?")

    def _why_unknown(self) -> Iterator[str]:
        strange = [name for name, _ in self.unknown.most_common() if name and is_open_by_name(name) is None]
        if strange:
            names = ", ".join(map(quoted, strange[:STATUSES_LISTED]))
            yield f"Nothing says whether these statuses mean closed: {names}."
            yield "Say so in the project's words, or name all that do with closed_status."
        if self.unknown[""]:
            yield "Some defects have no status, so they may be open. Take them from a tracker or a file that gives one."
        if len(strange) + bool(self.unknown[""]) < len(self.unknown):
            yield "Some closed defects have no closing time, so they may have been open at until."
