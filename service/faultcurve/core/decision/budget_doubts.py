"""Why a budget that seems to be kept may not be."""

from collections.abc import Iterator
from datetime import timedelta

from faultcurve.core.decision.budget_period import Period
from faultcurve.core.forecast.summaries import failures
from faultcurve.core.releases.history import LOOKED_BACK, WEEK, count_between
from faultcurve.core.releases.names import parse_version
from faultcurve.core.results import Notice
from faultcurve.core.standing.versions import place

# Some defects never get a version, and the budget allows for that. This many times as many is a flood.
FLOOD = 2


def gaps_in_the_data(period: Period) -> Iterator[Notice]:
    release, history = period.release, period.release.history
    if period.ship_day < history.start:
        message = f"The data begins on {history.start}, after it shipped, so its first failures may be missing."
        yield Notice("budget_unseen", f"{message} Send them, or say with since when the data begins.")
    if period.is_over and release.complete_to and release.complete_to < period.end.date():
        message = f"The defects are said to be complete only to {release.complete_to}, before the budget's last day."
        yield Notice("budget_unseen", f"{message} Push the others, with complete_to.")
    if not period.is_over and release.unwatched_from and release.unwatched_from <= release.now:
        message = f"The data ends on {release.as_of}, and the ship day has passed, so the budget may be spent by now."
        yield Notice("budget_unseen", f"{message} Upload newer data.")


def failures_that_may_count(period: Period) -> Iterator[tuple[int, Notice]]:
    """Each kind with its number."""
    history, name = period.release.history, period.release.name
    if count := period.unconfirmed:
        message = (
            f"It may have shipped on {period.earliest_ship_day}, and has had {failures(count)} since, which then count."
            " Give the day on which it did, or the new plan."
        )
        yield count, Notice("budget_may_have_begun", message)
    if period.is_ahead:
        return
    first, end = period.ship_day, period.end.date()
    for other in history.reports:
        is_its_own = other != name and not parse_version(other).is_preview and place(other, name, {}) == "in"
        if is_its_own and (count := history.reports_between(other, first, end)):
            message = f"The budget leaves out {failures(count)} of {other!r}, which may be this release."
            yield count, Notice("budget_left_out", f"{message} Say in the project's words which release that is.")
    since, seen = max(first - LOOKED_BACK * WEEK, history.start), min(end, history.end.date() + timedelta(1))
    usual = count_between(history.unversioned, since, first) * (seen - first) / max(first - since, WEEK)
    count = count_between(history.unversioned, first, end)
    if count > FLOOD * usual:
        message = f"In the budget's days {failures(count)} came with no version, where {usual:,.0f} is usual."
        yield count - round(usual), Notice("budget_left_out", f"{message} Give them their versions.")
