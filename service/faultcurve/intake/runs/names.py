"""The names that tests are followed by from run to run. They are stored, so the way that they are made must stay.

A test goes by its class and title. Only where a run has namesakes is a mark added: `test.loads ⟨basket⟩`.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from faultcurve.intake.runs.cases import LONGEST_NAME, Case, Suite

MARK, TELLING_TESTS = " ⟨", 5
ROW_ORDER = ("failed", "passed", "skipped")


def named_cases(suites: Sequence[Suite]) -> Iterator[tuple[str, Case]]:
    """One test on several platforms has one name."""
    platforms = _platforms(suites)
    namesakes: dict[str, dict[tuple[str, int], list[Case]]] = defaultdict(lambda: defaultdict(list))
    for position, suite in enumerate(suites):
        for case in suite.cases:
            namesakes[shortened(case.name)][platforms.get(case.place, case.place), position].append(case)
    for name, groups in namesakes.items():
        by_place = len({place for place, _ in groups}) > 1
        numbered = {place for (place, _), cases in groups.items() if len(cases) > 1}
        for (place, _), cases in groups.items():
            # Data rows come in no fixed order, so all that can be followed is how many of them fail.
            for number, case in enumerate(sorted(cases, key=lambda each: ROW_ORDER.index(each.outcome)), 1):
                marks = [shortened(place) or "top level"] if by_place else []
                if place in numbered:
                    marks.append(str(number))
                yield (f"{name}{MARK}{', '.join(marks)}⟩" if marks else name), case


def _platforms(suites: Sequence[Suite]) -> dict[str, str]:
    """Suites that hold the very same tests, and more than a few, are one suite on several platforms."""
    tests = defaultdict(set)
    for case in (case for suite in suites for case in suite.cases):
        tests[case.place].add(case.name)
    first: dict[frozenset[str], str] = {}
    large = sorted(place for place in tests if len(tests[place]) >= TELLING_TESTS)
    return {place: first.setdefault(frozenset(tests[place]), place) for place in large}


def unmarked(name: str) -> str:
    return name.partition(MARK)[0]


def all_namesakes(name: str) -> str:
    """The name under which a run says that none of them failed."""
    return f"{unmarked(name)}{MARK}⟩"


def other_spelling(name: str) -> str:
    """What shows that a test has passed, if it has gained or lost namesakes since it failed."""
    return unmarked(name) if MARK in name else all_namesakes(name)


def shortened(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[:LONGEST_NAME]}…{fingerprints([name])[0]:x}"


def fingerprints(names: Iterable[str]) -> NDArray[np.uint64]:
    """Eight bytes for each name, in order."""
    return np.frombuffer(b"".join(hashlib.blake2b(name.encode(), digest_size=8).digest() for name in names), "<u8")


def are_among(names: Sequence[str], stored: bytes) -> NDArray[np.bool_]:
    return np.isin(fingerprints(names), np.frombuffer(stored, "<u8"))
