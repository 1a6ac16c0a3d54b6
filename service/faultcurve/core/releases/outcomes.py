"""What was known on the day that a release shipped, and what came of it."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from faultcurve.core.data.calendar import weeks_in
from faultcurve.core.forecast.answers import Estimate
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.forecast.summaries import failures, figure
from faultcurve.core.results import Result, finite

WEEKS = (4, 13)


@dataclass(frozen=True)
class KeptForecast(Result):
    """The failures in so many weeks from a day, with the 90% interval."""

    since: date
    """The ship day or, if the data went further when this was kept, the day on which it ended."""
    weeks: int
    failures: Estimate
    known: int
    """Those from that day that were in the data already. The forecast is of the rest."""


@dataclass(frozen=True)
class Outcome(Result):
    since: date
    weeks: int
    forecast: Estimate
    actual: int | None
    """So far. Null if the release is not counted now."""
    complete: bool
    """All those weeks are in the data."""
    summary: str


def keep_forecasts(forecast: Forecast, day: date, known: int) -> list[KeptForecast]:
    """`known` are the failures so far on the day when the forecast begins."""
    weeks, as_of = weeks_in(forecast.series.time_unit), forecast.as_of
    assert weeks and as_of
    since = max(day, as_of.date())
    ahead = (datetime.combine(since, datetime.min.time(), as_of.tzinfo) - as_of) / timedelta(weeks=1)
    kept = []
    for length in WEEKS:
        expected = forecast.expected_from(max(ahead, 0) / weeks, (length + min(ahead, 0)) / weeks)
        kept.append(
            KeptForecast(since, length, Estimate(*map(finite, forecast.outlook.count_spread(expected, 0.9))), known)
        )
    return kept


def outcome_of(kept: KeptForecast, counted: int | None, data_end: date) -> Outcome:
    """`counted` are the failures of its weeks in the present data."""
    actual = None if counted is None else max(counted - kept.known, 0)
    complete = kept.since + timedelta(weeks=kept.weeks) <= data_end
    summary = f"For the {kept.weeks} weeks from {kept.since}, the forecast was {figure(kept.failures, whole=True)}."
    if actual is not None:
        above = kept.failures.upper is not None and actual > kept.failures.upper
        below = complete and actual < (kept.failures.lower or 0)
        place = "above" if above else "below" if below else "within"
        summary += f" It {'had' if complete else 'has had'} {failures(actual)}{'' if complete else ' so far'}"
        summary += f", {place} that interval." if complete or above else "."
    return Outcome(kept.since, kept.weeks, kept.failures, actual, complete, summary)
