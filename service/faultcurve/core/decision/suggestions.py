"""Targets that a project's own releases suggest."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from faultcurve.core.releases.usual import LEAST, NUMBERS, WEEKS, how_many_within, usual_limit
from faultcurve.core.results import Result

NO_PAST = "Give earlier releases their ship dates, to see how they would have done."


@dataclass(frozen=True)
class PastRelease(Result):
    release: str
    ship_date: date
    failures: int
    """In its first `weeks`."""
    open_defects: int | None
    """Its own of `open_severity`, on its ship day. Null where that is not known."""
    passing_limit: int
    """The lowest budget for those weeks that would have passed on its ship day."""


@dataclass(frozen=True, kw_only=True)
class SuggestedTargets(Result):
    """Targets to begin with. One that the data cannot suggest is null."""

    max_open: int | None
    open_severity: list[str]
    open_inherited: bool
    failure_budget: int | None
    """All but the riskiest of `releases` would have passed with it on their ship days."""
    budget_period: str = f"{WEEKS}w"
    max_failures: int | None
    """The same number. Prefer `failure_budget`, which still holds once the release is out."""
    weeks: int = WEEKS
    in_words: dict[str, str]
    """For each target, how the past releases would have done."""
    releases: list[PastRelease]
    """The last five whose ship day and first weeks lie within the data, the latest last."""


def suggest_targets(releases: Sequence[PastRelease], severe: Sequence[str] | None) -> SuggestedTargets:
    """`severe` are the severities that should hold a release up, or None where the states are unknown."""
    opened = [each.open_defects for each in releases if each.open_defects is not None]
    max_open = None if severe is None else 0 if severe else usual_limit(opened)
    budget = usual_limit([each.passing_limit for each in releases])
    of_defects = "The data does not say which defects are open." if severe is None else _open_record(opened, max_open)
    of_budget = _budget_record(releases, budget)
    return SuggestedTargets(
        max_open=max_open,
        open_severity=list(severe or ()),
        # With no severities the limit is from each release's own defects, and an old backlog would swamp it.
        open_inherited=bool(severe),
        failure_budget=budget,
        max_failures=budget,
        in_words={"max_open": of_defects, "failure_budget": of_budget, "max_failures": of_budget},
        releases=list(releases),
    )


def _open_record(counts: Sequence[int], limit: int | None) -> str:
    if len(counts) < LEAST or limit is None:
        return NO_PAST
    met = how_many_within(counts, limit).capitalize()
    return f"{met} of your last {NUMBERS[len(counts)]} releases would have met this, by their own defects."


def _budget_record(releases: Sequence[PastRelease], budget: int | None) -> str:
    if budget is None:
        return NO_PAST
    passed = how_many_within([each.passing_limit for each in releases], budget).capitalize()
    kept = how_many_within([each.failures for each in releases], budget)
    return (
        f"{passed} of your last {NUMBERS[len(releases)]} releases would have passed with this on their ship days, and"
        f" {kept} kept within it."
    )
