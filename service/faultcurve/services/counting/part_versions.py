"""Which parts of a split get a new version and a job, and which are at rest."""

from collections.abc import Collection
from datetime import datetime

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session, contains_eager

from faultcurve.core.data.calendar import date_at
from faultcurve.core.releases.dates import Release, next_release
from faultcurve.core.releases.rest import Rest
from faultcurve.intake.counted import Counted
from faultcurve.services.answers.summaries import follow_targets
from faultcurve.services.counting.versions import draft_of, store_versions
from faultcurve.services.defects.entries import digest_of_failures
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import submit_jobs_of_parts
from faultcurve.settings import Settings
from faultcurve.store.releases import releases_of
from faultcurve.store.tables import Dataset, Origin, StoredRelease, Version


def releases_at_rest(session: Session, whole: Origin, touched: Collection[str]) -> dict[Release, Rest]:
    """The retired ones that have a dataset, and no changed record."""
    query = (
        select(StoredRelease, Version.start, Version.time_unit, Version.end, Version.shipping)
        .join(Origin, Origin.release_id == StoredRelease.id)
        .join(Dataset, Dataset.origin_id == Origin.id)
        .join(Version, (Version.dataset_id == Dataset.id) & (Version.version == Dataset.newest_version))
        .where(Origin.whole_id == whole.id, Origin.kept_up, StoredRelease.state == "retired")
    )
    return {
        row.as_release(): Rest(date_at(start, unit, end), shipping)
        for row, start, unit, end, shipping in session.execute(query)
        if row.name not in touched
    }


def end_overtaken_retirements(session: Session, whole: Origin, touched: list[Origin]) -> None:
    """A retirement by hand ends when one failure takes another's place, which the series may not show."""
    for release in (part.stored_release for part in touched):
        if release and release.retired_by_hand:
            failures = digest_of_failures(session, whole, release.name)
            release.failures_at_retirement = release.failures_at_retirement or failures
            release.retired_by_hand = failures == release.failures_at_retirement


def store_changed_parts(
    session: Session, settings: Settings, whole: Origin, parts: list[Origin], count: Counted, changed_releases: set[str]
) -> None:
    """Only a part whose series has changed gets a version and a job. For a retired one, quiet time is no change."""
    query = select(Version).join(Dataset).join(Origin).options(contains_eager(Version.dataset))
    query = query.where(Origin.id.in_([part.id for part in parts]), Version.version == Dataset.newest_version)
    stored = {version.dataset.origin_id: version for version in session.scalars(query)}
    releases, changed = releases_of(session, whole), {}
    for part in parts:
        draft, last = draft_of(part, Counted(count.parts[part.value or ""])), stored.get(part.id)
        is_same = last is not None and (last.series_digest, last.scope) == (draft.series_digest, draft.scope)
        is_quiet = is_same or (last is not None and part.is_retired and _reports(last) == _reports(draft))
        was_beside_releases = part.is_beside_releases
        _link_release(part, releases, count, woken=not is_quiet)
        if last and part.is_beside_releases != was_beside_releases:
            follow_targets(session, last.dataset)
        if is_same:
            continue
        may_rest = is_quiet and part.is_retired and part.value not in changed_releases
        if not (may_rest and last and Rest(last.as_of, last.shipping).lasts(draft.as_of, draft.shipping)):
            changed[part] = draft
    store_versions(session, changed, stored)
    # A range is on the whole's time axis.
    job = JobSettings(**whole.job | {"range": None})
    submit_jobs_of_parts(session, settings, list(changed.values()), job, next_release(count.releases))


def _reports(version: Version) -> tuple[object, ...]:
    return version.time_unit, version.scope, _failures(version)


def _failures(version: Version) -> list[tuple[datetime | None, float]]:
    """By the beginning of each period that has any."""
    series = version.series
    starts = np.append(0.0, series.time[:-1])
    return [
        (date_at(series.start, series.time_unit, start), count)
        for start, count in zip(starts, series.counts, strict=True)
        if count
    ]


def _link_release(part: Origin, releases: dict[str, StoredRelease], count: Counted, *, woken: bool) -> None:
    """A new report ends a retirement by hand."""
    release = releases.get(part.value or "") if part.split_by == "affected_version" else None
    if release and woken:
        release.retired_by_hand = False
    part.stored_release = release if release and (release.name in count.releases or release.retired_by_hand) else None
