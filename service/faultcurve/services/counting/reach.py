"""Which datasets a count has changed the verdict of, or may have. The others need not be judged again."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from faultcurve.core import Backlog, DefectEvidence, Targets
from faultcurve.core.backlog.backlog import Team
from faultcurve.core.backlog.closing import pooled
from faultcurve.core.decision.budget_checks import MOST_DAYS
from faultcurve.core.decision.open_checks import account_for
from faultcurve.core.decision.open_remarks import account_of_the_severe
from faultcurve.core.doubts import doubts_among
from faultcurve.core.releases.history import ReleaseHistory
from faultcurve.core.standing.rules import Rules
from faultcurve.core.standing.unclosed import Coverage, Unclosed, UnclosedDefect
from faultcurve.core.standing.versions import place
from faultcurve.intake.defects.unclosed import coverage_of
from faultcurve.services.defects.reading import counting_of
from faultcurve.services.gate.targets import targets_of
from faultcurve.store.releases import ship_days_of
from faultcurve.store.tables import Dataset, Origin

NO_TEAM = Team((), pooled([]), 0, 0)


@dataclass(frozen=True)
class SharedEvidence:
    """What the gate of each part rests on, besides its own data."""

    unclosed: Unclosed
    history: ReleaseHistory | None
    dates: dict[str, date]
    rest: tuple[object, ...]
    """A change to this reaches every part."""

    @classmethod
    def of(cls, whole: Origin) -> "SharedEvidence":
        unclosed, history, basis = whole.unclosed or Unclosed(), whole.history, whole.backlog_basis
        rest = (
            replace(unclosed, defects=()),
            unclosed.severities,
            basis and (basis.severities, basis.caveats, basis.in_previews),
            history and history.start,
            doubts_among(whole.warnings),
            # The day says which releases are out.
            whole.as_of and whole.as_of.date(),
        )
        return cls(unclosed, history, ship_days_of(whole), rest)


class Reach:
    def __init__(self, whole: Origin, before: SharedEvidence, after: SharedEvidence) -> None:
        self.whole, self.before, self.after = whole, before, after

    @cached_property
    def is_everyone(self) -> bool:
        """Even those whose targets have just ceased to hold."""
        return self.before.rest != self.after.rest

    def includes(self, dataset: Dataset) -> bool:
        """Apart from changes to its own defects and its own release."""
        if self.is_everyone:
            return True
        if (targets := targets_of(dataset)) is None:
            return False
        origin = dataset.origin
        if self._history_changed and not self._is_beyond_the_reports(origin):
            return True
        if not (self._changed_defects or self._changed_dates):
            return False
        coverage = self._coverage(origin)
        return self._is_reordered(coverage) or self._has_a_changed_defect(coverage, targets.as_targets())

    @cached_property
    def _history_changed(self) -> bool:
        return self.before.history != self.after.history

    def _is_beyond_the_reports(self, origin: Origin) -> bool:
        """Once its longest budget is over, a release goes only by its own reports and those with no version."""
        before, after, release = self.before.history, self.after.history, origin.release
        if not (release and release.ship_date):
            return True
        budget_end = release.ship_date + timedelta(MOST_DAYS + 1)
        if not (before and after) or release.planned or budget_end >= min(before.end, after.end).date():
            return False
        unversioned = before.unversioned.items() ^ after.unversioned.items()
        own = (place(name, release.name or "", {}) == "in" for name in self._changed_reports)
        return not (any(own) or any(day < budget_end for day, _ in unversioned))

    @cached_property
    def _changed_reports(self) -> list[str]:
        before, after = (each.history.reports if each.history else {} for each in (self.before, self.after))
        return [name for name in {*before, *after} if before.get(name) != after.get(name)]

    @cached_property
    def _changed_dates(self) -> set[str]:
        return {name for name, _ in self.before.dates.items() ^ self.after.dates.items()}

    def _is_reordered(self, coverage: Coverage) -> bool:
        """Dates order the versions that their numbers do not."""
        return not self._changed_dates.isdisjoint(coverage.versions) or any(
            place(name, own, self.before.dates) != place(name, own, self.after.dates)
            for name in self._changed_dates
            for own in coverage.versions
        )

    @cached_property
    def _changed_defects(self) -> tuple[UnclosedDefect, ...]:
        """As they were and as they are. Most are the same objects, which need no comparing."""
        before, after = ({id(each): each for each in own.unclosed.defects} for own in (self.before, self.after))
        return tuple({before[key] for key in before.keys() - after} ^ {after[key] for key in after.keys() - before})

    @cached_property
    def _ever_unclosed(self) -> Unclosed:
        """For the names of their versions and components, so one defect stands for all with its traits."""
        examples = (group[0] for group in self.after.unclosed.by_traits.values())
        return Unclosed(defects=(*examples, *self._changed_defects), later=self.after.unclosed.later)

    def _coverage(self, origin: Origin) -> Coverage:
        assert self.whole.as_of
        counting = counting_of(self.whole)
        return coverage_of(counting, origin.value, self._ever_unclosed, None, self.after.dates, self.whole.as_of)

    def _has_a_changed_defect(self, coverage: Coverage, targets: Targets) -> bool:
        """One that is its own, or that the judge would name although it is not."""
        changed, basis = self._only_the_changed, self.whole.backlog_basis
        rules = Rules(changed, coverage, (), with_inherited=False)
        if not (basis and coverage.versions) or any(rules.place(name) == "in" for name in changed.versions):
            return bool(changed.defects)
        empty = Backlog(
            as_of=basis.as_of, cohorts=(), team=NO_TEAM, severities=(*basis.severities, *self.after.unclosed.severities)
        )
        evidence = DefectEvidence(backlog=empty, unclosed=changed, coverage=coverage)
        accounts = [account_of_the_severe(evidence)]
        accounts += [] if targets.max_open is None else [account_for(evidence, targets)[0]]
        return any(entries for account in accounts for entries in account.entries.values())

    @cached_property
    def _only_the_changed(self) -> Unclosed:
        return replace(self.after.unclosed, defects=self._changed_defects, later=())
