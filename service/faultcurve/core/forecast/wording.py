"""Answers in words."""

from datetime import datetime

from faultcurve.core.calendar import MONTHS, SECONDS
from faultcurve.core.forecast.answers import DateEstimate, Estimate, Reach
from faultcurve.core.series import Series

BURSTY = 1.5

NO_GROWTH = "As no growth is shown, no release date or total is claimed, and counts far ahead may be too low."
LONG_HORIZON = "This looks more than twice the length of the data ahead, which is further than has been checked."

TARGET: dict[Reach, str] = {
    "already_met": "The target is already met{doubt}.",
    "reachable": "The target needs about {wait}.",
    "not_in_sight": "The target is not in sight: ten times the testing so far would not reach it.",
    "no_growth": "No release date can be given.",
}
COST: dict[Reach, str] = {
    "already_met": "Releasing now is cheapest{doubt}.",
    "reachable": "The cheapest release comes after about {wait}.",
    "not_in_sight": "The cheapest release is not in sight: ten times the testing so far would still pay for itself.",
    "no_growth": "No release date can be given.",
}


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def failures(count: float, kind: str = "") -> str:
    return f"{count:,.0f} {kind}failure{'' if round(count) == 1 else 's'}"


def duration(series: Series, length: float) -> str:
    unit, amount = series.time_unit or "time unit", number(length)
    countable = unit == "time unit" or unit.split()[-1].lower() in {*SECONDS, *MONTHS}
    return f"{amount} {unit}{'s' if countable and amount != '1' else ''}"


def further_failures(series: Series, count: Estimate, horizon: float, level: float) -> str:
    ahead = f"in the next {duration(series, horizon).removeprefix('1 ')}"
    if count.estimate is None:
        return f"The data cannot bound the failures {ahead}."
    expected = f"about {failures(count.estimate, 'more ')}" if count.estimate > 0.5 else "less than one more failure"
    return f"Expect {expected} {ahead} ({level:.0%} interval: {_between(count)})."


def trust(series: Series, dispersion: float) -> str:
    bursts = " They have come in bursts, which widens the interval." if dispersion >= BURSTY else ""
    return (
        f"This rests on {failures(series.total)} in {duration(series, series.end)}.{bursts} It holds only if testing"
        " goes on as it has, on the same software. Plan with the interval, not with the single number."
    )


def remaining(count: Estimate) -> str:
    if count.estimate is None:
        return "The data cannot bound the failures that remain in all."
    return f"In all, about {failures(count.estimate)} may remain ({_between(count)})."


def wait(series: Series, phrase: str, time: Estimate, dates: DateEstimate | None, level: float) -> str:
    until = f", until {_day(dates.estimate)}" if dates and dates.estimate else ""
    interval = f"({level:.0%} interval: {_between(time)})"
    return phrase.format(
        doubt="" if time.upper == 0 else f", though not beyond doubt at the {level:.0%} level",
        wait=f"{duration(series, time.estimate or 0)} of further testing{until} {interval}",
    )


def _between(value: Estimate) -> str:
    lower = number(value.lower or 0)
    return f"{lower} or more, with no upper bound" if value.upper is None else f"{lower} to {number(value.upper)}"


def _day(moment: datetime) -> str:
    return moment.date().isoformat()
