"""What has changed about a release since an earlier verdict."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import takewhile

from faultcurve.core.backlog.words import some_of
from faultcurve.core.decision.answers import Decision, Gate
from faultcurve.core.decision.evidence import Evidence
from faultcurve.core.decision.snapshots import (
    MOST_KEPT,
    ExpectedFailures,
    Obstacle,
    Snapshot,
    blockers_of,
    red_tests_of,
    snapshot_of,
)
from faultcurve.core.decision.targets import Targets
from faultcurve.core.forecast.summaries import figure
from faultcurve.core.results import Result

NOTHING_NEW = "No blocker or red test has come or gone."


@dataclass(frozen=True)
class PastVerdict:
    at: datetime
    decision: Decision
    snapshot: Snapshot


@dataclass(frozen=True, kw_only=True)
class News(Result):
    """Blockers are the defects that count or may count against the release. Each list has their ids."""

    since: datetime
    first_verdict_at: datetime | None
    """Where no verdict is as old as `since`, the first one stands in, and earlier closings are not known."""
    targets_changed: bool
    """They count other defects or tests than before, so what was closed or mended before that is not known."""
    previous: Decision | None
    decision: Decision
    blockers_opened: list[str]
    """Filed, reopened, raised in severity or moved into the release."""
    blockers_closed: list[str]
    blockers_dropped: list[str]
    """They are still open, but do not count any more: lowered in severity, say, or put off to a later release."""
    blockers_waived: list[str]
    waivers_ended: list[str]
    """Of the blockers and tests that count again."""
    tests_broken: list[str]
    tests_mended: list[str]
    tests_dropped: list[str]
    """They have not passed, but have been skipped or absent for over a week."""
    tests_waived: list[str]
    previous_forecast: ExpectedFailures | None
    forecast: ExpectedFailures
    has_news: bool = False
    """More than the forecast has moved."""
    in_words: list[str]


@dataclass(frozen=True)
class Moves:
    came: list[str]
    went: list[str]
    waived: list[str]
    unwaived: list[str]


def news_since(since: datetime, past: Sequence[PastVerdict], evidence: Evidence, targets: Targets, gate: Gate) -> News:
    """`past` are the verdict that held at `since`, if there was one, and all after it."""
    first, now = past[0] if past else None, snapshot_of(evidence, targets, gate)
    alike = list(takewhile(lambda each: each.snapshot.counted == now.counted, reversed(past)))[::-1]
    # The present lists are whole, so that nothing seems to have gone because there were too many to keep.
    blockers = _moves(since, [each.snapshot.blockers for each in alike], blockers_of(evidence, targets))
    tests = _moves(since, [each.snapshot.red_tests for each in alike], red_tests_of(evidence, targets))
    unclosed = (*evidence.defects.unclosed.defects, *evidence.defects.unclosed.later) if evidence.defects else ()
    still_open = {each.defect.id for each in unclosed if not each.duplicate_of}
    runs = evidence.runs_for(targets)
    dropped = runs.newest.dropped if runs else ()
    news = News(
        since=since,
        first_verdict_at=first.at if first and first.at > since else None,
        targets_changed=len(alike) < len(past),
        previous=first.decision if first else None,
        decision=gate.decision,
        blockers_opened=blockers.came,
        blockers_closed=[name for name in blockers.went if evidence.defects and name not in still_open],
        blockers_dropped=[name for name in blockers.went if name in still_open],
        blockers_waived=blockers.waived,
        waivers_ended=[*blockers.unwaived, *tests.unwaived],
        tests_broken=tests.came,
        tests_mended=[name for name in tests.went if runs and name not in dropped],
        tests_dropped=[name for name in tests.went if name in dropped],
        tests_waived=tests.waived,
        previous_forecast=first.snapshot.forecast if first else None,
        forecast=now.forecast,
        in_words=[],
    )
    events = list(_events(news))
    remarks = [_movement(first.snapshot.forecast, now.forecast)] if first else []
    if news.first_verdict_at:
        remarks.append(f"Its first verdict is of {news.first_verdict_at:%Y-%m-%d}, so earlier closings are not known.")
    return replace(news, has_news=bool(events), in_words=[*(events or [NOTHING_NEW]), *remarks])


def _moves(since: datetime, past: Sequence[Sequence[Obstacle]], now: Sequence[Obstacle]) -> Moves:
    """One that came and went between the two ends is in both lists."""
    then, present = {each.name: each for each in (past[0] if past else now)}, {each.name: each for each in now}
    seen = {each.name: each for kept in (*past, now) for each in kept}
    # Of a list that was cut short, the older ones were there too.
    oldest_kept = min(each.since for each in then.values()) if len(then) >= MOST_KEPT else None

    def is_new(each: Obstacle) -> bool:
        unlisted = each.name not in then and not (oldest_kept and each.since <= oldest_kept)
        return unlisted or each.since >= since

    def was_waived(name: str) -> bool:
        return name in then and then[name].waived and then[name].since < since

    return Moves(
        came=_names(filter(is_new, seen.values())),
        went=_names(each for each in seen.values() if each.name not in present),
        waived=_names(each for each in now if each.waived and not was_waived(each.name)),
        unwaived=_names(each for each in now if not each.waived and each.name in then and then[each.name].waived),
    )


def _names(obstacles: Iterable[Obstacle]) -> list[str]:
    return [each.name for each in sorted(obstacles, key=lambda each: (each.since, each.name))]


def _events(news: News) -> Iterator[str]:
    if news.previous not in (None, news.decision):
        yield f"The verdict went from {news.previous} to {news.decision}."
    if news.targets_changed:
        yield "The targets count other defects or tests than before, so earlier closings are not known."
    lists = {
        "Blockers opened": news.blockers_opened,
        "Blockers closed": news.blockers_closed,
        "Still open, but no longer counted": news.blockers_dropped,
        "Blockers waived": news.blockers_waived,
        "Waivers ended": news.waivers_ended,
        "Tests broken": news.tests_broken,
        "Tests mended": news.tests_mended,
        "Tests that left the runs while red": news.tests_dropped,
        "Tests waived": news.tests_waived,
    }
    yield from (f"{label}: {some_of(names)}." for label, names in lists.items() if names)


def _movement(before: ExpectedFailures, now: ExpectedFailures) -> str:
    old, new = figure(before.failures, whole=True), figure(now.failures, whole=True)
    if before.period != now.period:
        return f"The forecast was {old} failures {before.period}, and is {new} {now.period}."
    if old == new:
        return f"The forecast is still {new} failures {now.period}."
    return f"The forecast of failures {now.period} went from {old} to {new}."
