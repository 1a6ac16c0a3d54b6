"""Keeping a dataset for each part of a split. It all happens in the caller's transaction, so never by halves."""

import itertools
from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session, contains_eager

from faultcurve.core import Notice
from faultcurve.intake.counted import Counted
from faultcurve.services.answers.gate_changes import announce_gate_changes
from faultcurve.services.answers.summaries import follow_targets
from faultcurve.services.counting.part_names import part_names
from faultcurve.services.counting.versions import draft_of, store_version
from faultcurve.services.defects.reading import counting_of
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import submit_job
from faultcurve.settings import Settings
from faultcurve.store.datasets import find_origin
from faultcurve.store.releases import releases_of
from faultcurve.store.tables import Dataset, Origin, Project, StoredRelease, Version

NAMES_TRIED, NAMES_LISTED = 10, 20


def store_parts(
    session: Session, settings: Settings, whole: Origin, count: Counted, changed_releases: set[str]
) -> list[Notice]:
    """The caller holds the project's lock."""
    counting, series = counting_of(whole), count.parts
    whole.split_totals = {value: each.total for value, each in series.items()}
    _link_lost_parts(session, whole, counting.split_by, series)
    parts = parts_of(session, whole)
    counted = {part.value: part for part in parts if part.split_by == counting.split_by and part.value in series}
    for value in sorted(series.keys() - counted.keys()):
        has_enough = series[value].shipping or series[value].total >= counting.split_min_failures
        if has_enough and value not in count.without_dataset:
            parts.append(_add_part(session, whole, counting.split_by, value))
    backlogs = {} if whole.lacks_closings else count.backlogs
    whole.small_parts = {
        value: backlogs[value].counts if value in backlogs else None
        for value in series.keys() - _values(parts, counting.split_by)
    }
    flipped = [part for part in parts if part.kept_up != (part.split_by == counting.split_by and part.value in series)]
    for part in flipped:
        part.kept_up = not part.kept_up
    _store_changed(session, settings, whole, [part for part in parts if part.kept_up], count, changed_releases)
    if flipped:
        announce_gate_changes(session, session.get_one(Project, whole.project_id))
    return _left_behind([part for part in flipped if not part.kept_up], counting.split_by)


def parts_of(session: Session, whole: Origin) -> list[Origin]:
    """Counted or not. Where a value has two datasets, the one with the plainer name comes first."""
    return sorted(session.scalars(select(Origin).filter_by(whole_id=whole.id)), key=lambda part: part.dataset)


def _values(parts: Iterable[Origin], split_by: str | None) -> set[str | None]:
    return {part.value for part in parts if part.split_by == split_by}


def _link_lost_parts(session: Session, whole: Origin, split_by: str | None, values: Iterable[str]) -> None:
    """Some stored parts do not know their whole, and show only by their names. A pipeline may still ask them."""
    query = select(Origin).filter_by(project_id=whole.project_id, kind="part", whole_id=None)
    lost = {part.dataset: part for part in session.scalars(query)}
    for value in values if lost else ():
        for name in itertools.islice(part_names(whole.dataset, value), NAMES_TRIED):
            if part := lost.pop(name, None):
                part.whole, part.split_by, part.value = whole, split_by, value


def _add_part(session: Session, whole: Origin, split_by: str | None, value: str) -> Origin:
    name = next(name for name in part_names(whole.dataset, value) if not find_origin(session, whole.project_id, name))
    part = Origin(project_id=whole.project_id, dataset=name, kind="part", whole=whole, split_by=split_by, value=value)
    session.add(part)
    session.flush()
    return part


def _store_changed(
    session: Session, settings: Settings, whole: Origin, parts: list[Origin], count: Counted, changed_releases: set[str]
) -> None:
    """Only a part whose series has changed gets a version and a job. For a retired one, quiet time is no change."""
    query = select(Version).join(Dataset).join(Origin).options(contains_eager(Version.dataset))
    query = query.where(Origin.whole_id == whole.id, Version.version == Dataset.newest_version)
    stored = {version.dataset.origin_id: version for version in session.scalars(query)}
    # A range is on the whole's time axis.
    job = JobSettings(**whole.job | {"range": None})
    releases = releases_of(session, whole)
    for part in parts:
        draft, last = draft_of(part, Counted(count.parts[part.value or ""])), stored.get(part.id)
        same_reports = last is not None and _reports(last) == _reports(draft)
        was_beside_releases, was_retired = part.is_beside_releases, part.is_retired
        _link_release(part, releases, count, woken=not same_reports)
        if last and part.is_beside_releases != was_beside_releases:
            follow_targets(session, last.dataset)
        at_rest = was_retired and part.is_retired and same_reports and part.value not in changed_releases
        if not (at_rest or (last and (last.series_digest, last.scope) == (draft.series_digest, draft.scope))):
            submit_job(session, settings, store_version(session, part, draft), job, automatic=True)


def _reports(version: Version) -> tuple[object, ...]:
    return version.total_failures, version.time_unit, version.scope


def _link_release(part: Origin, releases: dict[str, StoredRelease], count: Counted, *, woken: bool) -> None:
    """A new report ends a retirement by hand."""
    release = releases.get(part.value or "") if part.split_by == "affected_version" else None
    if release and woken:
        release.retired_by_hand = False
    part.stored_release = release if release and (release.name in count.releases or release.retired_by_hand) else None


def _left_behind(parts: list[Origin], split_by: str | None) -> list[Notice]:
    if not parts:
        return []
    names = ", ".join(part.dataset for part in parts[:NAMES_LISTED])
    more = f" and {len(parts) - NAMES_LISTED} more" if len(parts) > NAMES_LISTED else ""
    code = "part_not_counted" if all(part.split_by == split_by for part in parts) else "split_ended"
    fate = "They keep their data, and their gates are undecided until a split counts them again."
    return [Notice(code, f"These parts are not counted now: {names}{more}. {fate}")]
