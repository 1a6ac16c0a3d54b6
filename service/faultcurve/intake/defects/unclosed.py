"""Gathering the records that are not known to be closed. One is passed over only if it is plainly no defect."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from operator import attrgetter

from faultcurve.core import TrackedDefect
from faultcurve.core.releases.dates import Release
from faultcurve.core.standing.grades import marks_only_the_severe
from faultcurve.core.standing.unclosed import Coverage, Unclosed, UnclosedDefect
from faultcurve.intake.defects.bug_markers import WISHES, is_bug_label, is_other_work, plain_name
from faultcurve.intake.defects.census import Census
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.resolutions import DUPLICATE, outcomes
from faultcurve.intake.defects.selection import Habits, Selection, is_unmarked_and_severe
from faultcurve.intake.defects.split import Splitter
from faultcurve.intake.defects.states import alarms_of, severities_of, state_of, tracked
from faultcurve.intake.defects.vocabulary import Vocabulary

AGE = attrgetter("defect.created_at", "record_id")


class UnclosedRules:
    def __init__(self, selection: Selection, vocabulary: Vocabulary) -> None:
        self.selection, self.counting, self.vocabulary = selection, selection.counting, vocabulary

    def among(self, records: Sequence[Defect]) -> list[UnclosedDefect]:
        """They must include all that any of them is a duplicate of."""
        present: set[str] = set()
        not_closed: dict[str, str] = {}
        found, duplicates = [], []
        for record in records:
            present.update((record.id, record.key or record.id))
            if record.pull_request or record.moved:
                continue
            too_late, state = self.selection.is_too_late(record), state_of(record, self.counting)
            until = None if too_late else self.counting.until
            if state == "closed" and not (until or record.duplicate_of):
                continue
            defect = tracked(record, until, state, self.selection.habits.changed_later)
            if defect.state != "closed" and not self.selection.is_dismissed(record):
                not_closed |= dict.fromkeys((record.id, defect.id), defect.id)
                if self._may_be_a_defect(record):
                    found.append(self._unclosed(record, defect))
            elif record.duplicate_of and not too_late and _is_resolved_as_duplicate(record):
                duplicates.append(record)
        originals = {name: each.duplicate_of or "" for each in duplicates for name in (each.id, each.key or each.id)}
        for record in filter(self._may_be_a_defect, duplicates):
            name = _original(record, originals, not_closed)
            # An original that the data lacks may be open. With no version, the duplicate would hold every release up.
            is_missing = name not in present and (record.versions or record.fix_versions)
            if original := name if is_missing else not_closed.get(name):
                defect = replace(self.selection.tracked(record), state="closed")
                found.append(replace(self._unclosed(record, defect), duplicate_of=original))
        return found

    def listed(
        self, defects: Iterable[UnclosedDefect], severities: Collection[str], kept: Sequence[UnclosedDefect] = ()
    ) -> Unclosed:
        """`severities` are those of all the records. `kept` are from an earlier list, and in its order."""
        in_order, until = _merged(kept, defects), self.counting.until
        cut = bisect_left(in_order, until, key=lambda each: each.defect.created_at) if until else len(in_order)
        # A source with neither severities nor states, as TestRail is, could not show a blocker if it had one.
        is_blind = not severities and {each.defect.state for each in in_order[:cut]} == {"unknown"}
        return Unclosed(
            defects=tuple(in_order[:cut]),
            later=tuple(in_order[cut:]),
            synonyms=self.vocabulary.severities,
            ungraded_is_mild=marks_only_the_severe(severities) and not is_blind,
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


def list_unclosed(records: Iterable[Defect], counting: Counting, vocabulary: Vocabulary) -> Unclosed:
    """By itself, where there is nothing else to count. The records include the vanished."""
    defects = list(map(vocabulary.read, records))
    census = Census.of((each for each in defects if not each.vanished), counting)
    rules = UnclosedRules(Selection(counting, Habits.of(census, {})), vocabulary)
    severities = {name for each in defects if not (each.pull_request or each.moved) for name in severities_of(each)}
    return rules.listed(rules.among(defects), severities)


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


def _merged(kept: Sequence[UnclosedDefect], others: Iterable[UnclosedDefect]) -> list[UnclosedDefect]:
    """The oldest first. It compares few of the `kept`, which may be many."""
    in_order: list[UnclosedDefect] = []
    start = 0
    for each in sorted(others, key=AGE):
        end = bisect_left(kept, AGE(each), start, key=AGE)
        in_order += *kept[start:end], each
        start = end
    return [*in_order, *kept[start:]]


def _is_resolved_as_duplicate(defect: Defect) -> bool:
    """A link alone does not say so: one that was fixed may have it too."""
    return not defect.resolution or any(
        DUPLICATE.fullmatch(name) or "duplicate" in name.split() for name in outcomes(defect)
    )


def _original(defect: Defect, originals: Mapping[str, str], not_closed: Collection[str]) -> str:
    """It may be a duplicate of a duplicate."""
    name, passed = defect.duplicate_of or "", set()
    while name in originals and name not in not_closed and name not in passed:
        passed.add(name)
        name = originals[name]
    return name
