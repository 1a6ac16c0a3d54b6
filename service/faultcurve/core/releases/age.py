"""Where a release's age counts from: its ship day, or else where its reports begin in earnest."""

import numpy as np

from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.data.series import Series

# Strays are at most this share of the reports, or else two; and over at least this many weeks, they came this many
# times as slowly as the reports that followed.
STRAY_SHARE, STRAY_WEEKS, SLOWER = 0.1, 8, 10
LEAST_REPORTS, LEAST_INTERVALS = 6, 3


def birth(series: Series) -> float:
    """The time at which the release has the age 0. It is beyond the end while the ship day is still to come."""
    if series.scope != "release" or series.origin:
        return 0.0
    if series.shipping:
        return series.end - series.shipping.release.age / weeks_per_unit(series)
    return onset(series)


def since_birth(series: Series) -> Series:
    """For the tests of a trend or a rate, which would take the wait before it for a calm.

    Until a few intervals have passed since the ship day, they go by the onset.
    """
    if series.scope != "release" or series.origin:
        return series
    edges = np.append(0.0, series.time)
    born = birth(series)
    if series.kind == "counts":
        born = edges[max(int(edges.searchsorted(born * (1 + 1e-9), side="right")) - 1, 0)]
    if (series.time > born).sum() < LEAST_INTERVALS:
        born = onset(series)
    return series.window(born) if born > 0 else series


def onset(series: Series) -> float:
    """The end of a long wait with only a few stray reports, or 0 if there was none.

    >>> onset(Series.from_counts([1] + [0] * 50 + [4] * 8, time_unit="week"))
    51.0
    """
    starts = np.append(0.0, series.time[:-1]) if series.kind == "counts" else series.time * (1 - 1e-9)
    strays, best, found = series.cumulative - series.counts, float(SLOWER), 0.0
    few = (series.counts > 0) & (strays <= max(2, STRAY_SHARE * series.total))
    for at in np.flatnonzero(few & (starts * weeks_per_unit(series) >= STRAY_WEEKS))[:200]:
        rest = series.total - strays[at]
        if rest < LEAST_REPORTS:
            break
        # The pace of the first half of the rest. One more stray makes up for a wait that ends at a report.
        half = int(series.cumulative.searchsorted(strays[at] + max(rest / 2, LEAST_REPORTS)))
        pace = (series.cumulative[half] - strays[at]) / max(series.time[half] - starts[at], 1e-9 * series.end)
        if (ratio := pace * starts[at] / (strays[at] + 1)) > best:
            best, found = ratio, float(starts[at])
    return found
