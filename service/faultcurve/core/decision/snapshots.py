"""What is kept with each verdict, so that a later one can say what has changed."""

import json
from dataclasses import dataclass, replace
from datetime import datetime

from faultcurve.core.backlog.severities import is_severe
from faultcurve.core.data.lengths import days_in_words
from faultcurve.core.decision.answers import Budget, Gate
from faultcurve.core.decision.evidence import Evidence
from faultcurve.core.decision.open_checks import account_for, may_count
from faultcurve.core.decision.open_remarks import account_of_the_severe
from faultcurve.core.decision.run_checks import sort_tests
from faultcurve.core.decision.targets import Targets
from faultcurve.core.forecast.answers import Estimate
from faultcurve.core.forecast.summaries import span
from faultcurve.core.results import Result
from faultcurve.core.standing.account import Entry

# Of each kind. The newest are kept, since it is they that make news.
MOST_KEPT = 500


@dataclass(frozen=True, kw_only=True)
class Obstacle(Result):
    """A defect that counts or may count against a release, or a red test."""

    name: str
    since: datetime
    """When the defect was created, or the test broke."""
    waived: bool = False


@dataclass(frozen=True)
class ExpectedFailures(Result):
    period: str
    """In words, such as "in its first 4 weeks"."""
    failures: Estimate


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    blockers: tuple[Obstacle, ...]
    red_tests: tuple[Obstacle, ...]
    forecast: ExpectedFailures
    budget: Budget | None = None
    counted: str = ""
    """Which defects and tests the targets were about. Lists under other targets cannot be compared."""

    @property
    def obstacles(self) -> tuple[object, ...]:
        return self.blockers, self.red_tests, self.counted


def snapshot_of(evidence: Evidence, targets: Targets, gate: Gate) -> Snapshot:
    return Snapshot(
        blockers=_newest(blockers_of(evidence, targets)),
        red_tests=_newest(red_tests_of(evidence, targets)),
        forecast=_expected(evidence, gate.budget),
        budget=gate.budget and replace(gate.budget, past=[], ahead=[]),
        counted=_counted(targets),
    )


def blockers_of(evidence: Evidence, targets: Targets) -> list[Obstacle]:
    """Those of `max_open` or, without that target, the severe ones."""
    if evidence.defects is None:
        return []
    if targets.max_open is None:
        account = account_of_the_severe(evidence.defects)
    else:
        account, _ = account_for(evidence.defects, targets)
    entries = [*account.counted, *may_count(evidence, account), *account.entries["waived"]]
    return [_obstacle(entry) for entry in entries if targets.max_open is not None or _is_severe(entry)]


def red_tests_of(evidence: Evidence, targets: Targets) -> list[Obstacle]:
    runs = evidence.runs_for(targets)
    tests = [test for group in sort_tests(runs).values() for test in group] if runs else []
    return [Obstacle(name=test.name, since=test.red_since, waived=bool(test.waiver)) for test in tests]


def _counted(targets: Targets) -> str:
    defects = targets.max_open is not None and (targets.open_severity, targets.open_inherited)
    return json.dumps([defects, targets.max_failing_tests is not None and [targets.tests_from]])


def _is_severe(entry: Entry) -> bool:
    return any(map(is_severe, entry.unclosed.defect.severities))


def _obstacle(entry: Entry) -> Obstacle:
    defect = entry.unclosed.defect
    return Obstacle(name=defect.id, since=defect.created_at, waived=bool(entry.waiver))


def _newest(obstacles: list[Obstacle]) -> tuple[Obstacle, ...]:
    return tuple(sorted(obstacles, key=lambda each: (each.since, each.name))[-MOST_KEPT:])


def _expected(evidence: Evidence, budget: Budget | None) -> ExpectedFailures:
    forecast = evidence.forecast
    if budget and budget.stage != "over":
        days = (budget.last_day - budget.first_day).days + 1
        return ExpectedFailures(f"in its first {days_in_words(days)}", budget.total)
    if after := forecast.after_shipping():
        return ExpectedFailures(f"in its first {after.weeks:g} weeks", after.failures)
    horizon = forecast.usual_horizon
    return ExpectedFailures(f"in the next {span(forecast.series, horizon)}", forecast.failures_within(horizon))
