"""How far the upload of a dataset is: reading the file, storing its records, and then the jobs."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

from sqlalchemy import delete, exists, func, insert, select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from faultcurve.core.results import Result
from faultcurve.store.database import UNAVAILABLE, Database
from faultcurve.store.datasets import origin_named
from faultcurve.store.tables import ACTIVE, Dataset, Job, Project, UploadUnderWay, now

# In seconds. A quick upload writes nothing.
PAUSE = 0.5
# Its process has died by then.
SILENCE = timedelta(minutes=2)


@dataclass(frozen=True)
class DatasetProgress(Result):
    stage: Literal["reading", "storing", "fitting", "done"]
    """An upload is answered after `storing`. Then the jobs of the dataset and of its parts run."""
    share: float
    """Of that stage, from 0 to 1."""


class UploadProgress:
    """Of one upload. No upload fails because this could not be written."""

    def __init__(self, database: Database, project: str, dataset: str) -> None:
        self._database, self._project, self._dataset = database, project, dataset
        self._row: int | None = None
        self._told = time.monotonic()

    def tell(self, stage: Literal["reading", "storing"], share: float) -> None:
        if time.monotonic() - self._told < PAUSE:
            return
        values = {"stage": stage, "share": share, "heard_at": now()}
        with suppress(IntegrityError, *UNAVAILABLE), self._database.write() as session:
            if self._row:
                session.execute(update(UploadUnderWay).filter_by(id=self._row).values(values))
            else:
                project_id = select(Project.id).filter_by(name=self._project).scalar_subquery()
                first = insert(UploadUnderWay).values(project_id=project_id, dataset=self._dataset, **values)
                self._row = session.scalar(first.returning(UploadUnderWay.id))
        self._told = time.monotonic()

    def end(self) -> None:
        if self._row:
            with suppress(*UNAVAILABLE), self._database.write() as session:
                over = (UploadUnderWay.id == self._row) | (UploadUnderWay.heard_at < now() - SILENCE)
                session.execute(delete(UploadUnderWay).where(over))


def progress_of(session: Session, project: Project, name: str) -> DatasetProgress:
    uploads = select(UploadUnderWay).filter_by(project_id=project.id, dataset=name).order_by(UploadUnderWay.id.desc())
    if upload := session.scalar(uploads.where(UploadUnderWay.heard_at >= now() - SILENCE).limit(1)):
        return DatasetProgress(upload.stage, round(upload.share, 2))
    origin = origin_named(session, project, name)
    is_fitting = exists().where(Job.dataset_id == Dataset.id, Job.status.in_(ACTIVE))
    query = select(func.count(), func.count().filter(is_fitting)).select_from(Dataset).join(Dataset.origin)
    datasets, fitting = session.execute(query.where(origin.and_its_parts)).one()
    return (
        DatasetProgress("fitting", math.floor(100 - 100 * fitting / datasets) / 100)
        if fitting
        else DatasetProgress("done", 1.0)
    )
