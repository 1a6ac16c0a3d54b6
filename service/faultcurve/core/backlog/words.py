"""What is said of the open defects."""

from collections.abc import Sequence
from datetime import date, datetime

from faultcurve.core.backlog.backlog import Backlog
from faultcurve.core.backlog.defects import TrackedDefect
from faultcurve.core.forecast.answers import Estimate
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.forecast.summaries import LONG_HORIZON, between, rounded
from faultcurve.core.results import Notice

NAMED, TITLE, FEW_CLOSINGS, CHECKED_DAYS = 5, 50, 10, 92


def kind_of_defect(severities: Sequence[str] = (), adjective: str = "") -> str:
    """Such as `open Blocker or Critical defect`."""
    return " ".join(filter(None, (adjective, " or ".join(severities), "defect")))


def defects(count: int, severities: Sequence[str] = (), adjective: str = "") -> str:
    kind = kind_of_defect(severities, adjective)
    return f"1 {kind}" if count == 1 else f"{count:,} {kind}s"


def are_open(count: int, severities: Sequence[str] = ()) -> str:
    if not count:
        return f"No {kind_of_defect(severities)} is open"
    return f"{defects(count, severities)} {'is' if count == 1 else 'are'} open"


def named(listed: Sequence[TrackedDefect], count: int, *, links: bool = True) -> str:
    """Some of so many."""
    return some_of([str(each) if links else each.id for each in listed[:NAMED]], count)


def some_of(names: Sequence[str], count: int | None = None) -> str:
    """The first few of these, or of `count`."""
    more = (count or len(names)) - len(names[:NAMED])
    return ", ".join(names[:NAMED]) + (f" and {more:,} more" if more > 0 else "")


def with_title(name: str, title: str | None) -> str:
    return f"{name} ({title if len(title) <= TITLE else title[: TITLE - 1] + '…'})" if title else name


def open_now(backlog: Backlog) -> str:
    if not backlog.unknown:
        return f"{are_open(backlog.open, backlog.chosen)}."
    if backlog.open:
        return f"{are_open(backlog.open, backlog.chosen)}, and the state of {backlog.unknown:,} more is unknown."
    return f"The state of {defects(backlog.unknown, backlog.chosen)} is unknown."


def pace(multiple: float) -> str:
    return "" if multiple == 1 else f"Suppose that they are closed {multiple:g} times as fast as lately."


def open_then(count: Estimate, until: datetime, level: float) -> str:
    if count.estimate is None:
        return ""
    shown = rounded(count, whole=True)
    expected = f"about {shown.estimate:,.0f}" if shown.estimate else "none"
    return (
        f"On {until:%Y-%m-%d} expect {expected} to be open, new ones included ({level:.0%} interval: {between(shown)})."
    )


def cleared(down_to: int, even: date | None, safe: date | None) -> str:
    goal = f"down to {down_to:,}" if down_to else "cleared"
    return f"They will be {goal} {by_dates(even, safe)}." if even else f"They will not be {goal} at this pace."


def by_dates(even: date, safe: date | None) -> str:
    surely = f"by {safe} nine times in ten" if safe else "it may take over two years"
    return f"by {even} as likely as not, {'and' if safe else 'though'} {surely}"


def state_warnings(chosen: Backlog, whole: Backlog) -> list[Notice]:
    found = [each for each in chosen.caveats if each.code != "state_unknown" or chosen.unknown]
    if chosen.unknown and all(each.code != "state_unknown" for each in found):
        found.append(
            Notice("state_unknown", f"The state of {defects(chosen.unknown)} is unknown, so they may be open.")
        )
    ungraded = sum(sum(each.open_by_age) + each.unknown for each in whole.cohorts if not each.severities)
    if chosen.chosen and ungraded:
        message = f"This leaves out {defects(ungraded)} with no severity, not known to be closed, which may be as bad."
        found.append(Notice("open_without_severity", message))
    return found


def pace_warnings(backlog: Backlog, forecast: Forecast | None, days: float) -> list[Notice]:
    team, found = backlog.team, []
    if team.untimed:
        fate = "They are left out of the pace." if team.pace_is_known else "Without those there is no forecast."
        message = f"{team.untimed:,} of {defects(team.closed, adjective='closed')} have no closing time. {fate}"
        found.append(Notice("closing_times_unknown", message))
    if backlog.unknown or not team.pace_is_known:
        return found
    if forecast is None:
        return [*found, Notice("no_forecast", "This data has no forecast of new defects yet. Start a job on it.")]
    if team.closed < FEW_CLOSINGS:
        message = f"{defects(team.closed, adjective='closed')} can say little of the pace."
        found.append(
            Notice("few_closings", message if team.closed else "No defect has been closed, so none is expected to be.")
        )
    if days > CHECKED_DAYS:
        found.append(Notice("long_horizon", LONG_HORIZON.format("13 weeks")))
    return [*found, *forecast.doubts]
