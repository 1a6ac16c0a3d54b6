"""Judging the target that is about the red tests of the newest run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from faultcurve.core.backlog.words import some_of
from faultcurve.core.decision.answers import Decision, Findings, ListedTest, RedTests
from faultcurve.core.decision.chances import check_count
from faultcurve.core.decision.evidence import Evidence, RunEvidence
from faultcurve.core.decision.targets import UNUSABLE, Targets
from faultcurve.core.doubts import TEST_TARGETS, Doubt
from faultcurve.core.results import Notice
from faultcurve.core.standing.waivers import waived_in_words

TARGET, LISTED = "max_failing_tests", 100
FLAKY, NOT_RUN = "flaky_tests_red", "red_tests_not_run"
GROUPS = {"red": "red", "flaky": "flaky and red", "not_run": "red when last run", "waived": "waived"}


@dataclass(frozen=True)
class RunFindings:
    findings: Findings
    red_tests: RedTests | None = None


def examine_runs(evidence: Evidence, targets: Targets) -> RunFindings:
    if (most := targets.max_failing_tests) is None:
        return RunFindings(Findings([], []))
    meaning = f"at most {tests(most, 'red')}" if most else "no red test"
    if (runs := evidence.runs_for(targets)) is None:
        whose = f"Dataset {targets.tests_from!r}, which tests_from names," if targets.tests_from else "This data"
        message = f"{whose} has no test runs. Send some, or name a dataset that has them in tests_from."
        check = check_count(TARGET, most, "undecided", meaning, "There is no test run to go by.")
        return RunFindings(Findings([check], [Doubt(UNUSABLE, message, TEST_TARGETS)]))

    newest, groups = runs.newest, sort_tests(runs)
    red, unsure = groups["red"], list(_unsure(groups))
    may_decide = len(red) + len(groups["flaky"]) + len(groups["not_run"]) > most
    notices = [*_too_old(runs), *newest.faults, *(unsure if may_decide else ())]
    doubts = [Doubt(each.code, each.message, TEST_TARGETS) for each in notices]
    missed = len(red) > most and not newest.is_broken
    decision: Decision = "fail" if missed else "undecided" if doubts else "pass"
    where = f"in run {newest.name} of {runs.dataset}, on {newest.at:%Y-%m-%d}"
    outcome = f"{tests(len(red))} {_is(red)} red {where}: {named(red)}." if red else f"None counts as red {where}."
    check = check_count(TARGET, most, decision, f"{meaning} in the newest run of {runs.dataset}", outcome)
    remarks = [*(() if may_decide else unsure), *_waived(groups["waived"])]
    if newest.dropped:
        message = f"{tests(len(newest.dropped))} left the runs while red, over a week ago: {some_of(newest.dropped)}."
        remarks.append(Notice("red_tests_dropped", message))
    return RunFindings(Findings([check], list(doubts), remarks), _listed(runs, groups))


def sort_tests(runs: RunEvidence) -> dict[str, list[ListedTest]]:
    """By state, with the waived by themselves."""
    groups: dict[str, list[ListedTest]] = {name: [] for name in GROUPS}
    waivers = defaultdict(list)
    for each in runs.waivers:
        waivers[each.test].append(each)
    for test in runs.newest.red:
        waiver = next((each for each in waivers[test.name] if not each.why_ended(test, runs.now.date())), None)
        groups["waived" if waiver else test.state].append(ListedTest(**vars(test), waiver=waiver))
    return groups


def tests(count: int, adjective: str = "") -> str:
    return " ".join(filter(None, (f"{count:,}", adjective, "test" if count == 1 else "tests")))


def named(listed: Sequence[ListedTest]) -> str:
    return some_of([each.name for each in listed])


def _is(listed: Sequence[ListedTest]) -> str:
    return "is" if len(listed) == 1 else "are"


def _too_old(runs: RunEvidence) -> Iterator[Notice]:
    if runs.now >= runs.newest.at + runs.overdue_after:
        message = f"No test of {runs.dataset} has run since {runs.newest.at:%Y-%m-%d}. Send a newer run."
        yield Notice("run_overdue", f"{message} The limit is {runs.overdue_after / timedelta(1):g} days.")


def _unsure(groups: dict[str, list[ListedTest]]) -> Iterator[Notice]:
    if flaky := groups["flaky"]:
        message = f"{tests(len(flaky), 'flaky')} {_is(flaky)} red, which may be chance or a fault: {named(flaky)}."
        yield Notice(FLAKY, f"{message} Run the suite again, or waive {'it' if len(flaky) == 1 else 'them'}.")
    if missing := groups["not_run"]:
        message = f"The newest run skips or lacks {tests(len(missing))} that had been red: {named(missing)}."
        yield Notice(NOT_RUN, f"{message} Run or waive {'it' if len(missing) == 1 else 'them'}.")


def _waived(waived: Sequence[ListedTest]) -> Iterator[Notice]:
    groups = defaultdict(list)
    for each in waived:
        if each.waiver:
            groups[each.waiver.given_by, each.waiver.reason, each.waiver.expires].append(each)
    for (who, reason, expires), own in groups.items():
        yield Notice("waived_tests", waived_in_words(who, named(own), expires, reason))


def _listed(runs: RunEvidence, groups: dict[str, list[ListedTest]]) -> RedTests:
    newest, sums = runs.newest, {name: len(own) for name, own in groups.items()}
    parts = ", ".join(f"{count:,} {GROUPS[name]}" for name, count in sums.items() if count) or "none red"
    return RedTests(
        dataset=runs.dataset,
        run=newest.name,
        at=newest.at,
        tests=newest.tests,
        **sums,
        summary=f"Run {newest.name} of {runs.dataset} had {tests(newest.tests)}: {parts}.",
        items=[each for own in groups.values() for each in own[:LISTED]],
    )
