"""What the gate answers."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from faultcurve.core.assessment.trend import Trend
from faultcurve.core.backlog.defects import TrackedDefect
from faultcurve.core.backlog.shifts import Shift
from faultcurve.core.data.series import Scope
from faultcurve.core.doubts import Doubt
from faultcurve.core.forecast.answers import Estimate
from faultcurve.core.results import Notice, Result
from faultcurve.core.standing.account import Standings
from faultcurve.core.standing.red_tests import RedTest, RedTestWaiver

Decision = Literal["pass", "fail", "undecided"]


@dataclass(frozen=True)
class OpenDefects(Result):
    """Those that `max_open` counts or, without that target, the severe ones."""

    as_of: datetime
    severities: list[str]
    """Empty where `max_open` counts all, or where the data has no severe one."""
    known_open: int
    state_unknown: int
    defects: list[TrackedDefect]
    """The first twenty that are open: the severe ones before the others, and within each the oldest."""


@dataclass(frozen=True)
class BudgetPoint(Result):
    """What is left of a budget when a day begins. Below 0, it is overspent."""

    date: date
    left: float | None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True, kw_only=True)
class Budget(Result):
    """A release's budget of failures, as it burns down."""

    limit: int
    stage: Literal["ahead", "under_way", "over"]
    first_day: date
    last_day: date
    spent: int
    unconfirmed: int = 0
    """The failures since a day on which it may have shipped, such as a plan that passed without news."""
    total: Estimate
    """Those spent and the failures still to come in the period, with the 90% interval."""
    probably_lost: bool
    """It is more likely to be overspent than kept, with the unconfirmed failures."""
    summary: str
    past: list[BudgetPoint]
    ahead: list[BudgetPoint]
    """The forecast, with its 90% interval."""


@dataclass(frozen=True, kw_only=True)
class ListedTest(RedTest):
    waiver: RedTestWaiver | None = None


@dataclass(frozen=True, kw_only=True)
class RedTests(Result):
    """The newest run, as `max_failing_tests` sees it."""

    dataset: str
    run: str
    at: datetime
    tests: int
    red: int
    """These count. They and the next two leave out the waived."""
    flaky: int
    not_run: int
    waived: int
    summary: str
    items: list[ListedTest]
    """The first hundred of each of the four, the longest red first."""


@dataclass(frozen=True, kw_only=True)
class WayToPass(Result):
    """The nearest way to a pass."""

    steps: list[str]
    """All of it, in words."""
    close: int = 0
    """So many of the open defects must be closed."""
    date_50: date | None = None
    """The targets are as likely to be met by then as not, at the present pace."""
    date_90: date | None = None
    """Nine times in ten by then. Either is null if it is over two years away, or the data gives no date."""
    shifts: list[Shift] = field(default_factory=list)


@dataclass(frozen=True)
class GateCheck(Result):
    target: str
    value: float
    probability: float | None
    """That the target is met; null if the data cannot say."""
    decision: Decision
    reason: str
    meaning: str = ""
    """The target in words, with its period and unit."""
    outcome: str = ""
    """How it stands, in words for people."""
    final: bool = False
    """No later data can change it: a budget is spent, or its period is over."""

    def __str__(self) -> str:
        return f"The target is {self.meaning}. {self.outcome}"


@dataclass(frozen=True)
class Findings:
    """How the evidence stands against some targets, before anything is decided."""

    checks: list[GateCheck]
    warnings: list[Doubt | Notice]
    remarks: list[Notice] = field(default_factory=list)


@dataclass(frozen=True)
class Verdict(Result):
    """A decision with its reasons."""

    decision: Decision
    reasons: list[str]
    in_words: list[str]
    """The same for people, with no name of a field and no link."""
    doubts: list[Doubt]
    """Those of the reasons that keep a target from passing."""
    remarks: list[Notice]
    """Those that decide nothing, but that whoever ships should know."""

    @classmethod
    def of(cls, gate: "Gate") -> "Verdict":
        return cls(gate.decision, gate.reasons, gate.in_words, gate.doubts, gate.remarks)


@dataclass(frozen=True, kw_only=True)
class Gate(Result):
    """pass: every target is met with the confidence asked. fail: one is missed with it. Otherwise undecided."""

    decision: Decision
    confidence: float
    model: str | None
    scope: Scope = "test"
    as_of: datetime | None = None
    """Where the data ends, if it has a calendar. The decision is about that day."""
    basis: str | None = None
    """Around a ship day: the earlier releases that it rests on, in words."""
    reasons: list[str]
    in_words: list[str] = field(default_factory=list)
    """The same for people, with no name of a field and no link."""
    doubts: list[Doubt] = field(default_factory=list)
    """Those of the reasons that keep a target from passing."""
    remarks: list[Notice] = field(default_factory=list)
    """Those that decide nothing, but that whoever ships should know."""
    checks: list[GateCheck]
    """Each target against the data as it stands. A doubt may still keep one that is met from passing."""
    trend: Trend
    warnings: list[Notice]
    open_defects: OpenDefects | None = None
    """Null where the data has no defect records."""
    standings: Standings | None = None
    """Where each open defect stands. Only with `max_open`."""
    budget: Budget | None = None
    """Only with `failure_budget`."""
    red_tests: RedTests | None = None
    """Only with `max_failing_tests`."""
    far_from_shipping: bool = False
    """Its ship day is over two weeks off, so a pass means that it is on track so far."""
    way_to_pass: WayToPass | None = None
    """Null for a pass."""
    stored_verdict: Verdict | None = None
    """Under the stored targets, where the question set those aside."""
