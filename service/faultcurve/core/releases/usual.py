"""What is usual for a product: the limit on failures that its last releases would have passed with."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from faultcurve.core.forecast.ship_day.ensemble import ship_day_ensemble
from faultcurve.core.releases.history import WEEK, ReleaseHistory
from faultcurve.core.releases.names import parse_version

LAST, LEAST, WEEKS = 5, 2, 4
NUMBERS = ("none", "one", "two", "three", "four", "five")


def last_releases(history: ReleaseHistory, own: str | None) -> list[str]:
    """Those whose ship day and first weeks lie within the data, the latest last.

    Patches have far fewer failures than other releases, so `own`, or else the next release, is set beside its like.
    """
    names = [
        name
        for name in history.shipped
        if name != own and name not in history.namesakes and not parse_version(name).is_preview
        if history.start < history.dates[name].date <= history.end.date() - WEEKS * WEEK
    ]
    planned = sorted((ship.date, name) for name, ship in history.dates.items() if ship.planned)
    kinds = [parse_version(name).kind == "patch" for name in ([own] if own else [name for _, name in planned[:1]])]
    alike = [name for name in names if (parse_version(name).kind == "patch") in kinds]
    return (alike if len(alike) > LEAST else names)[-LAST:]


def passing_limit(
    history: ReleaseHistory, name: str, weeks: float = WEEKS, confidence: float = 0.9, ahead: timedelta = timedelta()
) -> int:
    """The lowest limit for its first weeks that the gate would have passed on its ship day, or so far `ahead` of it."""
    day = history.dates[name].date
    asked = max(day - ahead, history.start + timedelta(1))
    outlook, wait = ship_day_ensemble(history.on(asked).shipping(name)), (day - asked) / WEEK
    before, after = outlook.expected(np.array([wait, wait + weeks])).T
    return int(outlook.count_quantiles(after - before, [confidence])[0])


def usual_limit(limits: Sequence[int]) -> int | None:
    """All but the highest are within it. Of two or three, none can be called unusual."""
    return sorted(limits)[-2 if len(limits) > 3 else -1] if len(limits) >= LEAST else None


def how_many_within(counts: Sequence[int], limit: int) -> str:
    """Such as `four` or `all`."""
    if max(counts) <= limit:
        return "both" if len(counts) == 2 else "all"
    return NUMBERS[sum(count <= limit for count in counts)]
