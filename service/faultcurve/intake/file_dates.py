"""What the clock says of the day on which a file's data ends."""

from datetime import UTC, datetime, timedelta

from faultcurve.core import Notice, Series
from faultcurve.core.data.calendar import date_at
from faultcurve.core.doubts import EVERY_TARGET, Doubt
from faultcurve.core.forecast.horizons import usual_period
from faultcurve.intake.fields import in_the_future

RECENT = timedelta(days=8)


def future_end(series: Series) -> list[Doubt]:
    """A mistyped year, or zeros for the weeks to come, would look like a long calm."""
    unfinished = usual_period(series) if series.kind == "counts" else 0.0
    end, before = (date_at(series.start, series.time_unit, series.end - less) for less in (0.0, unfinished))
    if not (end and before and in_the_future(before)):
        return []
    message = f"The data runs to {end:%Y-%m-%d}, in the future. Correct its dates, or leave out the time to come."
    return [Doubt("ends_in_the_future", message, EVERY_TARGET)]


def old_data(as_of: datetime | None, until: datetime | None) -> list[Notice]:
    """No doubt, since a file answers for its own day. But whoever did not name that day may take it for today."""
    if not as_of or (until and until <= as_of) or datetime.now(UTC) - as_of <= RECENT:
        return []
    return [
        Notice("old_data", f"The data ends on {as_of:%Y-%m-%d}, so the answer is about that day and not about today.")
    ]
