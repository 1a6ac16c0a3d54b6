"""The one way from defect records to series, whether they were exported, pushed or synced."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import UTC, date, datetime

from faultcurve.core import Series
from faultcurve.core.releases.dates import ChosenDate, Release
from faultcurve.core.releases.given_dates import GivenDates
from faultcurve.core.releases.history import OWN_REPORTS_SUFFICE, WEEK, ReleaseHistory
from faultcurve.core.releases.tags import TagRules
from faultcurve.intake.counted import Counted
from faultcurve.intake.defects.backlogs import WHOLE, BacklogCount
from faultcurve.intake.defects.periods import DailyCounts
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.selection import Selection
from faultcurve.intake.defects.unclosed import UnclosedList
from faultcurve.intake.defects.vocabulary import Vocabulary
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import Notes
from faultcurve.intake.releases.reports import ReleaseReports, standing

# Of the releases that have a tag and no defect.
EMPTY_TAGS_LISTED, EMPTY_TAGS_FOLLOWED = 50, 3


def count_defects(
    records: Callable[[], Iterable[Defect]],
    counting: Counting,
    notes: Notes,
    limits: Limits,
    ship_dates: GivenDates | None = None,
    vocabulary: Vocabulary | None = None,
    *,
    vanished: Iterable[Defect] = (),
    live: bool = False,
    complete_to: datetime | None = None,
    tag_rules: TagRules | None = None,
) -> Counted:
    """`live` records keep coming. Quiet time counts up to `complete_to`, or else only up to the newest record."""
    reading_warnings, releases, ship_dates = list(notes.warnings), ReleaseReports(counting), ship_dates or {}
    words = vocabulary or Vocabulary()

    def defects() -> Iterable[Defect]:
        return map(words.read, records())

    given = [each for dates in ship_dates.values() for each in dates]
    named, tags = [each.version for each in given if not each.is_tag], [each.version for each in given if each.is_tag]
    selection = Selection(counting, defects, notes, named, tags)
    unclosed = UnclosedList(selection, words)
    selected = BacklogCount(selection, unclosed)
    if counting.affected_version and any(ship_dates.values()):
        # The releases that the filter leaves out are those to learn from.
        unfiltered = Selection(counting.model_copy(update={"affected_version": []}), defects, Notes(), named, tags)
        deque(releases.gathering(unfiltered), maxlen=0)
        counts = DailyCounts(selected, counting, notes)
    else:
        counts = DailyCounts(releases.gathering(selected), counting, notes)
    newest = selection.newest or datetime.now(UTC)
    end = max(complete_to, counts.newest) if complete_to else counts.export_end(newest)
    as_of = min(end, counting.until or end)
    chosen = releases.dates(ship_dates, selection.fix_versions, as_of.date(), tag_rules or TagRules())
    by_version = chosen.by_version
    notes.warnings += chosen.tags.warnings if chosen.tags else []
    dates = releases.grouped(by_version)
    own = _narrowed_to(counting, releases, by_version, dates)
    if own and releases.product:
        counts.allow_none(as_of)
    counts.require_some()
    series = counts.as_of(end, limits) if complete_to else counts.up_to(end, limits)
    history = releases.history(dates, counts.end)
    dated = _dated_parts(counts, by_version, dates, limits)
    parts = counts.part_series(series, end, limits, {part: dates[part].date for part in dated}, live=live)
    coming = releases.next_versions(by_version, as_of.date())
    parts |= {part: _shipping(parts[part], history, part, coming) for part in dated}
    states = standing(history, dates, as_of)
    if counting.likely_scope == "release" and not own:
        states[counting.affected_version[0]] = Release(name=counting.affected_version[0])
    ship_days = {part: dates[name].date if name in dates else None for part, name in _releases_of(counting, parts, own)}
    return Counted(
        _shipping(series, history, own, {}) if own else series,
        notes.warnings,
        notes.reading,
        not counting.scope,
        parts,
        as_of,
        reading_warnings=reading_warnings,
        releases=states,
        release=(own or counting.affected_version[0]) if counting.likely_scope == "release" else None,
        history=history if dates else None,
        backlogs=selected.backlogs(as_of, ship_days),
        unclosed=unclosed.done(vanished),
        dates=chosen,
        without_dataset=_without_dataset(counts, parts, dates, dated, as_of.date()),
    )


def _releases_of(counting: Counting, parts: Iterable[str], own: str | None) -> list[tuple[str | None, str | None]]:
    """The whole and each part, with the release that it is or is a component of."""
    return [(WHOLE, own), *((part, part if counting.split_by == "affected_version" else own) for part in parts)]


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
    counts: DailyCounts, parts: dict[str, Series], dates: dict[str, ChosenDate], dated: list[str], today: date
) -> set[str]:
    """Candidates, and the releases that only a tag names, but for the newest."""
    tagged = [part for part in dated if dates[part].by_tag_alone and not counts.parts[part].counts]
    recent = [part for part in tagged if today - dates[part].date < OWN_REPORTS_SUFFICE * WEEK]
    newest = sorted(recent, key=lambda part: (dates[part].date, part))[-EMPTY_TAGS_FOLLOWED:]
    totals = {part: series.total for part, series in parts.items()}
    return {*(part for part in parts if counts.counting.is_candidate(part, totals)), *tagged} - set(newest)


def _shipping(series: Series, history: ReleaseHistory, name: str, next_versions: dict[str, str]) -> Series:
    shipping = history.shipping(name)
    next_version = None if shipping.planned else next_versions.get(name)
    return replace(series, shipping=replace(shipping, next_version=next_version))
