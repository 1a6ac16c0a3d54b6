"""Asking for a track record, and finding one that has been made."""

from sqlalchemy import ColumnElement, delete, func, select
from sqlalchemy.orm import Session

from faultcurve.core import TrackRecord
from faultcurve.core.forecast import replay_horizon
from faultcurve.errors import TooMany
from faultcurve.services.plumbing.queue import LONG_FITS, SHORT_FITS, enqueue
from faultcurve.store.tables import ACTIVE, StoredTrackRecord, Version

KEPT_PER_DATASET, MOST_UNFINISHED = 10, 50
DEFAULT_LEVEL = 0.9


def find_request(session: Session, version: Version, horizon: float, level: float) -> StoredTrackRecord | None:
    return session.scalar(select(StoredTrackRecord).filter_by(version_id=version.id, horizon=horizon, level=level))


def request_track_record(session: Session, version: Version, horizon: float, level: float) -> StoredTrackRecord:
    """The one that is made or under way, or else a new one. The caller holds the project's lock."""
    if (found := find_request(session, version, horizon, level)) and found.status != "failed":
        return found
    table, project_id = StoredTrackRecord, version.dataset.project_id
    ahead = session.scalar(select(func.count()).where(table.project_id == project_id, table.status.in_(ACTIVE))) or 0
    if ahead >= MOST_UNFINISHED:
        raise TooMany(f"This project has {ahead} unfinished track records, which is the limit. Wait for them.", 5)
    ended = select(table.id).where(table.dataset_id == version.dataset_id, table.status.not_in(ACTIVE))
    if kept := _default_record(session, version.dataset_id):
        ended = ended.where(table.id != kept.id)
    surplus = ended.order_by(table.id.desc()).offset(KEPT_PER_DATASET - 1)
    session.execute(delete(table).where(table.id.in_(surplus) | (table.id == (found.id if found else None))))
    # A test's forecast fits models at every replay, and the others fit none.
    lane = LONG_FITS if version.scope == "test" else SHORT_FITS
    row = table(
        project_id=project_id, dataset_id=version.dataset_id, version=version, horizon=horizon, level=level, lane=lane
    )
    enqueue(session, row, priority=-ahead)
    return row


def latest_track_record(session: Session, version: Version) -> TrackRecord | None:
    """Of this version, or of an earlier one with the same scope: a week's new data does not undo a record."""
    found = _default_record(
        session, version.dataset_id, Version.version <= version.version, Version.scope == version.scope
    )
    return found.result if found else None


def _default_record(session: Session, dataset_id: int, *which: ColumnElement[bool]) -> StoredTrackRecord | None:
    """Only that one bears on what others are told, since any reader may ask for any horizon and level."""
    query = select(StoredTrackRecord).filter_by(dataset_id=dataset_id, status="succeeded", level=DEFAULT_LEVEL)
    rows = session.scalars(query.join(Version).where(*which).order_by(Version.version.desc()))
    return next((row for row in rows if row.horizon == replay_horizon(row.version.series, None)), None)
