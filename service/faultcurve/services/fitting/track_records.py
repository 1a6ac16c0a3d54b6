"""Asking for a track record, and finding one that has been made."""

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from faultcurve.core import TrackRecord
from faultcurve.errors import TooMany
from faultcurve.services.plumbing.queue import LONG_FITS, SHORT_FITS, enqueue
from faultcurve.store.tables import ACTIVE, StoredTrackRecord, Version

KEPT_PER_DATASET, MOST_UNFINISHED = 10, 50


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
    table = StoredTrackRecord
    query = select(table.result).join(Version, Version.id == table.version_id).where(table.status == "succeeded")
    query = query.where(
        table.dataset_id == version.dataset_id, Version.version <= version.version, Version.scope == version.scope
    )
    records = session.execute(
        query.add_columns(Version.version).order_by(Version.version.desc(), table.id.desc())
    ).all()
    newest = [record for record, number in records if number == records[0][1] and record]
    # A kinder horizon must not hide a poor record.
    return max(newest, key=lambda record: (record.is_worrying, bool(record.items)), default=None)
