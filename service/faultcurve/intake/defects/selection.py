"""Which defects count, and what the reader of the count should know about those that do not."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from urllib.parse import urlencode

from faultcurve.core.backlog.severities import is_severe
from faultcurve.core.releases.names import numbers_of_releases, parse_version, releases_of_candidates
from faultcurve.intake.defects.bug_markers import WISHES, Evidence, is_bug_label, is_bug_type, is_other_work, plain_name
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.resolutions import NOT_A_FAILURE, PERHAPS_NO_DEFECT
from faultcurve.intake.defects.states import severities_of, state_of
from faultcurve.intake.reading import Notes, quoted

NOT_A_BUG = "not a bug by its type or labels"
OTHER_VERSION, OUTSIDE = "outside the affected_version filter", "outside since and until"
# GitLab gives every record one of these types, so neither says that it is no bug.
NO_MARK = ("", "issue", "incident")
FILTERS = {"affected_version": "versions", "severity": "severities", "component": "components", "label": "labels"}


class Selection:
    """A `Counting` applied to one set of defects, which it reads twice and never holds."""

    def __init__(
        self,
        counting: Counting,
        defects: Callable[[], Iterable[Defect]],
        notes: Notes,
        dated: Collection[str] = (),
        tags: Collection[str] = (),
    ) -> None:
        """`dated` and `tags` may name releases that no defect names yet."""
        self.counting, self.defects, self.notes = counting, defects, notes
        self.bug_types = set(map(plain_name, counting.bug_type))
        self.resolutions = set(map(plain_name, counting.exclude_resolution))
        self.filters = {
            option: {name.casefold() for name in names} for option in FILTERS if (names := getattr(counting, option))
        }
        self.values: dict[str, Counter[str]] = {option: Counter() for option in self.filters}
        self.types, self.labels, self.records = Evidence(is_bug_type), Evidence(is_bug_label), 0
        self.type_names: Counter[str] = Counter()
        self.later = 0
        self.newest: datetime | None = None
        self.last_news: datetime | None = None
        self.versions: set[str] = set()
        self.fix_versions: set[str] = set()
        for defect in defects():
            self.versions.update(defect.versions)
            self.fix_versions.update(defect.fix_versions)
            self.newest = max(self.newest or defect.created, defect.created)
            self.last_news = max(filter(None, (self.last_news, defect.created, defect.updated, defect.closed)))
            for option, seen in self.values.items():
                seen.update(name.casefold() for name in getattr(defect, FILTERS[option]))
            if not defect.pull_request:
                self.records += 1
                self.later += self.is_too_late(defect)
                self.types.add((defect.type,) if defect.type else ())
                self.labels.add(defect.labels)
                if defect.type and defect.taught_bug is None:
                    self.type_names[defect.type] += 1
        self.by_type, self.by_label = self.types.is_firm(self.records), self.labels.is_firm(self.records)
        # A release is best spelt as the defects that were found in it spell it.
        others = [*dated, *sorted(self.fix_versions)]
        known = numbers_of_releases([*self.versions, *others, *tags])
        self.release_of = {
            candidate: release
            for candidate, release in releases_of_candidates(self.versions, others).items()
            if parse_version(candidate).order[1] in known
        }

    def __iter__(self) -> Iterator[Defect]:
        return (defect for defect, reason in self.judged() if not reason)

    def judged(self) -> Iterator[tuple[Defect, str | None]]:
        """Every record, with the reason to leave it out if there is one."""
        doubtful: Counter[str] = Counter()
        reasons: Counter[str] = Counter()
        for defect in map(self._with_releases, self.defects()):
            if reason := self._exclusion_reason(defect):
                self.notes.leave_out(reason, defect.row)
                reasons[reason] += 1
            else:
                doubtful.update([name for name in outcomes(defect) if PERHAPS_NO_DEFECT.fullmatch(name)][:1])
            yield defect, reason
        self._warn_of_bug_rule(reasons[NOT_A_BUG])
        self._warn_of_resolutions(doubtful, reasons)
        self._warn_of_filters()
        if self.later:
            message = f"The answer is about {self.counting.until:%Y-%m-%d}, as until says. The data holds later records"
            self.notes.warn("later_defects", f"{message}, which are left out: {self.later:,}.")

    def may_be_open(self, defect: Defect, reason: str | None) -> bool:
        """A defect from before `since` is still there to be fixed, and one of another version may be due in this."""
        if reason is None:
            return True
        if reason not in (OTHER_VERSION, OUTSIDE) and not self._is_open_all_the_same(defect, reason):
            return False
        others = (option for option in FILTERS if option != "affected_version")
        return not self.is_too_late(defect) and all(self.passes(defect, option) for option in others)

    def is_too_late(self, defect: Defect) -> bool:
        return self.counting.until is not None and defect.created >= self.counting.until

    def passes(self, defect: Defect, option: str) -> bool:
        wanted = self.filters.get(option)
        return not (wanted and wanted.isdisjoint(name.casefold() for name in getattr(defect, FILTERS[option])))

    def _with_releases(self, defect: Defect) -> Defect:
        if self.release_of.keys().isdisjoint(defect.versions):
            return defect
        return replace(defect, releases=tuple(filter(None, map(self.release_of.get, defect.versions))))

    def _is_open_all_the_same(self, defect: Defect, reason: str) -> bool:
        """A reopened duplicate, or a blocker that nobody has marked as a bug yet, still holds a release up."""
        if not defect.status or _closed_in_the_tracker(defect) or state_of(defect, self.counting) != "open":
            return False
        if reason == NOT_A_BUG:
            return is_unmarked_and_severe(defect)
        return reason.startswith("resolved as ") and plain_name(defect.status) not in self.resolutions

    def _exclusion_reason(self, defect: Defect) -> str | None:
        counting = self.counting
        if defect.pull_request:
            return "a pull request"
        if defect.moved:
            return "moved to another project"
        if not self.is_bug(defect):
            return NOT_A_BUG
        for name in outcomes(defect):
            if resolution := self.dismissal(name):
                return f"resolved as {resolution}"
        for option in self.filters:
            if not self.passes(defect, option):
                return f"outside the {option} filter"
        if (counting.since and defect.created < counting.since) or self.is_too_late(defect):
            return OUTSIDE
        return None

    def dismissal(self, outcome: str) -> str | None:
        """Its usual name, if this resolution, status or label says that a record is no failure."""
        if self.resolutions:
            return outcome if outcome in self.resolutions else None
        return usual[1] if (usual := NOT_A_FAILURE.fullmatch(outcome)) else None

    def is_dismissed(self, defect: Defect) -> bool:
        """As a duplicate or no bug, for good. Beside a status that is not closed, a resolution may be an old one."""
        if not any(map(self.dismissal, outcomes(defect))):
            return False
        state = state_of(defect, self.counting)
        if not defect.status:
            return state != "open" or bool(self.dismissal(plain_name(defect.resolution or "")))
        if plain_name(defect.status) in self.resolutions:
            return True
        return state == "closed" or (state == "open" and _closed_in_the_tracker(defect))

    def is_bug(self, defect: Defect) -> bool:
        if defect.taught_bug is not None:
            return defect.taught_bug
        if not self.counting.bugs_only:
            return True
        if self.bug_types:
            return not self.bug_types.isdisjoint(map(plain_name, (defect.type or "", *defect.labels)))
        typed = self.types.marks(defect.type or "")
        if self.by_type and defect.type:
            return typed
        if self.by_type or self.by_label:
            return typed or any(map(self.labels.marks, defect.labels))
        # Bugzilla marks what is not a defect by its severity.
        return WISHES.isdisjoint(map(plain_name, defect.severities))

    def _warn_of_bug_rule(self, left_out: int) -> None:
        if self.bug_types or not self.counting.bugs_only:
            return
        markers = self.types.names + self.labels.names
        marker = quoted(markers.most_common(1)[0][0]) if markers else None
        if 2 * left_out > self.records:
            self.notes.warn(
                "most_left_out",
                f"{left_out:,} of {self.records:,} records were left out, as they are not marked {marker or 'as bugs'}."
                " To count them, set bugs_only=false, or name what marks a bug with bug_type.",
            )
        elif not (self.by_type or self.by_label):
            code, message = "all_rows_counted", "No type or label marks the bugs, so records of every kind count."
            if left_out:
                code = "only_wishes_left_out"
                message = f"No type or label marks the bugs, so all count but {left_out:,} whose severity is a wish."
            if marker:
                message += f" Too few are marked {marker} to make that a rule; to count only those, set bug_type."
            self.notes.warn(code, message)
        self._warn_of_unknown_types()

    def _warn_of_unknown_types(self) -> None:
        unknown = [name for name in self.type_names if not (is_bug_type(name) or is_other_work(name))]
        if unknown and (self.by_type or (len(self.type_names) > 1 and not self.by_label)):
            listed = ", ".join(f"{count:,} {quoted(name)}" for name, count in self.type_names.most_common(20))
            fate = "were left out" if self.by_type else "count"
            self.notes.warn(
                "unknown_types",
                f"Records of a type that is not known, such as {quoted(unknown[0])}, {fate}. The types are {listed}."
                " To choose, set bug_type to each that marks a bug.",
            )

    def _warn_of_resolutions(self, doubtful: Counter[str], reasons: Counter[str]) -> None:
        if self.resolutions:
            return
        excluded = {reason: count for reason, count in reasons.items() if reason.startswith("resolved as ")}
        if 2 * sum(excluded.values()) > self.records:
            self.notes.warn(
                "most_left_out",
                f"{sum(excluded.values()):,} of {self.records:,} records were left out as {' or '.join(excluded)}."
                " To count them, set exclude_resolution=none.",
            )
        if doubtful:
            # The option replaces the usual list, so the advice must repeat what is on it.
            usual = {name for each in self.defects() for name in outcomes(each) if NOT_A_FAILURE.fullmatch(name)}
            names = [*sorted(usual | {"duplicate", "invalid"}), *doubtful]
            self.notes.warn(
                "not_defects_counted",
                f"{doubtful.total():,} of the counted records may be no defects:"
                f" {', '.join(f'{count:,} {name}' for name, count in doubtful.most_common())}. To leave them out, set"
                f" {urlencode({'exclude_resolution': names}, doseq=True)}.",
            )

    def _warn_of_filters(self) -> None:
        for option, seen in self.values.items():
            for wanted in sorted(self.filters[option]):
                within = re.compile(rf"(?<![\w.]){re.escape(wanted)}(?!\w|\.\w)")
                longer = [name for name in seen if name not in self.filters[option] and within.search(name)]
                if longer:
                    count = sum(seen[name] for name in longer)
                    message = (
                        f"It leaves out {count:,} under longer names, such as {quoted(longer[0])}; add any that belong."
                    )
                    self.notes.warn("filter_near_miss", f"The {option} filter has {quoted(wanted)}. {message}")
                elif wanted not in seen:
                    self.notes.warn("filter_unmatched", f"No record has the {option} {quoted(wanted)}. Is it misspelt?")


def _closed_in_the_tracker(defect: Defect) -> bool:
    """Though `closed_status` may not name its status."""
    return defect.is_open is False and not defect.taught_open


def is_unmarked_and_severe(defect: Defect) -> bool:
    unmarked = plain_name(defect.type or "") in NO_MARK and WISHES.isdisjoint(map(plain_name, defect.labels))
    return unmarked and any(map(is_severe, severities_of(defect)))


def outcomes(defect: Defect) -> Iterator[str]:
    return map(plain_name, filter(None, (defect.resolution, defect.status, *defect.labels)))
