"""Deleting what is old, a little at a time."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, delete, exists, select, true, union

from faultcurve.services.runtime import Runtime
from faultcurve.store.results import HAS_FORECAST, HAS_HAZARDS, newest_job_id
from faultcurve.store.tables import Dataset, Delivery, Job, Origin, Project, Sync, Version, now

DELETED_AT_ONCE = 200


def forget_old_work(runtime: Runtime) -> None:
    """The jobs that rankings, forecasts and plans of effort are read from stay, and so does each source's last sync."""
    if (days := runtime.settings.retention_days) is None:
        return
    later = Sync.__table__.alias()
    superseded = exists().where(
        later.c.source_id == Sync.source_id, later.c.id > Sync.id, later.c.finished_at.is_not(None)
    )
    expendable: dict[Any, ColumnElement[bool]] = {Job: _not_in_use(), Sync: superseded, Delivery: true()}
    for work, condition in expendable.items():
        _delete(runtime, work, work.finished_at < _ago(days), condition)


def forget_old_automatic_data(runtime: Runtime) -> None:
    """Only what a sync, a push or a split made. A version stays while it is the newest, or any job on it does."""
    before = _ago(runtime.settings.automatic_retention_days)
    _delete(runtime, Job, Job.automatic, Job.finished_at < before, _not_in_use())
    replaced = exists().where(Dataset.id == Version.dataset_id, Dataset.newest_version > Version.version)
    # The last true state of one that nobody keeps up may be an older version.
    replaced = replaced.where(Origin.id == Dataset.origin_id, Origin.kept_up)
    unused = ~exists().where(Job.version_id == Version.id)
    _delete(runtime, Version, Version.automatic, Version.created_at < before, replaced, unused)


def _ago(days: float) -> datetime:
    return now() - timedelta(days=days)


def _not_in_use() -> ColumnElement[bool]:
    uses = (newest_job_id(), newest_job_id(HAS_FORECAST), newest_job_id(HAS_HAZARDS))
    newest = union(*(select(job_id).select_from(Dataset) for job_id in uses)).subquery()
    return ~exists().where(newest.c[0] == Job.id)


def _delete(runtime: Runtime, table: Any, *conditions: Any) -> None:
    """Each batch is chosen again under its projects' locks, so that nothing goes which has just come into use."""
    owner = select(Dataset.project_id).where(Dataset.id == Version.dataset_id).scalar_subquery()
    old = select(table.id, owner if table is Version else table.project_id).where(*conditions).limit(DELETED_AT_ONCE)
    while True:
        with runtime.database.write() as session:
            if not (rows := session.execute(old).all()):
                return
            projects = select(Project.id).where(Project.id.in_({project for _, project in rows}))
            held = set(session.scalars(projects.with_for_update(key_share=True, skip_locked=True)))
            ids = [row_id for row_id, project in rows if project in held]
            ids = list(session.scalars(select(table.id).where(table.id.in_(ids), *conditions)))
            session.execute(delete(table).where(table.id.in_(ids)))
        if len(ids) < DELETED_AT_ONCE:
            return
