"""The one way from defect records to series, whether they were exported, pushed or synced."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime

from faultcurve.core.releases.dates import ChosenDate, Release
from faultcurve.core.releases.given_dates import GivenDates
from faultcurve.core.releases.history import OWN_REPORTS_SUFFICE, WEEK, ReleaseHistory
from faultcurve.core.releases.rest import Rest
from faultcurve.core.releases.ship_day import Shipping
from faultcurve.core.releases.tags import TagRules
from faultcurve.intake.counted import Counted
from faultcurve.intake.defects.census import Census
from faultcurve.intake.defects.membership import Entry
from faultcurve.intake.defects.periods import DailyCounts
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.selection import Habits, Selection
from faultcurve.intake.defects.selection_warnings import selection_warnings
from faultcurve.intake.defects.sums import Summing, Sums
from faultcurve.intake.defects.unclosed import UnclosedRules
from faultcurve.intake.defects.vocabulary import Vocabulary
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import Notes
from faultcurve.intake.releases.reports import ReleaseReports, standing

# Of the releases that have a tag and no defect.
EMPTY_TAGS_LISTED, EMPTY_TAGS_FOLLOWED = 50, 3


def count_defects(
    records: Iterable[Defect],
    counting: Counting,
    notes: Notes,
    limits: Limits,
    ship_dates: GivenDates | None = None,
    vocabulary: Vocabulary | None = None,
    *,
    live: bool = False,
    complete_to: datetime | None = None,
    tag_rules: TagRules | None = None,
) -> Counted:
    """Of records in memory, which include the vanished."""
    words, ship_dates = vocabulary or Vocabulary(), ship_dates or {}
    defects = list(map(words.read, records))
    limits.check_defects(len(defects))
    sums, entries = sum_up(defects, counting, notes, ship_dates)
    rules = UnclosedRules(Selection(counting, sums.habits), words)
    counted = count_sums(
        sums, counting, notes, limits, ship_dates, tag_rules, live=live, complete_to=complete_to, at_rest={}
    )
    return replace(counted, entries=entries, unclosed=rules.listed(rules.among(defects), sums.severities))


def sum_up(defects: Sequence[Defect], counting: Counting, notes: Notes, dates: GivenDates) -> tuple[Sums, list[Entry]]:
    """It notes the rows that are left out."""
    present = [each for each in defects if not each.vanished]
    census = Census.of(present, counting)
    sums = Sums(census, Habits.of(census, dates))
    changes = ((each, 1) for each in notes.stepping(defects, 0.6, 0.85))
    entries = [entry for entry, _ in Summing(sums, counting, dates).add(changes)]
    for defect, entry in zip(present, entries, strict=True):
        if entry.left_out:
            notes.leave_out(entry.left_out, defect.row)
    return sums, entries


def count_sums(
    sums: Sums,
    counting: Counting,
    notes: Notes,
    limits: Limits,
    ship_dates: GivenDates,
    tag_rules: TagRules | None,
    *,
    live: bool,
    complete_to: datetime | None,
    at_rest: Mapping[Release, Rest],
) -> Counted:
    """`live` records keep coming. Quiet time counts up to `complete_to`, or else only up to the newest record.

    A part gets no series if its release stands as it does in `at_rest`, and its rest lasts.
    """
    reading_warnings, releases = list(notes.warnings), ReleaseReports(sums.reports, counting)
    notes.warnings += selection_warnings(Selection(counting, sums.habits), sums)
    counts = DailyCounts(sums.days, counting, notes)
    newest = sums.census.newest.moment or datetime.now(UTC)
    end = max(complete_to, counts.newest) if complete_to else counts.export_end(newest)
    as_of = min(end, counting.until or end)
    chosen = releases.dates(ship_dates, sums.census.fix_versions.keys(), as_of.date(), tag_rules or TagRules())
    by_version = chosen.by_version
    notes.warnings += chosen.tags.warnings if chosen.tags else []
    dates = releases.grouped(by_version)
    own = _narrowed_to(counting, releases, by_version, dates)
    if own and sums.reports.product:
        counts.allow_none(as_of)
    counts.require_some()
    series = counts.as_of(end, limits) if complete_to else counts.up_to(end, limits)
    history = releases.history(dates, counts.end)
    states = standing(history, dates, as_of)
    if counting.likely_scope == "release" and not own:
        states[counting.affected_version[0]] = Release(name=counting.affected_version[0])

    limits.check_parts(len(counts.parts), counting.split_by)
    dated = _dated_parts(counts, by_version, dates, limits)
    totals = dict.fromkeys(dated, 0) | {part: days.counts.total() for part, days in counts.parts.items()}
    coming, parts = releases.next_versions(by_version, as_of.date()), {}
    for part in sorted(totals):
        shipping = _shipping(history, part, coming) if part in dated else None
        rest = at_rest.get(states[part]) if part in states else None
        if rest and rest.lasts(counts.end, shipping):
            continue
        own_series = counts.part_series(series, part, end, shipping.date if shipping else None, limits, live=live)
        parts[part] = replace(own_series, shipping=shipping) if shipping else own_series
    return Counted(
        replace(series, shipping=history.shipping(own)) if own else series,
        notes.warnings,
        notes.reading,
        not counting.scope,
        parts,
        as_of,
        reading_warnings=reading_warnings,
        releases=states,
        release=(own or counting.affected_version[0]) if counting.likely_scope == "release" else None,
        history=history if dates else None,
        counting=counting,
        sums=sums,
        backlog_basis=sums.backlog.basis(counting, as_of, notes.warnings),
        dates=chosen,
        without_dataset=_without_dataset(counting, totals, dates, dated, as_of.date()),
        resting={part: total for part, total in totals.items() if part not in parts},
    )


def _narrowed_to(
    counting: Counting, releases: ReleaseReports, by_version: dict[str, ChosenDate], dates: dict[str, ChosenDate]
) -> str | None:
    """The dated release that the whole is, if a filter makes it one."""
    if counting.likely_scope != "release":
        return None
    wanted = counting.affected_version[0].casefold()
    groups = (releases.groups.part_of(version) for version in by_version if version.casefold() == wanted)
    return next((group for group in groups if group in dates), None)


def _dated_parts(
    counts: DailyCounts, by_version: dict[str, ChosenDate], dates: dict[str, ChosenDate], limits: Limits
) -> list[str]:
    """Those without a defect take the room that the others leave, the latest first."""
    if counts.counting.split_by != "affected_version":
        return []
    wanted = {part for version in by_version if (part := counts.splitter.part_of(version)) and part in dates}
    empty = sorted(wanted - counts.parts.keys(), key=lambda part: (dates[part].date, part), reverse=True)
    old_tags = set([part for part in empty if dates[part].by_tag_alone][EMPTY_TAGS_LISTED:])
    room = max(limits.parts - len(counts.parts), 0)
    return [*(dates.keys() & counts.parts.keys()), *[part for part in empty if part not in old_tags][:room]]


def _without_dataset(
    counting: Counting, totals: dict[str, int], dates: dict[str, ChosenDate], dated: list[str], today: date
) -> set[str]:
    """Candidates, and the releases that only a tag names, but for the newest."""
    tagged = [part for part in dated if dates[part].by_tag_alone and not totals[part]]
    recent = [part for part in tagged if today - dates[part].date < OWN_REPORTS_SUFFICE * WEEK]
    newest = sorted(recent, key=lambda part: (dates[part].date, part))[-EMPTY_TAGS_FOLLOWED:]
    return {*(part for part in totals if counting.is_candidate(part, totals)), *tagged} - set(newest)


def _shipping(history: ReleaseHistory, name: str, next_versions: dict[str, str]) -> Shipping:
    shipping = history.shipping(name)
    return shipping if shipping.planned else replace(shipping, next_version=next_versions.get(name))
