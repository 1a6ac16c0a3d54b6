"""What to do when the gate does not pass: which defects to close, and how long to wait."""

import math
from datetime import date

import numpy as np
from scipy import optimize

from faultcurve.core.arrays import Array
from faultcurve.core.backlog import words
from faultcurve.core.backlog.backlog import Backlog
from faultcurve.core.backlog.questions import can_be_forecast, days_to_clear, likely_dates
from faultcurve.core.data.calendar import weeks_in
from faultcurve.core.decision.answers import Budget, Gate, OpenDefects, RedTests, WayToPass
from faultcurve.core.decision.budget_checks import NO_SHIP_DAY
from faultcurve.core.decision.evidence import Evidence
from faultcurve.core.decision.forecast_checks import THICKENING
from faultcurve.core.decision.open_checks import UNPLACED, VANISHED
from faultcurve.core.decision.run_checks import FLAKY, NOT_RUN, tests
from faultcurve.core.decision.targets import UNUSABLE, Targets
from faultcurve.core.doubts import AHEAD_TARGETS
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.forecast.summaries import duration, failures
from faultcurve.core.forecast.waits import GRID, until_met

MEND_THE_DATA = "First put the data right, as the reasons say."
ACCOUNT_FOR_THEM = "Place or waive the defects that may count, as the reasons say."
MEND_THE_TARGETS = "First put the targets right, as the reasons say."
SAY_WHAT_IS_OPEN = (
    "Say which defects are open: give each its date, version and status, and name the closed ones with closed_status."
)
SHIPPING_LATER = (
    "Shipping later would only bring the same failures later. Either accept the risk with a higher limit, or hold the"
    " release."
)
WATCH_THE_BUDGET = "Each quiet day brings the budget nearer to a pass. If one fault is spending it, consider a hotfix."
BUDGET_LOST = "Nothing can win back a budget that is spent."
NO_FALL = "Waiting will not do: the forecast shows no fall in the failures to rely on."


def way_to_pass(evidence: Evidence, targets: Targets, answer: Gate) -> WayToPass:
    forecast, backlog = evidence.forecast, evidence.defects.backlog if evidence.defects else None
    if any(doubt.code == UNUSABLE for doubt in answer.doubts):
        return WayToPass(steps=[MEND_THE_TARGETS])
    targets = targets.in_unit(forecast.series.time_unit)
    missed = {check.target for check in answer.checks if check.decision != "pass"}
    # Only time settles a thickening.
    doubts = {doubt.code for doubt in answer.doubts} - {THICKENING}
    steps = [MEND_THE_DATA] if doubts - {UNPLACED, VANISHED, FLAKY, NOT_RUN} else []
    if doubts & {UNPLACED, VANISHED}:
        steps.append(ACCOUNT_FOR_THEM)
    close, waits = 0, {}
    if "max_open" in missed:
        close, step, waits["the target for open defects"] = _closing(forecast, targets, backlog, answer.open_defects)
        steps.append(step)
    if "max_failing_tests" in missed:
        step, waits["the target for red tests"] = _mending(answer.red_tests, targets.max_failing_tests or 0), None
        steps.append(step)
    if "failure_budget" in missed:
        step, waits["the budget"] = _spending(answer.budget), None
        steps.append(step)
    if missed & set(AHEAD_TARGETS):
        step, waits["the targets for failures"] = _waiting(forecast, targets, missed)
        steps.append(step)
    dates: tuple[date | None, date | None] = None, None
    known = {subject: wait for subject, wait in waits.items() if wait is not None}
    if known and not doubts:
        all_known = len(known) == len(waits)
        subject = "the targets" if all_known else next(iter(known))
        found, step = _when(forecast, backlog, subject, np.max(_paired(list(known.values())), axis=0))
        dates = found if all_known else dates
        steps.append(step)
    shifts = list(backlog.shifts) if backlog else []
    steps = list(dict.fromkeys(filter(None, steps))) or [
        "The targets are met today. Wait until the doubt in the reasons has gone."
    ]
    return WayToPass(steps=[*steps, *map(str, shifts)], close=close, date_50=dates[0], date_90=dates[1], shifts=shifts)


def _closing(
    forecast: Forecast, targets: Targets, backlog: Backlog | None, counted: OpenDefects | None
) -> tuple[int, str, Array | None]:
    """How many to close, that in words, and each scenario's wait in the data's unit."""
    if backlog is None or counted is None:
        return 0, SAY_WHAT_IS_OPEN, None
    most, count = targets.max_open or 0, counted.known_open
    if (close := count - most) <= 0:
        return 0, "", None
    which = "this defect" if close == 1 else f"these {close:,} defects"
    if most:
        which = f"any {close:,} of these {count:,}"
    names = [words.with_title(each.id, each.title) for each in counted.defects]
    step = f"Close or waive {which}: {words.some_of(names, count)}."
    # The pace is known for the release's own backlog, which has no inherited defects and knows of no waivers.
    chosen = backlog.narrowed(counted.severities) if counted.severities else backlog
    if chosen.open != count or not (can_be_forecast(chosen) and (weeks := weeks_in(forecast.series.time_unit))):
        return close, step, None
    return close, step, days_to_clear(chosen, backlog, forecast, most) / 7 / weeks


def _mending(listed: RedTests | None, most: int) -> str:
    if listed is None:
        return ""
    if listed.red > most:
        return f"Mend or waive {tests(listed.red - most, 'red')}, and send a new run."
    unsure = listed.red + listed.flaky + listed.not_run > most
    return "Run the tests that are in doubt again, or waive them." if unsure else ""


def _spending(budget: Budget | None) -> str:
    if budget is None:
        return NO_SHIP_DAY
    if budget.spent > budget.limit:
        return BUDGET_LOST
    return SHIPPING_LATER if budget.stage == "ahead" else WATCH_THE_BUDGET


@np.errstate(all="ignore")
def _waiting(forecast: Forecast, targets: Targets, missed: set[str]) -> tuple[str, Array | None]:
    if forecast.until_shipping is not None:
        return SHIPPING_LATER, None
    if not forecast.is_falling or ("max_remaining" in missed and not forecast.bounds_the_total):
        return f"{NO_FALL}{_supported_limit(forecast, targets, missed)}", None
    outlook, excess = forecast.outlook, []
    ahead = GRID[::4] * forecast.sight
    if rates := [each for each in (targets.max_failure_rate, targets.min_mtbf and 1 / targets.min_mtbf) if each]:
        excess.append(outlook.rates(ahead) / min(rates))
    so_far = outlook.expected(ahead)
    if targets.max_remaining is not None:
        allowed = _most_expected(forecast, targets.max_remaining, targets.confidence)
        excess.append((outlook.remaining()[:, None] - so_far) / allowed)
    if targets.max_failures is not None:
        allowed = _most_expected(forecast, targets.max_failures, targets.confidence)
        excess.append((outlook.expected(ahead + forecast.duration("period", targets.period)) - so_far) / allowed)
    if targets.min_reliability is not None:
        mission = outlook.expected(ahead + forecast.duration("mission_time", targets.mission_time)) - so_far
        excess.append(mission / -math.log(targets.min_reliability))
    return "", until_met(ahead, np.max(excess, axis=0), for_good=True)


def _supported_limit(forecast: Forecast, targets: Targets, missed: set[str]) -> str:
    """Where waiting does not help, the team can still choose to accept more."""
    if "max_failures" not in missed:
        return ""
    expected = forecast.expected_from(0.0, forecast.duration("period", targets.period))
    [limit] = forecast.outlook.count_quantiles(expected, [targets.confidence])
    if not math.isfinite(limit):
        return ""
    return f" As it stands, the lowest limit that is {targets.confidence:.0%} sure is {failures(limit)}."


def _most_expected(forecast: Forecast, count: int, confidence: float) -> float:
    """The expected failures with which at most `count` are seen, with that confidence."""

    def surplus(expected: float) -> float:
        return float(forecast.outlook.chance_of_at_most(count, np.array([expected]))) - confidence

    return optimize.brentq(surplus, 1e-9, 10 * (count + forecast.outlook.dispersion))


def _paired(waits: list[Array]) -> list[Array]:
    """A single model has its own number of scenarios, which a simulation follows round and round."""
    return [np.resize(each, max(map(len, waits))) for each in waits]


def _when(
    forecast: Forecast, backlog: Backlog | None, subject: str, waits: Array
) -> tuple[tuple[date | None, date | None], str]:
    middle, opening = np.quantile(waits, 0.5, method="inverted_cdf"), f"At the present pace {subject} will"
    if middle == 0:
        return (None, None), f"Probably {subject} are met already, but that is not sure yet. More time will tell."
    as_of, weeks = backlog.as_of if backlog else forecast.as_of, weeks_in(forecast.series.time_unit)
    if not (as_of and weeks):
        wait = f"probably be met in about {duration(forecast.series, float(f'{middle:.2g}'))}"
        return (None, None), f"{opening} {wait if middle < math.inf else 'not be met'}."
    even, safe = likely_dates(as_of, waits * 7 * weeks)
    if not even:
        return (None, safe), f"{opening} not be met within two years."
    return (even, safe), f"{opening} be met {words.by_dates(even, safe)}."
