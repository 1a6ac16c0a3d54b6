"""Why a release that is about to ship does not pass its limit on failures: is it the release, or the limit?"""

import math
import statistics
from collections.abc import Iterator, Sequence
from datetime import timedelta

from faultcurve.core.decision.evidence import ReleaseEvidence
from faultcurve.core.forecast.summaries import failures
from faultcurve.core.releases.dates import is_far_off
from faultcurve.core.releases.history import WEEK, ReleaseHistory
from faultcurve.core.releases.names import parse_version
from faultcurve.core.releases.usual import (
    LEAST,
    NUMBERS,
    WEEKS,
    how_many_within,
    last_releases,
    passing_limit,
    usual_limit,
)

# A figure stands out where it is this many times the middle one of the last releases.
STANDS_OUT = 1.25


def against_the_usual(release: ReleaseEvidence | None, needed: float, weeks: float, confidence: float) -> str:
    """`needed` is the lowest limit for its first `weeks` that it would pass with."""
    if not math.isfinite(needed):
        return ""
    names = last_releases(release.history, release.name) if release else []
    if not release or len(names) < LEAST:
        return f"It would pass with a limit of {needed:,.0f}."
    # The further off a ship day is, the wider the forecast of any release.
    history, day = release.history, release.history.dates[release.name].date
    ahead = day - release.as_of if is_far_off(day, release.as_of) else timedelta()
    limits = [passing_limit(history, name, weeks, confidence, ahead) for name in names]
    usual, when = usual_limit(limits) or 0, " this far ahead" if ahead else ""
    others = f"{how_many_within(limits, usual)} of the last {NUMBERS[len(names)]} releases"
    needs = f"it needs a limit of {needed:,.0f}, and {others} would have passed with {usual:,}{when}"
    if needed <= usual:
        return f"It is no riskier than usual: {needs}.{' The forecast narrows as the day nears.' if ahead else ''}"
    causes = list(_causes(history, release.name, names)) or ["No single cause stands out."]
    return " ".join([f"It is riskier than usual: {needs}.", *causes])


def _causes(history: ReleaseHistory, name: str, others: Sequence[str]) -> Iterator[str]:
    """Of all that the forecast goes by, what points upwards."""
    own, theirs = history.weeks(name), [history.weeks(other) for other in others]
    kind, kinds = parse_version(name).kind, {parse_version(other).kind for other in others}
    if kind != "patch" and "patch" in kinds:
        yield f"It is a {kind} release, and {'they' if kinds == {'patch'} else 'some of them'} were patches."

    days = {other: history.dates[other].date for other in others}
    after = {other: history.reports_between(other, day, day + WEEKS * WEEK) for other, day in days.items()}
    worst, middle = max(others[-2:], key=after.__getitem__), statistics.median(after.values())
    if after[worst] > STANDS_OUT * middle:
        yield f"Lately {worst} had {failures(after[worst])} in its first {WEEKS} weeks, where {middle:,.0f} is usual."

    activity = statistics.median(each.activity for each in theirs)
    if own.activity > STANDS_OUT * activity:
        yield f"The product is busier: {own.activity:,.1f} failures a week, against {activity:,.1f} as they shipped."

    before = own.reports(-math.inf, 0)
    usual_before = statistics.median(each.reports(-math.inf, 0) for each in theirs)
    if before > STANDS_OUT * usual_before:
        yield f"It has had {failures(before)} in its last half year, where {usual_before:,.0f} is usual."
