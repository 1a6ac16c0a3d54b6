"""Judging a release's budget of failures: those that have come since its ship day, and a forecast of the rest."""

import math
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.data.lengths import days_in_words, has_unit, in_unit
from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.decision.answers import Budget, BudgetPoint, Findings, GateCheck
from faultcurve.core.decision.chances import check_chance, check_count, with_more
from faultcurve.core.decision.evidence import Evidence, ReleaseEvidence
from faultcurve.core.decision.forecast_checks import THICKENING, doubts_about_a_pass
from faultcurve.core.decision.riskiness import against_the_usual
from faultcurve.core.decision.targets import BUDGET_PERIOD, UNUSABLE, Targets
from faultcurve.core.doubts import Doubt
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast.answers import Estimate
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.forecast.summaries import failures, figure
from faultcurve.core.releases.history import WEEK
from faultcurve.core.results import Notice, finite

TARGET, LEVEL, MOST_DAYS, POINTS_AHEAD = "failure_budget", 0.9, 366, 8
NO_SHIP_DAY = "A budget runs from a ship day, and this has none. Ask about one release, and give it its ship date."


@dataclass(frozen=True)
class BudgetFindings:
    findings: Findings
    budget: Budget | None = None


@dataclass(frozen=True)
class Period:
    """The days that a budget is for, and how far the data has got through them."""

    release: ReleaseEvidence
    forecast: Forecast
    days: int

    @property
    def is_ahead(self) -> bool:
        return self.release.history.dates[self.release.name].planned

    @property
    def ship_day(self) -> date:
        return self.release.history.dates[self.release.name].date

    @property
    def start(self) -> datetime:
        """A plan whose day has passed without news is taken to ship now."""
        midnight = datetime.combine(self.ship_day, time(), UTC)
        return max(midnight, self.release.known_until) if self.is_ahead else midnight

    @property
    def end(self) -> datetime:
        return self.start + timedelta(self.days)

    @property
    def is_over(self) -> bool:
        return self.end <= self.release.known_until

    @cached_property
    def spent(self) -> int:
        return 0 if self.is_ahead else self.failures_before(self.end.date())

    def failures_before(self, day: date) -> int:
        return self.release.history.reports_between(self.release.name, self.ship_day, day)

    @cached_property
    def steps(self) -> list[datetime]:
        """From the first moment of it that the data does not cover, to its end."""
        first = min(max(self.start, self.release.known_until), self.end)
        return [first + (self.end - first) * step / POINTS_AHEAD for step in range(POINTS_AHEAD + 1)]

    @cached_property
    def expected(self) -> Array:
        """In each scenario, the failures still to come by each of those steps."""
        assert self.forecast.as_of
        weeks = np.array([(step - self.forecast.as_of) / WEEK for step in self.steps]).clip(min=0)
        by_then = self.forecast.outlook.expected(weeks / weeks_per_unit(self.forecast.series))
        return by_then - by_then[:, :1]

    def chance_of_at_most(self, count: int) -> float:
        """Of the failures still to come."""
        return float(self.forecast.outlook.chance_of_at_most(count, self.expected[:, -1])) if count >= 0 else 0.0


def examine_budget(evidence: Evidence, targets: Targets) -> BudgetFindings:
    if (limit := targets.failure_budget) is None:
        return BudgetFindings(Findings([], []))
    forecast, meaning = evidence.forecast, f"at most {failures(limit)} after it ships"
    if not (evidence.release and forecast.as_of):
        return BudgetFindings(Findings([check_count(TARGET, limit, "undecided", meaning, NO_SHIP_DAY)], []))
    try:
        period = Period(evidence.release, forecast, budget_days(targets, forecast.series.time_unit))
    except InvalidInput as mistake:
        check = check_count(TARGET, limit, "undecided", meaning, "Its period cannot be used.")
        return BudgetFindings(Findings([check], [Doubt(UNUSABLE, str(mistake), (TARGET,))]))
    budget = _burn_down(period, limit)
    check = replace(_check(period, budget, targets.confidence), meaning=_meaning(period, limit))
    return BudgetFindings(Findings([check], _doubts(period, check, targets.confidence)), budget)


def budget_days(targets: Targets, time_unit: str | None) -> int:
    length = BUDGET_PERIOD if targets.budget_period is None else targets.budget_period
    if not has_unit(length):
        length = f"{in_unit('budget_period', length, None)} {targets.time_unit or time_unit}"
    days = in_unit("budget_period", length, "day")
    if not 1 <= days <= MOST_DAYS:
        raise InvalidInput(f"budget_period is {days:g} days. Give from one day to a year, such as 4w.")
    return math.ceil(days)


def _meaning(period: Period, limit: int) -> str:
    if not period.is_ahead:
        when = f"after it shipped on {period.ship_day}"
    else:
        when = "if it ships now" if period.start.date() > period.ship_day else f"after it ships on {period.ship_day}"
    return f"at most {failures(limit)} in the first {days_in_words(period.days)} {when}"


def _check(period: Period, budget: Budget, confidence: float) -> GateCheck:
    if budget.spent > budget.limit or period.is_over:
        check = check_count(TARGET, budget.limit, "fail" if budget.spent > budget.limit else "pass", "", budget.summary)
        return replace(check, final=True)
    check = check_chance(TARGET, budget.limit, period.chance_of_at_most(budget.limit - budget.spent), confidence)
    check = with_more(check, budget.summary)
    if check.decision == "pass" or period.forecast.until_shipping is None:
        return check
    [rest] = period.forecast.outlook.count_quantiles(period.expected[:, -1], [confidence])
    return with_more(check, against_the_usual(period.release, budget.spent + rest, period.days / 7, confidence))


def _doubts(period: Period, check: GateCheck, confidence: float) -> list[Notice]:
    history, found = period.release.history, list[Notice]()
    if check.decision != "pass":
        return found
    if period.ship_day < history.start:
        message = f"The data begins on {history.start}, after it shipped, so its first failures may be missing."
        found.append(Doubt("budget_unseen", f"{message} Send them, or say with since when the data begins.", (TARGET,)))
    unsure = period.failures_before(date.max) if period.is_ahead else 0
    if unsure and period.chance_of_at_most(int(check.value) - unsure) < confidence:
        message = (
            f"It was planned for {period.ship_day}, and has had {failures(unsure)} since, which count if it did ship."
            " Give the day on which it did, or the new plan."
        )
        found.append(Doubt("budget_may_have_begun", message, (TARGET,)))
    if not check.final:
        # Failures thicken after every ship day, and that day's forecast expects them to.
        doubts = doubts_about_a_pass(period.forecast, [check])
        found += [each for each in doubts if not (each.code == THICKENING and period.forecast.shipping)]
    return found


def _burn_down(period: Period, limit: int) -> Budget:
    first_day, last_day = period.start.date(), period.start.date() + timedelta(period.days - 1)
    left = limit - period.spent
    seen_days = [] if period.is_ahead else [first_day + timedelta(day) for day in range(period.days + 1)]
    past = [BudgetPoint(day, limit - period.failures_before(day)) for day in seen_days if day <= period.steps[0].date()]
    ahead, total = [], Estimate(period.spent, period.spent, period.spent)
    if not period.is_over:
        spread = period.forecast.outlook.count_spread(period.expected, LEVEL)
        by_day = {step.date(): column for step, column in zip(period.steps, spread.T, strict=True)}
        ahead = [BudgetPoint(day, *map(finite, left - column[[0, 2, 1]])) for day, column in by_day.items()]
        total = Estimate(*map(finite, period.spent + spread[:, -1]))

    if period.is_ahead:
        summary = f"Expect {figure(total, whole=True)} failures in that time."
    elif period.is_over:
        summary = f"It had {failures(period.spent)} up to {last_day}. That is final."
    else:
        so_far = f"It has had {failures(period.spent)}, which {f'leaves {left:,}' if left >= 0 else 'is too many'}"
        summary = f"{so_far}. By {last_day} expect {figure(total, whole=True)} in all."
    return Budget(
        limit=limit,
        stage="ahead" if period.is_ahead else "over" if period.is_over else "under_way",
        first_day=first_day,
        last_day=last_day,
        spent=period.spent,
        total=total,
        probably_lost=period.chance_of_at_most(left) < 0.5,
        summary=summary,
        past=past,
        ahead=ahead,
    )
