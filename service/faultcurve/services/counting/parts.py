"""Keeping a dataset for each part of a split. It all happens in the caller's transaction, so never by halves."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core import Notice
from faultcurve.intake.counted import Counted
from faultcurve.services.counting.part_names import part_names
from faultcurve.services.counting.part_versions import end_overtaken_retirements, store_changed_parts
from faultcurve.services.defects.backlogs import open_counts_of_parts
from faultcurve.services.defects.reading import counting_of
from faultcurve.settings import Settings
from faultcurve.store.tables import Origin

NAMES_TRIED, NAMES_LISTED = 10, 20


@dataclass(frozen=True)
class StoredParts:
    changed: list[Origin]
    """Those that are new, that are counted again, or that the split has left behind."""
    warnings: list[Notice]


def store_parts(
    session: Session,
    settings: Settings,
    whole: Origin,
    count: Counted,
    changed_releases: set[str],
    is_touched: Callable[[str], bool],
) -> StoredParts:
    """The caller holds the project's lock."""
    counting, totals = counting_of(whole), count.totals
    whole.split_totals = totals
    _link_lost_parts(session, whole, counting.split_by, totals)
    parts = parts_of(session, whole)
    without = sorted(totals.keys() - _values(parts, counting.split_by))
    large = [each for each in without if count.parts[each].shipping or totals[each] >= counting.split_min_failures]
    new = [each for each in large if each not in count.without_dataset]
    added = _add_parts(session, whole, counting.split_by, new)
    parts += added
    small = sorted(totals.keys() - _values(parts, counting.split_by))
    known = {value: counts for value, counts in whole.small_parts.items() if not is_touched(value)}
    known |= open_counts_of_parts(session, whole, [value for value in small if value not in known])
    whole.small_parts = {value: known.get(value) for value in small}
    flipped = [part for part in parts if part.kept_up != (part.split_by == counting.split_by and part.value in totals)]
    for part in flipped:
        part.kept_up = not part.kept_up
    awake = [part for part in parts if part.kept_up and part.value in count.parts]
    end_overtaken_retirements(session, whole, [part for part in awake if is_touched(part.value or "")])
    store_changed_parts(session, settings, whole, awake, count, changed_releases)
    left_behind = [part for part in flipped if not part.kept_up]
    return StoredParts([*added, *flipped], _left_behind(left_behind, counting.split_by))


def parts_of(session: Session, whole: Origin) -> list[Origin]:
    """Counted or not. Where a value has two datasets, the one with the plainer name comes first."""
    return sorted(session.scalars(select(Origin).filter_by(whole_id=whole.id)), key=lambda part: part.dataset)


def _values(parts: Iterable[Origin], split_by: str | None) -> set[str]:
    return {part.value or "" for part in parts if part.split_by == split_by}


def _link_lost_parts(session: Session, whole: Origin, split_by: str | None, values: Iterable[str]) -> None:
    """Some stored parts do not know their whole, and show only by their names. A pipeline may still ask them."""
    query = select(Origin).filter_by(project_id=whole.project_id, kind="part", whole_id=None)
    lost = {part.dataset: part for part in session.scalars(query)}
    for value in values if lost else ():
        for name in itertools.islice(part_names(whole.dataset, value), NAMES_TRIED):
            if part := lost.pop(name, None):
                part.whole, part.split_by, part.value = whole, split_by, value


def _add_parts(session: Session, whole: Origin, split_by: str | None, values: list[str]) -> list[Origin]:
    taken = set(session.scalars(select(Origin.dataset).filter_by(project_id=whole.project_id)) if values else ())
    parts = []
    for value in values:
        taken.add(name := next(name for name in part_names(whole.dataset, value) if name not in taken))
        part = Origin(project_id=whole.project_id, dataset=name, kind="part", whole=whole, stored_release=None)
        part.split_by, part.value = split_by, value
        parts.append(part)
    session.add_all(parts)
    session.flush()
    return parts


def _left_behind(parts: list[Origin], split_by: str | None) -> list[Notice]:
    if not parts:
        return []
    names = ", ".join(part.dataset for part in parts[:NAMES_LISTED])
    more = f" and {len(parts) - NAMES_LISTED} more" if len(parts) > NAMES_LISTED else ""
    code = "part_not_counted" if all(part.split_by == split_by for part in parts) else "split_ended"
    fate = "They keep their data, and their gates are undecided until a split counts them again."
    return [Notice(code, f"These parts are not counted now: {names}{more}. {fate}")]
