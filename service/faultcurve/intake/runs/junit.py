"""JUnit XML, as pytest, Maven Surefire, Gradle and Jest write it."""

import hashlib
import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from faultcurve.core import InvalidInput
from faultcurve.core.data.calendar import in_utc
from faultcurve.intake.reading import quoted

LONGEST_NAME = 300
# No two real runs take this many different durations alike, test for test.
TELLING_DURATIONS = 10


@dataclass
class Report:
    """What happened in one run, which may have written many files."""

    tests: int = 0
    """Those that ran. One that was tried again counts once."""
    skipped: int = 0
    retried: int = 0
    """They failed, and then passed within the run."""
    seconds: float = 0.0
    started: datetime | None = None
    ended: datetime | None = None
    """When its first and its last suite began."""
    unread_time: str | None = None
    failed: set[str] = field(default_factory=set)
    passed: set[str] = field(default_factory=set)
    files: set[bytes] = field(default_factory=set)
    """A digest of each."""
    durations: set[float] = field(default_factory=set)

    def add(self, root: Element) -> None:
        if root.tag not in ("testsuites", "testsuite"):
            raise InvalidInput(
                f"The XML starts with {quoted(root.tag)}, but a JUnit report has testsuites or testsuite."
            )
        for suite in root.iter():
            if suite.tag in ("testsuites", "testsuite"):
                self._add_suite(suite)
        self.passed -= self.failed

    @property
    def is_several_runs(self) -> bool:
        """The same tests again, on other days."""
        days_apart = self.started and self.ended and self.ended - self.started > timedelta(hours=20)
        return bool(days_apart) and self.tests > 1.5 * len(self.failed | self.passed)

    @property
    def digest(self) -> str | None:
        """None where another run could have written the very same files."""
        if not (self.tests and (self.started or len(self.durations) >= TELLING_DURATIONS)):
            return None
        return hashlib.sha256(b"".join(sorted(self.files))).hexdigest()

    def _add_time(self, text: str | None) -> None:
        try:
            if text and (moment := in_utc(datetime.fromisoformat(text))).year > 1970:
                self.started, self.ended = min(moment, self.started or moment), max(moment, self.ended or moment)
        except (ValueError, OverflowError):
            self.unread_time = text

    def _add_suite(self, suite: Element) -> None:
        self._add_time(suite.get("timestamp"))
        # A suite that could not be set up has an error of its own, and no cases.
        if crashed := any(child.tag in ("failure", "error") for child in suite):
            self.tests += 1
        (self.failed if crashed else self.passed).add(f"suite {suite.get('name', '')[:LONGEST_NAME]}")
        tries: dict[str, list[set[str]]] = {}
        for case in suite.iterfind("testcase"):
            marks = {child.tag for child in case}
            if marks.isdisjoint(("failure", "error")) and ("skipped" in marks or case.get("status") == "notrun"):
                self.skipped += 1
                continue
            seconds = _seconds(case.get("time", ""))
            self.seconds += seconds
            self.durations.add(seconds)
            # Jest gives the title as the class too, lets tests share one, and lists no retries.
            if case.get("classname") == case.get("name") and (namesakes := tries.get(_name(suite, case))):
                self.tests += 1
                namesakes[-1] |= marks
            else:
                tries.setdefault(_name(suite, case), []).append(marks)
        self.tests += len(tries)
        # Gradle and pytest list each try as a case of its own. Surefire marks the one case.
        for name, (*earlier, last) in tries.items():
            if last & {"failure", "error"}:
                self.failed.add(name)
            else:
                self.passed.add(name)
                self.retried += not {"failure", "error", "flakyFailure", "flakyError"}.isdisjoint(last.union(*earlier))


def fingerprints(names: Iterable[str]) -> NDArray[np.uint64]:
    """Eight bytes for each name, in order. They are stored, so the way that they are made must stay."""
    return np.frombuffer(b"".join(hashlib.blake2b(name.encode(), digest_size=8).digest() for name in names), "<u8")


def _name(suite: Element, case: Element) -> str:
    group, own = case.get("classname") or suite.get("name", ""), case.get("name", "")
    name = (own if group in (own, "") else f"{group}.{own}").strip()
    return name if len(name) <= LONGEST_NAME else f"{name[:LONGEST_NAME]}…{fingerprints([name])[0]:x}"


def _seconds(text: str) -> float:
    # Some writers group thousands with commas, and some use their locale's decimal comma.
    with suppress(ValueError):
        if math.isfinite(value := float(text.replace(",", "" if "." in text else "."))) and 0 < value < 1e9:
            return value
    return 0.0
