"""The questions about effort: what a plan will find, and how best to spend a budget."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.covariates.allocation import Activity, Allocator
from faultcurve.core.covariates.model import CovariateCurve
from faultcurve.core.covariates.scenarios import EffortOutlook, effort_outlook
from faultcurve.core.data.series import Series
from faultcurve.core.errors import InvalidInput, look_up
from faultcurve.core.estimation.fitting import Fit
from faultcurve.core.forecast import summaries
from faultcurve.core.forecast.answers import Estimate, PathPoint
from faultcurve.core.forecast.count_distribution import count_quantiles
from faultcurve.core.results import Notice, Result, finite

MOST_INTERVALS, CLEAR_CHOICE = 260, 0.8


@dataclass(frozen=True, kw_only=True)
class EffortForecast(Result):
    """The failures to expect under a plan of effort."""

    summary: str
    level: float
    effort: dict[str, list[float]]
    """Of each covariate, in each interval to come."""
    interval_length: float
    further_failures: Estimate
    path: list[PathPoint]
    models: dict[str, float]
    """The fits that answered, with their weights."""
    warnings: list[Notice]


@dataclass(frozen=True, kw_only=True)
class Share(Result):
    covariate: str
    effort: float
    """In each interval."""
    cost: float
    """Over all the intervals."""
    chance_of_being_best: float
    """That this activity does most for its cost."""


@dataclass(frozen=True, kw_only=True)
class Allocation(Result):
    """A split of a budget, and what it is expected to find."""

    summary: str
    status: Literal["reachable", "not_in_sight"]
    budget: float | None
    """What the split spends: less than was offered if more would find nothing more."""
    shares: list[Share]
    forecast: EffortForecast | None
    warnings: list[Notice]


def draw_outlook(fits: Sequence[Fit], model: str | None = None) -> EffortOutlook:
    """Nearly all the work of a plan, and the same for every plan. Give it to each as `outlook`."""
    return effort_outlook(_chosen(fits, model)[0], MOST_INTERVALS)


@np.errstate(all="ignore")
def forecast_effort(
    fits: Sequence[Fit],
    effort: Mapping[str, Sequence[float]],
    *,
    model: str | None = None,
    level: float = 0.9,
    outlook: EffortOutlook | None = None,
) -> EffortForecast:
    """`effort` has each covariate's value in each interval to come. `fits` are of the `covariate` models."""
    chosen, series = _chosen(fits, model)
    for name in effort:
        look_up(series.covariates, name, "covariate")
    needed = [name for name in series.varying_covariates if any(name in (fit.covariates or ()) for fit in chosen)]
    if missing := [name for name in needed if name not in effort]:
        raise InvalidInput(f"The plan has no effort for {', '.join(map(repr, missing))}. Give every covariate's.")
    if len(lengths := {len(values) for values in effort.values()}) != 1:
        raise InvalidInput("The plan must give each covariate the same number of values, one for each interval.")
    intervals = _intervals(lengths.pop())
    plan = np.array(
        [effort.get(name, [values.mean()] * intervals) for name, values in series.varying_covariates.items()]
    )
    if not (np.abs(plan) < 1e30).all():
        raise InvalidInput("The plan holds a value that is not a finite number. Correct it.")
    return _forecast(chosen, series, (outlook or draw_outlook(fits, model)).ahead(intervals), plan, level)


@np.errstate(all="ignore")
def allocate_effort(
    fits: Sequence[Fit],
    *,
    budget: float | None = None,
    failures: float | None = None,
    activities: Mapping[str, Activity] | None = None,
    intervals: int = 1,
    model: str | None = None,
    level: float = 0.9,
    outlook: EffortOutlook | None = None,
) -> Allocation:
    """The split of `budget` that finds most in the next intervals, or the least budget that finds `failures`."""
    chosen, series = _chosen(fits, model)
    if (budget is None) == (failures is None):
        raise InvalidInput("Give either budget, to split it, or failures, for the least budget that finds them.")
    observed, given = series.varying_covariates, activities or {}
    for name, activity in given.items():
        look_up(observed, name, "covariate")
        activity.check(name)
    outlook = (outlook or draw_outlook(fits, model)).ahead(_intervals(intervals))
    allocator = Allocator(outlook, [given.get(name, Activity()) for name in observed])
    if budget is None:
        usual = float(allocator.costs @ [np.abs(values).mean() for values in observed.values()]) or 1.0
        if (each := allocator.least_budget(failures or 0, usual)) is None:
            summary = (
                "No budget is expected to find that many. Ask for fewer, allow more intervals, or raise a maximum."
            )
            return Allocation(
                summary=summary, status="not_in_sight", budget=None, shares=[], forecast=None, warnings=[]
            )
    elif not allocator.least * (1 - 1e-12) <= (each := budget / intervals) < 1e30:
        raise InvalidInput(f"The minimums alone cost {allocator.least * intervals:g}. Give a budget that covers them.")
    effort, chances = allocator.best_split(max(each, allocator.least)), allocator.chances_of_being_best()
    forecast = _forecast(chosen, series, outlook, np.tile(effort[:, None], intervals), level)
    rows = zip(
        observed, effort.tolist(), (intervals * effort * allocator.costs).tolist(), chances.tolist(), strict=True
    )
    shares = [
        Share(covariate=name, effort=amount, cost=cost, chance_of_being_best=chance)
        for name, amount, cost, chance in rows
    ]
    split = ", ".join(f"{share.effort:,.4g} {share.covariate}" for share in shares)
    spent, warnings = sum(share.cost for share in shares), list(forecast.warnings)
    unpriced = [name for name in observed if name not in given]
    if unpriced and any(activity.cost != 1 for activity in given.values()):
        warnings.append(Notice("cost_assumed", f"No cost was given for {', '.join(unpriced)}, so a unit costs 1."))
    if chances.max() < CLEAR_CHOICE:
        message = (
            f"The effects are too uncertain to choose by: no activity has more than a {chances.max():.0%} chance of"
            " doing most for its cost. Keep a mixture, and vary it, so that the data can tell."
        )
        warnings.append(Notice("uncertain_choice", message))
    summary = f"Spend {spent:,.6g} in all, with this in each interval: {split}. {forecast.summary}"
    return Allocation(
        summary=summary, status="reachable", budget=spent, shares=shares, forecast=forecast, warnings=warnings
    )


def _chosen(fits: Sequence[Fit], model: str | None) -> tuple[list[Fit], Series]:
    usable = {fit.model: (fit, fit.curve.series) for fit in fits if isinstance(fit.curve, CovariateCurve)}
    if not any(fit.covariates for fit, _ in usable.values()):
        raise InvalidInput(
            "No fit has covariates. Give counts with covariates that vary, and fit the covariate models."
        )
    pairs = [look_up(usable, model, "fit with a hazard")] if model else list(usable.values())
    return [fit for fit, _ in pairs], pairs[0][1]


def _intervals(count: int) -> int:
    if not 1 <= count <= MOST_INTERVALS:
        raise InvalidInput(f"The plan is for {count} intervals. Plan from 1 to {MOST_INTERVALS}.")
    return count


def _forecast(fits: list[Fit], series: Series, outlook: EffortOutlook, plan: Array, level: float) -> EffortForecast:
    if not 0 < level < 1:
        raise InvalidInput(f"level is {level:g}. Give a probability between 0 and 1, such as 0.9.")
    leader = next(fit for fit in fits if fit.model == outlook.models[0])
    assert leader.curve
    expected, step = outlook.expected(plan), leader.curve.span
    lower, upper = count_quantiles(outlook.drawn.expected(plan), outlook.dispersion, [(1 - level) / 2, (1 + level) / 2])
    times = series.origin + series.end + step * np.arange(1, len(expected) + 1)
    rows = np.array([times, expected, np.minimum(lower, np.floor(expected)), np.maximum(upper, np.ceil(expected))]).T
    calendar = series.calendar
    path = [
        PathPoint(time, calendar.date_at(time) if calendar else None, *map(finite, rest))
        for time, *rest in rows.tolist()
    ]
    total = Estimate(path[-1].estimate, path[-1].lower, path[-1].upper)
    effort = dict(zip(series.varying_covariates, plan.tolist(), strict=True))
    return EffortForecast(
        summary=summaries.further_failures(series, total, step * len(path), level),
        level=level,
        effort=effort,
        interval_length=step,
        further_failures=total,
        path=path,
        models=dict(zip(outlook.models, outlook.weights.tolist(), strict=True)),
        warnings=[
            *_outside(series, effort),
            *(each for each in leader.warnings if each.code in ("alike_covariates", "not_converged")),
        ],
    )


def _outside(series: Series, effort: dict[str, list[float]]) -> list[Notice]:
    ranges = {name: (values.min(), values.max()) for name, values in series.varying_covariates.items()}
    return [
        Notice(
            "outside_observed_effort",
            f"{name} has only ever been from {low:g} to {high:g} in an interval. Beyond that, the answer is a guess"
            " from the model's form.",
        )
        for name, (low, high) in ranges.items()
        if min(effort[name]) < low - 1e-9 * (high - low) or max(effort[name]) > high + 1e-9 * (high - low)
    ]
