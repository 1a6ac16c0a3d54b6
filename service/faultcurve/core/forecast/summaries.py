"""Answers in words. A number has no more digits than its interval supports."""

import math
from collections.abc import Callable
from datetime import datetime

from faultcurve.core.data.calendar import MONTHS, SECONDS
from faultcurve.core.data.series import Scope, Series
from faultcurve.core.forecast.answers import DateEstimate, Estimate, Reach

BURSTY = 1.5
# Where the interval reaches beyond this many times the estimate, the estimate would only mislead.
VAGUE = 10

FADE_ASSUMED = (
    "The forecast expects failures to fade, as those of most releases do, though these have not begun to. If this"
    " one is still under full test or gaining users, plan with the upper end, or set the scope to product."
)
NO_GROWTH = "As no growth is shown, no release date or total is claimed."
NO_GROWTH_YET = "As no growth is shown yet, no total is claimed, and a date rests on how other releases have faded."
NO_TOTAL = (
    "A product that is still being developed has no number of remaining failures. Ask how many will come in a period:"
    " until for a forecast, or max_failures for the gate."
)
PLAN_WITH_THE_INTERVAL = "Plan with the interval, not with the single number."
LONG_HORIZON = "This looks further ahead than has been checked, which is {}."
CONDITIONS: dict[Scope, str] = {
    "test": "The scope is test: it holds only if testing goes on as it has, on the same software.",
    "release": "The scope is release: it expects failures to fade, once they slacken, as those of other releases have.",
    "product": "The scope is product: it expects development and use to go on much as they have.",
}

TARGET: dict[Reach, str] = {
    "already_met": "The target is already met{doubt}.",
    "reachable": "The target needs {wait}.",
    "not_in_sight": "The target is not in sight: ten times the testing so far would not reach it.",
    "no_growth": "No release date can be given.",
}
COST: dict[Reach, str] = {
    "already_met": "Releasing now is cheapest{doubt}.",
    "reachable": "The cheapest release comes after {wait}.",
    "not_in_sight": "The cheapest release is not in sight: ten times the testing so far would still pay for itself.",
    "no_growth": "No release date can be given.",
}


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def failures(count: float, kind: str = "") -> str:
    return f"{count:,.0f} {kind}failure{'' if round(count) == 1 else 's'}"


def duration(series: Series, length: float) -> str:
    return _with_unit(series, number(length))


def span(series: Series, length: float) -> str:
    """As it follows "per" or "the next": `week`, or `4 weeks`."""
    return (series.time_unit or "time unit") if number(length) == "1" else duration(series, length)


def rounded(value: Estimate, *, whole: bool = False) -> Estimate:
    """To a step of at most a quarter of the interval, with the ends rounded outwards. `whole` is for counts.

    >>> rounded(Estimate(203.4, 118, 412), whole=True)
    Estimate(estimate=200.0, lower=110.0, upper=420.0)
    """
    width = math.inf if value.upper is None else value.upper - (value.lower or 0)

    def to_step(amount: float | None, direction: Callable[[float], int]) -> float | None:
        if not amount:
            return amount
        step = 10.0 ** math.floor(math.log10(max(min(width / 4, amount / 2), amount / 1000)))
        step = max(step, 1.0) if whole else step
        return float(f"{direction(round(amount / step, 9)) * step:.12g}")

    return Estimate(to_step(value.estimate, round), to_step(value.lower, math.floor), to_step(value.upper, math.ceil))


def is_vague(value: Estimate, *, whole: bool = False) -> bool:
    """Whether the interval is so wide that it alone should be told."""
    if value.estimate is None or value.upper is None:
        return True
    return value.upper > VAGUE * max(value.estimate, float(whole))


def figure(value: Estimate, *, whole: bool = False) -> str:
    """Such as `about 12 (7 to 20)`, or just `0 to 250`."""
    if value.estimate is None:
        return "no bound"
    shown = rounded(value, whole=whole)
    return between(shown) if is_vague(value, whole=whole) else f"about {_text(shown.estimate)} ({between(shown)})"


def further_failures(series: Series, count: Estimate, horizon: float, level: float) -> str:
    ahead, shown = f"in the next {span(series, horizon)}", rounded(count, whole=True)
    if shown.estimate is None:
        return f"The data cannot bound the failures {ahead}."
    if is_vague(count, whole=True):
        return f"The failures {ahead} are very uncertain: {between(shown)} ({level:.0%} interval)."
    expected = f"about {failures(shown.estimate, 'more ')}" if shown.estimate else "less than one more failure"
    return f"Expect {expected} {ahead} ({level:.0%} interval: {between(shown)})."


def as_of(moment: datetime | None) -> str:
    return f"This is as of {_day(moment)}." if moment else ""


def trust(series: Series, dispersion: float) -> str:
    bursty = dispersion >= BURSTY and series.scope == "test"
    bursts = " They have come in bursts, which widens the interval." if bursty else ""
    return (
        f"This rests on {failures(series.total)} in {duration(series, series.end)}.{bursts}"
        f" {CONDITIONS[series.scope]} {PLAN_WITH_THE_INTERVAL}"
    )


def remaining(series: Series, count: Estimate) -> str:
    shown = rounded(count, whole=True)
    if series.scope == "product":
        return NO_TOTAL
    if shown.estimate is None or shown.upper is None:
        return "The data cannot bound the failures that remain in all."
    if is_vague(count, whole=True):
        return f"The data says little of the failures that remain in all: anywhere from {between(shown)}."
    return f"In all, about {failures(shown.estimate)} may remain ({between(shown)})."


def wait(series: Series, phrase: str, time: Estimate, dates: DateEstimate | None, level: float) -> str:
    shown = rounded(time)
    if is_vague(time) and time.upper is not None:
        length = f"anywhere from {_with_unit(series, between(shown))} of further testing ({level:.0%} interval)"
    else:
        until = f", until around {_day(dates.estimate)}" if dates and dates.estimate else ""
        amount = _with_unit(series, _text(shown.estimate))
        length = f"about {amount} of further testing{until} ({level:.0%} interval: {between(shown)})"
    doubt = "" if time.upper == 0 else f", though not beyond doubt at the {level:.0%} level"
    return phrase.format(doubt=doubt, wait=length)


def _with_unit(series: Series, amount: str) -> str:
    unit = series.time_unit or "time unit"
    countable = unit == "time unit" or unit.split()[-1].lower() in {*SECONDS, *MONTHS, "test", "run"}
    return f"{amount} {unit}{'s' if countable and amount != '1' else ''}"


def _text(value: float | None) -> str:
    return f"{value or 0:,.12g}"


def between(value: Estimate) -> str:
    lower = _text(value.lower)
    return f"{lower} or more, with no upper bound" if value.upper is None else f"{lower} to {_text(value.upper)}"


def _day(moment: datetime) -> str:
    return moment.date().isoformat()
