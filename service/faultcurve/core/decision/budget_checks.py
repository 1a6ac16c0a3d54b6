"""Judging a release's budget of failures: those that have come since its ship day, and a forecast of the rest."""

import math
from dataclasses import dataclass, replace
from datetime import timedelta

from faultcurve.core.data.lengths import days_in_words, has_unit, in_unit
from faultcurve.core.decision.answers import Budget, BudgetPoint, Findings, GateCheck
from faultcurve.core.decision.budget_doubts import failures_that_may_count, gaps_in_the_data
from faultcurve.core.decision.budget_period import Period
from faultcurve.core.decision.chances import check_chance, check_count, with_more
from faultcurve.core.decision.evidence import Evidence
from faultcurve.core.decision.forecast_checks import THICKENING, doubts_about_a_pass
from faultcurve.core.decision.riskiness import against_the_usual
from faultcurve.core.decision.targets import BUDGET_PERIOD, UNUSABLE, Targets
from faultcurve.core.doubts import Doubt
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast.answers import Estimate
from faultcurve.core.forecast.summaries import failures, figure
from faultcurve.core.results import Notice, finite

TARGET, LEVEL, MOST_DAYS = "failure_budget", 0.9, 366
NO_SHIP_DAY = "A budget is for a whole release with a ship date. Ask about one, and give it its ship date."


@dataclass(frozen=True)
class BudgetFindings:
    findings: Findings
    budget: Budget | None = None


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
    if check.decision != "pass":
        return []
    found, unsure = list(gaps_in_the_data(period)), list(failures_that_may_count(period))
    if period.chance_of_at_most(int(check.value) - period.spent - sum(count for count, _ in unsure)) < confidence:
        found += [notice for _, notice in unsure]
    doubts: list[Notice] = [Doubt(each.code, each.message, (TARGET,)) for each in found]
    of_the_forecast = () if check.final else doubts_about_a_pass(period.forecast, [check])
    # Failures thicken after every ship day, and that day's forecast expects them to.
    return doubts + [each for each in of_the_forecast if not (each.code == THICKENING and period.forecast.shipping)]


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
        if period.unconfirmed:
            summary += f" If it shipped on {period.earliest_ship_day}, it has had {period.unconfirmed:,} already."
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
        unconfirmed=period.unconfirmed,
        probably_lost=period.chance_of_at_most(left - period.unconfirmed) < 0.5,
        summary=summary,
        past=past,
        ahead=ahead,
    )
