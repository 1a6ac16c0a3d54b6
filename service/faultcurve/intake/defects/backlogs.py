"""The sums behind the backlogs of the whole and of its parts, and making those from records in memory."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from faultcurve.core import Backlog, Notice
from faultcurve.core.backlog.basis import BacklogBasis, InPreview, NotClosed, SummedReports
from faultcurve.core.backlog.closed_sums import ClosedSum, with_changes
from faultcurve.core.backlog.severities import is_severe
from faultcurve.core.backlog.tally import Backlogs, Tally
from faultcurve.core.releases.names import is_preview_of, parse_version
from faultcurve.intake.defects.bug_markers import plain_name
from faultcurve.intake.defects.counters import Latest, commonest, tick, ticked
from faultcurve.intake.defects.membership import WHOLE, Entry, spellings_of
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.states import is_open_by_name
from faultcurve.intake.reading import quoted

MOST_SEVERITIES, STATUSES_LISTED = 200, 8
UNDATED_ROWS, OPEN_ROWS_LEFT_OUT = "undated_rows", "open_rows_left_out"


@dataclass
class BacklogSums:
    defects: int = 0
    severities: Counter[str] = field(default_factory=Counter)
    statuses: Counter[str] = field(default_factory=Counter)
    unknown: Counter[str] = field(default_factory=Counter)
    """The statuses of those whose state is unknown."""
    planned: Counter[str] = field(default_factory=Counter)
    last_closing: Latest = field(default_factory=Latest)
    closed: list[ClosedSum] = field(default_factory=list)
    not_closed: NotClosed = ()
    earlier: SummedReports | None = None
    """It is made from stored entries, so a file's reader leaves it None."""
    in_previews: dict[str, list[InPreview]] = field(default_factory=dict)
    """By the id of their record."""

    def add(self, record: Defect, entry: Entry, sign: int) -> None:
        defect = entry.defect
        self.defects += sign
        tick(self.statuses, [record.status or ""], sign)
        tick(self.planned, entry.planned_in, sign)
        if defect.closed_at:
            self.last_closing.add(defect.closed_at, sign)
        if defect.state == "unknown":
            tick(self.unknown, [record.status or ""], sign)
        if sign < 0:
            self.in_previews.pop(entry.id, None)
        elif defect.state != "closed" and any(map(is_severe, defect.severities)):
            where = tuple(sorted(entry.reported_in)), tuple(sorted(entry.planned_in))
            if previews := [name for name in record.versions if parse_version(name).is_preview]:
                self.in_previews[entry.id] = [InPreview(name, record.created, defect.id, *where) for name in previews]

    def add_together(self, entries: Sequence[tuple[Entry, int]]) -> None:
        """What is summed for many at a time, and not by `add`."""
        changes = [(each.defect, sign) for each, sign in entries if each.in_backlog]
        self.closed = with_changes(self.closed, ((each, sign) for each, sign in changes if each.state == "closed"))
        own = ((each.defect, sign) for each, sign in entries if WHOLE in each.reported_in or WHOLE in each.planned_in)
        states = (((each.severities, each.state), sign) for each, sign in own if each.state != "closed")
        self.not_closed = ticked(self.not_closed, states)
        if earlier := self.earlier:
            within = ((each, sign) for each, sign in changes if earlier.since <= each.created_at < earlier.until)
            kinds = (((each.components, each.severities), sign) for each, sign in within)
            self.earlier = replace(earlier, counts=ticked(earlier.counts, kinds))

    def basis(self, counting: Counting, as_of: datetime, warnings: Sequence[Notice]) -> BacklogBasis:
        """A closing is news too, so the backlogs may stand a little later than the count."""
        unread = (each for each in warnings if each.code in (UNDATED_ROWS, OPEN_ROWS_LEFT_OUT))
        return BacklogBasis(
            as_of=max(as_of, self.last_closing.moment or as_of),
            severities=tuple(name for name, _ in commonest(self.severities)[:MOST_SEVERITIES]),
            caveats=(*unread, *self._caveats(counting)),
            planned=tuple(sorted(self.planned)),
            in_previews=tuple(sorted(each for own in self.in_previews.values() for each in own)),
            closed=tuple(self.closed),
            defects=self.defects,
            not_closed=self.not_closed,
            earlier=self.earlier,
        )

    def _caveats(self, counting: Counting) -> Iterator[Notice]:
        if self.unknown:
            yield Notice("state_unknown", " ".join(self._why_unknown()))
        seen = set(map(plain_name, self.statuses))
        for name in (name for name in counting.closed_status if plain_name(name) not in seen):
            yield Notice("status_unmatched", f"No defect has the closed_status {quoted(name)}. Is it misspelt?")

    def _why_unknown(self) -> Iterator[str]:
        strange = [name for name, _ in commonest(self.unknown) if name and is_open_by_name(name) is None]
        if strange:
            names = ", ".join(map(quoted, strange[:STATUSES_LISTED]))
            yield f"Nothing says whether these statuses mean closed: {names}."
            yield "Say so in the project's words, or name all that do with closed_status."
        if self.unknown[""]:
            yield "Some defects have no status, so they may be open. Take them from a tracker or a file that gives one."
        if len(strange) + bool(self.unknown[""]) < len(self.unknown):
            yield "Some closed defects have no closing time, so they may have been open at until."


def caveats_of(basis: BacklogBasis, part: str, counting: Counting) -> tuple[Notice, ...]:
    """A candidate has a backlog of its own, but its blockers may well be in the release."""
    releases = [part] if part and counting.split_by == "affected_version" else counting.affected_version
    examples: dict[str, str] = {}
    for each in basis.in_previews:
        is_in_it = part in each.reported_in or spellings_of(part, each.planned_in, counting)
        if not is_in_it and any(is_preview_of(each.version, release) for release in releases):
            examples.setdefault(each.version, each.id)
    return basis.caveats + tuple(
        Notice(
            "severe_in_preview",
            f"Severe defects of {quoted(version)}, such as {quoted(name)}, are not closed. The gate counts them"
            " for this release, but its backlog does not.",
        )
        for version, name in examples.items()
    )


def backlogs_of(
    entries: Iterable[Entry], basis: BacklogBasis, counting: Counting, ship_days: Mapping[str, date | None]
) -> dict[str, Backlog]:
    """Of the parts that are named."""
    tally = Tally()
    for entry in entries:
        if entry.in_backlog:
            groups: list[Hashable] = [*entry.reported_in, *(("planned", each) for each in entry.planned_in)]
            tally.add(entry.defect, groups)
    every, found = Backlogs(tally, basis.as_of, basis.severities), {}
    for part, ship_day in ship_days.items():
        planned = [("planned", each) for each in spellings_of(part, basis.planned, counting)]
        found[part] = replace(every.of(part, planned, ship_day), caveats=caveats_of(basis, part, counting))
    return found
