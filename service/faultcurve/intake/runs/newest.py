"""What the newest run shows: which tests are red and since when, and whether it can be relied on."""

from collections.abc import Collection, Iterator, Sequence
from datetime import timedelta

from faultcurve.core import Notice
from faultcurve.core.standing.red_tests import NewestRun, RedTest, State
from faultcurve.intake.reading import quoted
from faultcurve.intake.runs.breaks import RECENT_RUNS, SUITE_BROKEN, Run, missing_shards, mostly_fails
from faultcurve.intake.runs.names import unmarked

# A test that is skipped or deleted while red is asked after for this long, and for the recent runs.
RECENTLY = timedelta(weeks=1)
# A run with less than this share of a recent one's tests is taken to have stopped early.
COMPLETE = 0.9
# A job that keeps crashing is tried again within this time. A red test that left the suite is named for the second.
RETRIES, NAMED_FOR = timedelta(days=1), timedelta(weeks=13)


def newest_run(runs: Sequence[Run], flaky: Collection[str]) -> NewestRun:
    """`runs` are in order of time. `flaky` are the tests whose latest break is one of many."""
    last, red, dropped = runs[-1], [], []
    spells = _red_spells(runs)
    failing = set(map(unmarked, last.failed))
    for name, failures in spells.items():
        state: State = "flaky" if name in flaky and len(failures) < RECENT_RUNS else "red"
        if failures[-1] is not last:
            # One that has gained or lost a namesake is in the list under its new name.
            if unmarked(name) in failing or (absent := last.at - failures[-1].at) > NAMED_FOR:
                continue
            if absent > RECENTLY and failures[-1] not in _recent(runs):
                dropped.append(name)
                continue
            state = "not_run"
        red.append(RedTest(name=name, state=state, red_since=failures[0].at, runs=len(failures)))
    return NewestRun(
        name=last.name,
        at=last.at,
        tests=last.tests,
        red=tuple(sorted(red, key=lambda test: (test.red_since, test.name))),
        dropped=tuple(sorted(dropped)),
        faults=tuple(_faults(runs)),
        is_broken=mostly_fails(last),
    )


def _recent(runs: Sequence[Run]) -> list[Run]:
    """Before the newest: the last few in which tests ran, and all of its last day."""
    earlier = [run for run in runs[:-1] if run.tests]
    return [*earlier[-RECENT_RUNS:], *(run for run in earlier if runs[-1].at - run.at <= RETRIES)]


def _red_spells(runs: Sequence[Run]) -> dict[str, list[Run]]:
    """Each test that has not passed since it failed, with the runs that it has failed in."""
    spells: dict[str, list[Run]] = {}
    for run in runs:
        for name in run.mended:
            spells.pop(name, None)
        for name in set(run.failed):
            spells.setdefault(name, []).append(run)
    return spells


def _faults(runs: Sequence[Run]) -> Iterator[Notice]:
    last, name = runs[-1], quoted(runs[-1].name)
    usual = max((run.tests for run in _recent(runs)), default=0)
    if not last.tests:
        yield Notice(SUITE_BROKEN, f"No test ran in the newest run, {name}. Send one in which they do.")
    elif mostly_fails(last):
        message = f"{len(last.failed):,} of {last.tests:,} tests fail in run {name}, so the run itself may be broken."
        yield Notice(SUITE_BROKEN, f"{message} Mend that, and send a new one.")
    elif shards := list(missing_shards(runs)):
        yield from (Notice(each.code, each.message) for each in shards)
    elif last.tests < COMPLETE * usual:
        message = f"Run {name} has {last.tests:,} tests, and a recent one had {usual:,}. Send a whole run."
        yield Notice("run_incomplete", f"{message} If the suite has shrunk, this ends after a day and three runs.")
