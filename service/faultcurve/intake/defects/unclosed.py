"""Gathering the records that are not known to be closed. One is passed over only if it is plainly no defect."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime

from faultcurve.core import TrackedDefect
from faultcurve.core.releases.dates import Release
from faultcurve.core.standing.grades import marks_only_the_severe
from faultcurve.core.standing.unclosed import Coverage, Unclosed, UnclosedDefect
from faultcurve.intake.defects.bug_markers import WISHES, is_bug_label, is_other_work, plain_name
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.resolutions import DUPLICATE
from faultcurve.intake.defects.selection import Selection, is_unmarked_and_severe, outcomes
from faultcurve.intake.defects.split import Splitter
from faultcurve.intake.defects.states import alarms_of, severities_of, tracked
from faultcurve.intake.defects.vocabulary import Vocabulary
from faultcurve.intake.reading import Notes


class UnclosedList:
    def __init__(self, selection: Selection, vocabulary: Vocabulary) -> None:
        self.selection, self.counting, self.vocabulary = selection, selection.counting, vocabulary
        self.defects: list[UnclosedDefect] = []
        self.later: list[UnclosedDefect] = []
        self.severities: set[str] = set()
        self.duplicates: list[Defect] = []
        self.present: set[str] = set()
        self.not_closed: dict[str, str] = {}
        """Records of every kind, by id and by key, each with the name that people know it by."""

    def add(self, defect: Defect) -> None:
        self.present.update((defect.id, defect.key or defect.id))
        if defect.pull_request or defect.moved:
            return
        self.severities.update(severities_of(defect))
        too_late = self.selection.is_too_late(defect)
        counting = self.counting.model_copy(update={"until": None}) if too_late else self.counting
        item = tracked(defect, counting, self.selection.last_news)
        if item.state == "closed" or self.selection.is_dismissed(defect):
            if defect.duplicate_of and not too_late and _is_resolved_as_duplicate(defect):
                self.duplicates.append(defect)
            return
        self.not_closed |= dict.fromkeys((defect.id, item.id), item.id)
        if self._may_be_a_defect(defect):
            (self.later if too_late else self.defects).append(self._unclosed(defect, item))

    def done(self, vanished: Iterable[Defect] = ()) -> Unclosed:
        """`vanished` are the records that the newest export or sync does not have."""
        for defect in vanished:
            self.add(self.vocabulary.read(defect))
        originals = {
            name: each.duplicate_of or "" for each in self.duplicates for name in (each.id, each.key or each.id)
        }
        for defect in filter(self._may_be_a_defect, self.duplicates):
            if original := self._open_original(defect, originals):
                item = replace(tracked(defect, self.counting, self.selection.last_news), state="closed")
                self.defects.append(replace(self._unclosed(defect, item), duplicate_of=original))
        # A source with neither severities nor states, as TestRail is, could not show a blocker if it had one.
        is_blind = not self.severities and {each.defect.state for each in self.defects} == {"unknown"}
        return Unclosed(
            defects=_in_order(self.defects),
            later=_in_order(self.later),
            synonyms=self.vocabulary.severities,
            ungraded_is_mild=marks_only_the_severe(self.severities) and not is_blind,
            places=self.vocabulary.places,
        )

    def _unclosed(self, defect: Defect, item: TrackedDefect) -> UnclosedDefect:
        is_bug = self.selection.is_bug(defect) or is_unmarked_and_severe(defect)
        return UnclosedDefect(
            item,
            defect.id,
            defect.status,
            tuple(defect.versions),
            tuple(defect.fix_versions),
            None if is_bug else defect.type or "",
            defect.vanished,
            last_closed=defect.closed,
            alarms=tuple(label for label in alarms_of(defect) if not self.vocabulary.reading("severities", label)),
        )

    def _may_be_a_defect(self, defect: Defect) -> bool:
        if not self.selection.passes(defect, "label"):
            return False
        if self.selection.is_bug(defect) or is_unmarked_and_severe(defect):
            return True
        if defect.taught_bug is False:
            return False
        if any(map(is_bug_label, defect.labels)):
            return True
        is_wish = not WISHES.isdisjoint(map(plain_name, (*defect.severities, *defect.labels)))
        is_labelled_other_work = any(map(is_other_work, defect.labels)) and not severities_of(defect)
        return not (is_wish or is_labelled_other_work or is_other_work(defect.type or ""))

    def _open_original(self, defect: Defect, originals: Mapping[str, str]) -> str | None:
        """It may be a duplicate of a duplicate."""
        name, passed = defect.duplicate_of or "", set()
        while name in originals and name not in self.not_closed and name not in passed:
            passed.add(name)
            name = originals[name]
        # An original that the data lacks may be open. With no version, the duplicate would hold every release up.
        if name not in self.present and (defect.versions or defect.fix_versions):
            return name
        return self.not_closed.get(name)


def list_unclosed(
    defects: Callable[[], Iterable[Defect]], counting: Counting, vocabulary: Vocabulary, vanished: Iterable[Defect]
) -> Unclosed:
    """By itself, where there is nothing else to count."""
    selection = Selection(counting, lambda: map(vocabulary.read, defects()), Notes())
    found = UnclosedList(selection, vocabulary)
    for defect in selection.defects():
        found.add(defect)
    return found.done(vanished)


def coverage_of(
    counting: Counting,
    part: str | None,
    unclosed: Unclosed,
    release: Release | None,
    dates: Mapping[str, date],
    as_of: datetime,
) -> Coverage:
    """Of the whole, or of one part. `release` is the one that it is, or is a component of."""
    versions, components = tuple(counting.affected_version), tuple(counting.component)
    if part is not None:
        splitter = Splitter(counting.model_copy(update={"split_only": []}))
        if counting.split_by == "affected_version":
            versions = (part, *(name for name in unclosed.versions if splitter.part_of(name) == part))
        else:
            components = (part, *(name for name in unclosed.components if splitter.part_of(name) == part))
    return Coverage(
        versions=versions,
        components=components,
        severities=tuple(counting.severity),
        dates=dates,
        is_out=release is not None and release.is_out(as_of.date()),
    )


def _is_resolved_as_duplicate(defect: Defect) -> bool:
    """A link alone does not say so: one that was fixed may have it too."""
    return not defect.resolution or any(
        DUPLICATE.fullmatch(name) or "duplicate" in name.split() for name in outcomes(defect)
    )


def _in_order(defects: list[UnclosedDefect]) -> tuple[UnclosedDefect, ...]:
    return tuple(sorted(defects, key=lambda each: (each.defect.created_at, each.record_id)))
