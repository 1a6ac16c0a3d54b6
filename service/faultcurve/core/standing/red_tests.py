"""The tests that are red as of a suite's newest run, and waivers for them."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from faultcurve.core.results import Notice, Result

State = Literal["red", "flaky", "not_run"]


@dataclass(frozen=True, kw_only=True)
class RedTest(Result):
    name: str
    state: State
    """A `flaky` one keeps breaking and passing again. One that is `not_run` was red lately, and has not run since."""
    red_since: datetime
    runs: int
    """Those that it has failed in since then."""


@dataclass(frozen=True, kw_only=True)
class NewestRun:
    name: str
    at: datetime
    tests: int
    red: tuple[RedTest, ...] = ()
    """The longest red first."""
    dropped: tuple[str, ...] = ()
    """They were red when they last ran, which is too long ago for them to count."""
    faults: tuple[Notice, ...] = ()
    """Why it may not show all the red tests."""
    is_broken: bool = False
    """So few tests pass that the fault is probably not theirs."""


@dataclass(frozen=True, kw_only=True)
class RedTestWaiver(Result):
    """It ends when the test passes. One for a flaky test goes on, until the test stays red."""

    test: str
    reason: str
    given_by: str | None = None
    expires: date | None = None
    """The last day on which it holds, in UTC."""
    flaky: bool
    as_of: datetime
    """The time of the newest run when it was given."""

    def why_ended(self, test: RedTest | None, today: date) -> str | None:
        """`test` is None where it is not red now."""
        if self.expires and self.expires < today:
            return f"it expired on {self.expires}"
        if self.flaky:
            return "it is red, and not flaky any more" if test and test.state == "red" else None
        return None if test and test.red_since <= self.as_of else "it has not been red all the time since"
