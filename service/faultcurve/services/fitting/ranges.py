"""The range of data that a dataset's forecast rests on. It can turn a gate, so only a writer changes it."""

from typing import Any

from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput
from faultcurve.services.access.callers import NEW_DATA, Caller
from faultcurve.services.access.changes import record_change
from faultcurve.services.fitting.job_settings import JobSettings, Range
from faultcurve.store.tables import Dataset, Version


def choose_range(session: Session, caller: Caller, version: Version, asked: JobSettings) -> None:
    """By a writer's job. One with no range ends it."""
    if asked.forecast and not version.stale:
        _store(session, caller, version.dataset, asked.range.model_dump() if asked.range else None)


def in_lasting_range(dataset: Dataset, asked: JobSettings) -> JobSettings:
    """For a job that no writer asked for."""
    lasting = _in_force(dataset)
    return asked.model_copy(update={"range": Range(**lasting)}) if lasting and asked.forecast else asked


def carry_range_over(session: Session, version: Version) -> None:
    """To new data. Its start holds while the data goes beyond it, but its end was about the data of its own time."""
    if lasting := version.dataset.job_range:
        try:
            version.series.window(lasting["since"])
            kept = lasting | {"until": None} if lasting["since"] else None
        except InvalidInput:
            kept = None
        _store(session, NEW_DATA, version.dataset, kept)


def _in_force(dataset: Dataset) -> dict[str, Any] | None:
    return dataset.job_range or dataset.origin.job.get("range")


def _store(session: Session, caller: Caller, dataset: Dataset, chosen: dict[str, Any] | None) -> None:
    record_change(session, caller, dataset.project_id, dataset.name, "range", _in_force(dataset), chosen)
    dataset.job_range = chosen
