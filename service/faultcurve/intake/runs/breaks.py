"""From runs in order to failures. A test *breaks* when it fails and was not failing already."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, Protocol

import numpy as np
from pydantic import Field

from faultcurve.core import Notice, Series
from faultcurve.core.doubts import EVERY_TARGET, Doubt
from faultcurve.intake.fields import Input
from faultcurve.intake.reading import quoted, some_of
from faultcurve.intake.runs.names import are_among, other_spelling, unmarked

FLAKY_BREAKS, SUITE_BROKEN, SHARDS_MISSING = 3, "suite_broken", "shards_missing"
# After this many runs with fewer shards or tests, that is the new number.
RECENT_RUNS = 3
UNITS = {"tests": "test", "seconds": "test second", "runs": "run"}


class RunCounting(Input):
    """How runs become a series. What is left out stays as it is for the dataset."""

    effort: Literal["tests", "seconds", "runs"] | None = None
    """What time is measured in: the tests that ran (at first), their duration, or the runs."""
    flaky_window: int | None = Field(None, ge=0, le=100_000)
    """Three or more breaks of a test, each within this many runs of the last, are one failure. 30 at first."""
    mass_break: int | None = Field(None, ge=2, le=10**9)
    """This many breaks in one run are one failure. At first it is a fifth of the tests, but from 10 to 50."""

    def is_mass_break(self, run: "Run") -> bool:
        """A test breaks once, though it ran and failed on each platform."""
        broken = set(run.broken)
        if self.mass_break:
            return len(broken) >= self.mass_break
        share = sum(test in broken for test in run.failed) / max(run.tests, 1)
        return len(broken) >= 50 or (len(broken) >= 10 and share >= 0.2) or (len(broken) > 3 and share == 1)


class Run(Protocol):
    name: str
    at: datetime
    tests: int
    seconds: float
    retried: int
    failed: list[str]
    broken: list[str]
    mended: list[str]
    shards: list[str]


@dataclass(frozen=True)
class Tally:
    failures: list[int]
    """For each run."""
    series: Series | None
    """None if no test ran."""
    warnings: list[Notice]
    flaky: set[str]
    """The tests whose latest break is one of many."""


def changes(red: set[str], failed: set[str], passed: bytes) -> tuple[list[str], list[str]]:
    """The tests that broke in a run, and those that it mended. Being skipped or absent mends nothing."""
    # A test that gains or loses a namesake changes its name, and is the same test.
    red_names, failed_names = set(map(unmarked, red)), set(map(unmarked, failed))
    broken = [test for test in failed - red if unmarked(test) not in red and test not in red_names]
    others = sorted(red - failed)
    passes = are_among(others, passed) | are_among(list(map(other_spelling, others)), passed)
    return sorted(broken), [test for test, has in zip(others, passes, strict=True) if has or test in failed_names]


def tally(runs: Sequence[Run], counting: RunCounting) -> Tally:
    mass = list(map(counting.is_mass_break, runs))
    breaks: dict[str, list[int]] = defaultdict(list)
    for position, run in enumerate(runs):
        for test in () if mass[position] else run.broken:
            breaks[test].append(position)
    failures, flaky = np.array(mass, dtype=int), defaultdict[str, int](int)
    flaky_now = set()
    window = 30 if counting.flaky_window is None else counting.flaky_window
    for test, positions in breaks.items():
        for spell in np.split(positions, np.flatnonzero(np.diff(positions) > window) + 1):
            if len(spell) >= FLAKY_BREAKS:
                flaky[test] += len(spell) - 1
            failures[spell[:1] if len(spell) >= FLAKY_BREAKS else spell] += 1
        if len(spell) >= FLAKY_BREAKS:
            flaky_now.add(test)
    warnings = _warnings(runs, [run for run, whole in zip(runs, mass, strict=True) if whole], flaky)
    return Tally(failures.tolist(), _series(runs, failures, counting.effort or "tests"), list(warnings), flaky_now)


def mostly_fails(run: Run) -> bool:
    return 2 * len(run.failed) > run.tests


def missing_shards(runs: Sequence[Run]) -> Iterator[Doubt]:
    usual = max((len(run.shards) for run in runs[-1 - RECENT_RUNS : -1]), default=0)
    if runs and 0 < len(runs[-1].shards) < usual:
        message = f"Run {quoted(runs[-1].name)} has {len(runs[-1].shards)} shards, and a recent one had {usual}."
        yield Doubt(SHARDS_MISSING, f"{message} Send the others, or the whole run without shard.", EVERY_TARGET)


def _series(runs: Sequence[Run], failures: np.ndarray, effort: str) -> Series | None:
    if not (worked := [run for run in runs if run.tests]):
        return None
    tests, seconds = np.array([(run.tests, run.seconds) for run in worked]).T
    # Reports round to milliseconds, and an interval must have a length.
    lengths = {"tests": tests, "seconds": np.maximum(seconds, 1e-3), "runs": np.ones(len(worked))}[effort]
    counts, covariates = failures[[run.tests > 0 for run in runs]], {"tests": tests, "seconds": seconds}
    return Series.from_counts(counts, time=lengths.cumsum(), time_unit=UNITS[effort], covariates=covariates)


def _warnings(runs: Sequence[Run], mass: list[Run], flaky: dict[str, int]) -> Iterator[Notice]:
    last = next((run for run in reversed(runs) if run.tests), None)
    if last and (last in mass or mostly_fails(last)):
        message = f"{len(last.failed):,} of {last.tests:,} tests fail in the newest run, {quoted(last.name)}."
        yield Doubt(
            SUITE_BROKEN, f"{message} Until they are mended, the runs say little about new faults.", EVERY_TARGET
        )
    elif last and last is not runs[-1]:
        yield Doubt(
            SUITE_BROKEN, f"No test ran in the newest run, {quoted(runs[-1].name)}, so it shows nothing.", EVERY_TARGET
        )
    yield from missing_shards(runs)
    if flaky:
        worst = sorted(flaky, key=lambda test: -flaky[test])
        yield Notice(
            "flaky_tests",
            f"Tests that keep breaking count once, which leaves out {sum(flaky.values()):,} breaks of {some_of(worst)}."
            " To count them all, set flaky_window=0.",
        )
    if mass:
        yield Notice(
            "mass_break",
            f"So many tests broke at once in run {some_of([run.name for run in reversed(mass)])} that each such run"
            f" is one failure, in place of {sum(len(run.broken) for run in mass):,}. To count all, raise mass_break.",
        )
    if retried := sum(run.retried for run in runs):
        yield Notice(
            "passed_on_retry", f"Tests that failed and then passed within a run do not count: {retried:,} so far."
        )
    if idle := [run.name for run in runs if not run.tests]:
        yield Notice("no_tests_ran", f"No test ran in run {some_of(idle)}, which adds no time.")
