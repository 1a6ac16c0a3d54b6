"""How far a forecast looks, and in what steps, unless it is told."""

import math

import numpy as np

from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.data.series import Series
from faultcurve.core.forecast.ship_day.ensemble import near_its_ship_day

# How far the method has been checked: as a multiple of the length of the data, and in weeks.
CHECKED, CHECKED_WEEKS = 2.0, 52.0


def usual_period(series: Series) -> float:
    """The usual interval of counts, or a tenth of the observed time."""
    if series.shipping:
        # Its data may be a few days long, and is always counted in whole units.
        return 1.0
    return float(np.median(np.diff(series.time, prepend=0.0))) if series.kind == "counts" else series.end / 10


def usual_horizon(series: Series) -> float:
    """For a test, a quarter as long again as the data. Otherwise 13 weeks, or four times the data if that is less.

    Before a ship day, the 13 weeks begin with it.
    """
    period = usual_period(series)
    if series.scope == "test":
        return period * math.ceil(series.end / 4 / period)
    if near_its_ship_day(series):
        return math.ceil((time_to_shipping(series) or 0) + CHECKED_WEEKS / 4 / weeks_per_unit(series) - 0.02)
    horizon = min(CHECKED_WEEKS / 4 / weeks_per_unit(series), 2 * CHECKED * series.end)
    if series.kind == "times":
        return horizon
    # Whole units where the last interval is unfinished, so that releases of one split share their horizon.
    step = 1.0 if series.calendar and series.time[0] <= 1 <= horizon else period
    return step * max(1, math.floor(horizon / step + 0.02))


def time_to_shipping(series: Series) -> float | None:
    """None after the ship day, and without one."""
    if not series.shipping or series.shipping.release.age >= 1 / 7:
        return None
    return max(-series.shipping.release.age, 0.0) / weeks_per_unit(series)
