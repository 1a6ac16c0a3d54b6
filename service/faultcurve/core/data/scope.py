"""What a dataset covers, which decides how it is forecast, and whether the data bears that out."""

import numpy as np

from faultcurve.core.data.calendar import weeks_in
from faultcurve.core.data.series import Series
from faultcurve.core.results import Notice

YEAR = 52.0
# Weeks after which a campaign, and a release, has all but always wound down.
WOUND_DOWN = {"test": YEAR, "release": 3 * YEAR}
# A late rate is set against the mean rate only where that mean would give this many failures.
TELLING_FAILURES = 20


def weeks_per_unit(series: Series) -> float:
    """Without a calendar unit, the usual interval stands for a week, or all the times for a year."""
    if weeks := weeks_in(series.time_unit):
        return weeks
    return 1 / float(np.median(np.diff(series.time, prepend=0.0))) if series.kind == "counts" else YEAR / series.end


def scope_warnings(series: Series) -> list[Notice]:
    """Only what is plain: a wrong warning would teach people to pass over the right ones."""
    if (weeks := weeks_in(series.time_unit)) is None:
        if series.scope == "test":
            return []
        assumed = "each interval was taken for a week" if series.kind == "counts" else "the data was taken for a year"
        message = (
            f"A {series.scope} is forecast in calendar time, and time_unit is no calendar unit, so {assumed}. Set"
            " time_unit to one from second to year, or set scope to test if time is test effort."
        )
        return [Notice("scope_without_calendar", message)]
    age = series.end * weeks
    late, expected = series.total - float(series.interpolated_count(0.75 * series.end)), series.total / 4
    if expected < TELLING_FAILURES:
        return []
    if series.scope == "product" and age >= YEAR and late < 0.05 * expected:
        return [mismatch(series.scope, "release", "Failures have all but stopped, as a living product's do not")]
    # A release with a ship date may gather reports for years before it, and only this scope allows for that day.
    if series.scope != "product" and not series.shipping and age > WOUND_DOWN[series.scope] and late > 0.75 * expected:
        return [mismatch(series.scope, "product", f"After {age:,.0f} weeks, failures come about as fast as ever")]
    return []


def mismatch(scope: str, better: str, evidence: str) -> Notice:
    return Notice("scope_mismatch", f"{evidence}. The scope is {scope}; {better} may suit this data better.")
