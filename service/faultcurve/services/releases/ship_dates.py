"""Storing ship dates, and retiring a release by hand. The caller holds the project's lock."""

from collections.abc import Mapping, Sequence
from datetime import date

from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput, Notice
from faultcurve.core.releases.dates import MOST_YEARS_AHEAD, ChosenDates, choose_dates, is_in_sight
from faultcurve.core.releases.given_dates import GivenDate, Giver
from faultcurve.core.releases.names import same_version
from faultcurve.errors import Conflict
from faultcurve.intake.reading import quoted, some_of
from faultcurve.services.access.callers import Caller
from faultcurve.services.access.changes import record_change
from faultcurve.services.answers.gate_changes import judge_again
from faultcurve.services.counting.counts import recount_if_complete
from faultcurve.services.counting.words import wholes_with_defects
from faultcurve.services.defects.entries import digest_of_failures
from faultcurve.services.defects.reading import counting_of, tag_rules_of
from faultcurve.services.runtime import Runtime
from faultcurve.store.releases import releases_of
from faultcurve.store.sign_offs import signed_dates
from faultcurve.store.tables import Origin, Project, StoredRelease, now

NAMES_LISTED = 20
NEEDS_RECORDS = "Ship dates need defect records: pushes, a source, or an export. If it was one, upload it again."


def replace_ship_dates(
    session: Session,
    runtime: Runtime,
    caller: Caller,
    origin: Origin,
    giver: Giver,
    dates: Mapping[str, date],
    *,
    keep_others: bool = False,
) -> list[Notice]:
    _require_whole(origin)
    before, given = origin.ship_dates.get(giver, ()), [_given(origin, giver, *pair) for pair in dates.items()]
    missing = [each for each in before if each.version not in dates]
    given = [*missing, *given] if keep_others else given
    signed = signed_dates(session, origin.project_id, origin.dataset)
    # A scheduled list may still hold the plan of a release that has shipped since.
    overruled = []
    if giver == "hand":
        overruled = _at_odds(signed, dates)
        given = [*(each for each in given if not _names(signed, each.version)), *signed]
    _store(session, runtime, caller, origin, giver, given)
    kept = [Notice("signed_off", f"{_is_signed(each)} That date stays until it is withdrawn.") for each in overruled]
    if giver == "tags" and missing and not keep_others:
        message = f"These tags were not sent, and date nothing now: {some_of([each.version for each in missing])}."
        kept.append(Notice("tags_removed", f"{message} To send only some, set keep_others."))
    return [*kept, *_confirmed(before, given), *_warnings(origin, dates)]


def set_ship_date(session: Session, runtime: Runtime, caller: Caller, origin: Origin, day: date | None) -> None:
    change_ship_dates(session, runtime, caller, origin.owner, {version_of(origin): day})


def change_ship_dates(
    session: Session, runtime: Runtime, caller: Caller, origin: Origin, dates: Mapping[str, date | None]
) -> list[Notice]:
    """Of some releases, by hand. The other dates stay as they are, and so do their plans."""
    _require_whole(origin)
    signed = signed_dates(session, origin.project_id, origin.dataset)
    if at_odds := _at_odds(signed, dates):
        raise Conflict(f"{_is_signed(at_odds[0])} To change its date, withdraw that first.")
    stored = origin.ship_dates.get("hand", ())
    others = [each for each in stored if not any(same_version(each.version, version) for version in dates)]
    days = {version: day for version, day in dates.items() if day}
    given = [
        GivenDate(version, day) if _names(signed, version) else _given(origin, "hand", version, day)
        for version, day in days.items()
    ]
    _store(session, runtime, caller, origin, "hand", [*others, *given])
    return _warnings(origin, days)


def set_retired(session: Session, runtime: Runtime, caller: Caller, part: Origin, *, retired: bool) -> None:
    if not (part.split_by == "affected_version" and part.kept_up and part.owner.has_defects):
        raise Conflict(f"Dataset {part.dataset!r} is no release that a split of defects keeps up, so it cannot retire.")
    # A part such as "Unknown" is no release, and gets a row only to be retired.
    release = part.stored_release or releases_of(session, part.owner).get(part.value or "")
    if release is None:
        session.add(release := StoredRelease(origin_id=part.owner.id, name=part.value, retired_by_hand=False))
    record_change(session, caller, part.project_id, part.dataset, "retired_by_hand", release.retired_by_hand, retired)
    part.stored_release, release.retired_by_hand, release.failures_at_retirement = release, retired, None
    recount_if_complete(session, runtime, part.owner)
    if retired and part.owner.counted:
        release.failures_at_retirement = digest_of_failures(session, part.owner, release.name)
    # No count sees this as a change, but a release with no date is out once it is retired.
    judge_again(session, part.owner if part.owner.stored_release is release else part)


def set_tag_patterns(session: Session, runtime: Runtime, caller: Caller, origin: Origin, patterns: list[str]) -> None:
    _require_whole(origin)
    if not origin.has_defects:
        raise Conflict(f"Dataset {origin.dataset!r} keeps no defects. {NEEDS_RECORDS}")
    if patterns != origin.tag_patterns:
        record_change(session, caller, origin.project_id, origin.dataset, "tag_patterns", origin.tag_patterns, patterns)
        origin.tag_patterns = patterns
        recount_if_complete(session, runtime, origin)


def choose_tags_again(session: Session, runtime: Runtime, project: Project) -> None:
    """Its title helps to tell the product's own tags from others."""
    for whole in wholes_with_defects(session, project):
        if whole.has_tags:
            recount_if_complete(session, runtime, whole)


def dates_in_force(session: Session, origin: Origin) -> ChosenDates:
    """As the last count chose them, if that has seen them all."""
    if origin.counted and origin.chosen_dates:
        return origin.chosen_dates
    versions = origin.history.reports if origin.history else ()
    return choose_dates(origin.ship_dates, versions, _today(origin), tag_rules_of(session, origin))


def _require_whole(origin: Origin) -> None:
    if origin.whole:
        raise Conflict(f"Dataset {origin.dataset!r} is a part. Give the dates to {origin.whole.dataset!r}.")


def _names(dates: Sequence[GivenDate], version: str) -> bool:
    return any(same_version(each.version, version) for each in dates)


def _at_odds(signed: Sequence[GivenDate], dates: Mapping[str, date | None]) -> list[GivenDate]:
    return [
        each
        for each in signed
        if any(same_version(each.version, version) and day != each.date for version, day in dates.items())
    ]


def _is_signed(signed: GivenDate) -> str:
    return f"Release {quoted(signed.version)} is signed off as shipped on {signed.date}."


def _store(
    session: Session, runtime: Runtime, caller: Caller, origin: Origin, giver: Giver, dates: Sequence[GivenDate]
) -> None:
    if not origin.has_defects:
        raise Conflict(f"Dataset {origin.dataset!r} keeps no defects. {NEEDS_RECORDS}")
    before, after = (_in_words(each) for each in (origin.ship_dates.get(giver, ()), dates))
    if before != after:
        record_change(session, caller, origin.project_id, origin.dataset, "ship_dates", before, after)
        origin.give_dates(giver, dates)
        recount_if_complete(session, runtime, origin)


def _given(origin: Origin, giver: Giver, version: str, day: date) -> GivenDate:
    """A tag is news that it shipped. A day after the end of the data is a plan, until it is given again."""
    if not is_in_sight(day, now().date()):
        raise InvalidInput(f"The date of {quoted(version)}, {day}, is over {MOST_YEARS_AHEAD} years ahead. Correct it.")
    return GivenDate(version, day, planned=giver == "hand" and day > _today(origin), is_tag=giver == "tags")


def _today(origin: Origin) -> date:
    """A mistyped year in the data does not make the future the past."""
    return min(origin.as_of or now(), now()).date()


def version_of(origin: Origin) -> str:
    if origin.split_by == "affected_version" and origin.value:
        return origin.value
    if origin.has_defects and (counting := counting_of(origin)).likely_scope == "release":
        return counting.affected_version[0]
    raise Conflict(
        f"Dataset {origin.dataset!r} is not the defects of one version. Split them by affected_version, or narrow them"
        " to one."
    )


def _in_words(dates: Sequence[GivenDate]) -> dict[str, str]:
    return {each.version: f"{each.date} (planned)" if each.planned else str(each.date) for each in dates}


def _confirmed(before: Sequence[GivenDate], after: Sequence[GivenDate]) -> list[Notice]:
    """Whoever sends the same list again may not mean to say that a release has shipped."""
    plans = {(each.version, each.date) for each in before if each.planned}
    names = [quoted(each.version) for each in after if not each.planned and (each.version, each.date) in plans]
    if not names:
        return []
    message = f"These were plans, and now count as shipped: {', '.join(names[:NAMES_LISTED])}."
    return [Notice("plans_confirmed", f"{message} If one has not shipped, give its new date.")]


def _warnings(origin: Origin, dates: Mapping[str, date]) -> list[Notice]:
    counting, history = counting_of(origin), origin.history
    if dates and not counting.has_releases:
        return [Notice("dates_unused", "The dates are stored, and will count once it is split by affected_version.")]
    misspelt = [(name, other) for name, other in (history.namesakes if history else {}).items() if name in dates]
    return [
        Notice("date_near_miss", f"No defect is of {quoted(name)}, but some are of {quoted(other)}.")
        for name, other in sorted(misspelt)[:NAMES_LISTED]
    ]
