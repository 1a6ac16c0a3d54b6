"""A dataset's backlog, made when it is asked for: from the basis of its last count, and from its own entries."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy.orm import Session

from faultcurve.core import Backlog
from faultcurve.core.backlog.backlog import OpenCounts, Team
from faultcurve.core.backlog.basis import BacklogBasis
from faultcurve.core.backlog.closed_sums import team_of
from faultcurve.core.backlog.severities import is_severe
from faultcurve.core.backlog.shifts import ENOUGH_EARLIER, Shift, earlier_span, find_shifts
from faultcurve.core.backlog.times import Times, cohort_of, past_of
from faultcurve.intake.defects.backlogs import caveats_of
from faultcurve.intake.defects.membership import WHOLE, spellings_of
from faultcurve.intake.defects.records import Counting
from faultcurve.services.defects.backlog_queries import BacklogEntries, Group, not_closed_by_part
from faultcurve.services.defects.reading import counting_of
from faultcurve.store.tables import Origin


def backlog_of(session: Session, origin: Origin, *, shifts: bool = False, past: bool = False) -> Backlog | None:
    """Its `shifts` and its `past` read far more entries than the rest, and are empty unless they are asked for."""
    whole, part = origin.owner, origin.value or WHOLE
    if (basis := whole.backlog_basis) is None or not origin.has_backlog:
        return origin.backlog
    counting, release = counting_of(whole), origin.release if origin.split_by == "affected_version" else whole.release
    own, everyone = _entries(session, whole, part, basis, counting), BacklogEntries(session, whole.id)
    ship_day, team, oldest = release.ship_date if release else None, _team(everyone, basis), own.oldest()
    # Where it has all of the team's defects, the team's sums can stand for the closed ones.
    as_the_team = part == WHOLE and not (past or counting.affected_version)
    times = own.times(basis.as_of, closed_too=not as_the_team)
    known = {each.severities: each.experience for each in team.cohorts} if as_the_team else {}
    cohorts = []
    for names in sorted({*times, *known}):
        cohort = cohort_of(names, times.get(names, Times.joined([])), oldest[names], basis.as_of, ship_day)
        cohorts.append(replace(cohort, experience=known.get(names, cohort.experience)))
    return Backlog(
        as_of=basis.as_of,
        cohorts=tuple(cohorts),
        team=team,
        severities=basis.severities,
        is_whole=as_the_team or sum(len(each.created) for each in times.values()) == basis.defects,
        ship_day=ship_day,
        past=past_of(Times.joined(times.values()), basis.as_of) if past else (),
        shifts=_shifts(own, everyone, basis) if shifts else (),
        caveats=caveats_of(basis, part, counting),
    )


def open_counts_of(session: Session, origin: Origin) -> OpenCounts | None:
    return open_counts_of_all(session, [origin])[origin]


def open_counts_of_all(session: Session, origins: Sequence[Origin]) -> dict[Origin, OpenCounts | None]:
    """They have one owner."""
    whole = origins[0].owner
    if whole.backlog_basis is None:
        return {each: each.backlog.counts if each.backlog else None for each in origins}
    counts = open_counts_of_parts(session, whole, [each.value or WHOLE for each in origins if each.kept_up])
    return {each: counts.get(each.value or WHOLE) if each.kept_up else None for each in origins}


def open_counts_of_parts(session: Session, whole: Origin, parts: Sequence[str]) -> dict[str, OpenCounts]:
    """Whether or not they have datasets. There are none where nothing says which defects are open."""
    if (basis := whole.backlog_basis) is None or whole.lacks_closings or not parts:
        return {}
    counting, severe = counting_of(whole), set(filter(is_severe, basis.severities))
    entries = {part: _entries(session, whole, part, basis, counting) for part in parts}
    plain = [part for part in parts if part != WHOLE and not entries[part].other_spellings]
    groups = not_closed_by_part(session, whole.id, plain)
    if basis.not_closed is not None:
        groups[WHOLE] = [(names, state, count) for (names, state), count in basis.not_closed]
    return {part: _sums(groups[part] if part in groups else entries[part].not_closed(), severe) for part in parts}


def _sums(groups: Sequence[Group], severe: set[str]) -> OpenCounts:
    return OpenCounts(
        known_open=sum(count for _, state, count in groups if state == "open"),
        severe=sum(count for names, state, count in groups if state == "open" and severe.intersection(names)),
        state_unknown=sum(count for _, state, count in groups if state == "unknown"),
    )


def _entries(session: Session, whole: Origin, part: str, basis: BacklogBasis, counting: Counting) -> BacklogEntries:
    others = [name for name in spellings_of(part, basis.planned, counting) if name != part]
    return BacklogEntries(session, whole.id, part, others)


def _team(everyone: BacklogEntries, basis: BacklogBasis) -> Team:
    """Once for all the datasets that a count or a request is about."""
    known, key = everyone.session.info, ("team", everyone.origin_id)
    if key not in known or known[key][0] is not basis:
        known[key] = basis, team_of(basis.closed, everyone.times(basis.as_of, closed_too=False), basis.as_of)
    return known[key][1]


def _shifts(own: BacklogEntries, everyone: BacklogEntries, basis: BacklogBasis) -> tuple[Shift, ...]:
    since, until = earlier_span(basis.as_of)
    if not (recent := own.reports(until, None)):
        return ()
    if (earlier := own.reports(since, until)).total() < ENOUGH_EARLIER:
        earlier = everyone.reports_from(basis.earlier, since, until)
    return find_shifts(recent, earlier)
