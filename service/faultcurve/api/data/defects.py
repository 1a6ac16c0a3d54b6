"""Defect records that a test-management system pushes."""

from typing import Self
from uuid import UUID

from pydantic import Field, model_validator

from faultcurve.api.http.parameters import CurrentRuntime, DatasetName, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.core import Notice
from faultcurve.core.data.series import Scope
from faultcurve.errors import Conflict
from faultcurve.intake.defects.records import Defect
from faultcurve.intake.fields import Input, PastMoment, Text, example
from faultcurve.intake.reading import LeftOut
from faultcurve.services.counting.defects import FeedCounting, find_defect_set, recount, save_defects
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.store.datasets import find_dataset, lock_project
from faultcurve.store.tables import DefectSet

router = project_router("/datasets/{dataset}", "sources")


class DefectRecord(Input):
    id: Text | int = Field(union_mode="left_to_right")
    created_at: PastMoment
    updated_at: PastMoment | None = None
    """Of two copies of a defect, the later wins, whichever arrives first. By default, `created_at`."""
    type: Text | None = None
    status: Text | None = None
    resolution: Text | None = None
    severity: Text | None = None
    versions: list[Text] = Field([], max_length=200)
    components: list[Text] = Field([], max_length=200)
    labels: list[Text] = Field([], max_length=200)
    deleted: bool = False
    """Withdraws the defect. It needs `updated_at`."""

    @model_validator(mode="after")
    def _dated_deletion(self) -> Self:
        if self.deleted and not self.updated_at:
            raise ValueError("a deletion needs updated_at, or an older copy of the defect could outrank it")
        return self

    def defect(self) -> Defect:
        return Defect(
            id=str(self.id)[:200],
            created=self.created_at,
            updated=self.updated_at,
            severities=(self.severity,) if self.severity else (),
            **self.model_dump(exclude={"id", "created_at", "updated_at", "severity"}),
        )


class DefectBatch(Input):
    model_config = example({"defects": [{"id": "AB-1", "created_at": "2026-03-02T09:30:00Z", "type": "bug"}]})

    defects: list[DefectRecord] = Field(max_length=10_000, fail_fast=True)
    complete_to: PastMoment | None = None
    """No defect before this time is missing. Without it, the data ends at the newest defect."""
    counting: FeedCounting | None = None
    """If left out, it stays as it is."""
    job: JobSettings | None = None
    """The settings to refit with. If left out, they stay as they are."""


class Push(Reply):
    counted: int
    """The failures in the dataset afterwards."""
    left_out: list[LeftOut]
    """The dataset's records that do not count, by reason."""
    dataset_version: int | None
    scope: Scope | None
    """As declared in `counting`, or as assumed. Null while nothing counts."""
    job: UUID | None
    """Null if the series did not change."""
    warnings: list[Notice]


@router.post("/defects")
def push_defects(runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, body: DefectBatch) -> Push:
    """Add or update defects by id, and refit if the series changes. It is safe to repeat, and in any order."""
    with runtime.database.write() as session:
        owner = lock_project(session, project)
        if (defect_set := find_defect_set(session, owner, dataset)) is None:
            if find_dataset(session, owner, dataset):
                raise Conflict(f"Dataset {dataset!r} holds other data, which pushes would replace. Use another name.")
            session.add(defect_set := DefectSet(project=owner, dataset=dataset, counting={}, job={}))
        elif defect_set.source:
            raise Conflict(f"Dataset {dataset!r} is fed by source {defect_set.source.name!r}. Use another name.")
        defect_set.counting = body.counting.model_dump(mode="json") if body.counting else defect_set.counting
        defect_set.job = body.job.model_dump(mode="json") if body.job else defect_set.job
        defect_set.complete_to = max(filter(None, (defect_set.complete_to, body.complete_to)), default=None)
        session.flush()
        save_defects(session, defect_set.id, (record.defect() for record in body.defects))
        result = recount(session, runtime, defect_set)
        version, job = result.version, result.job and result.job.uuid
        return Push.of(result, dataset_version=version and version.version, scope=version and version.scope, job=job)
