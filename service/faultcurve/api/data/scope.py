"""Saying what a dataset covers, after it has been stored."""

from dataclasses import replace

from faultcurve.api.data.datasets import Dataset
from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.parameters import CurrentRuntime, DatasetName, ProjectName
from faultcurve.api.http.routing import project_router
from faultcurve.core.data.series import Scope
from faultcurve.intake.fields import Input
from faultcurve.services.counting.defects import find_defect_set, recount
from faultcurve.services.counting.versions import store_version
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import submit_job
from faultcurve.store.datasets import draft_version, find_version, lock_project

router = project_router("/datasets/{dataset}", "datasets")


class ScopeBody(Input):
    scope: Scope


@router.put("/scope")
def put_scope(
    runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, body: ScopeBody, caller: CurrentCaller
) -> Dataset:
    """Declare the scope. A change makes a version and a job. For a source's dataset it takes an admin."""
    with runtime.database.write() as session:
        owner = lock_project(session, project)
        newest = find_version(session, owner, dataset)
        if defect_set := find_defect_set(session, owner, dataset):
            caller.require("admin" if defect_set.source else "writer")
            defect_set.counting = defect_set.counting | {"scope": body.scope}
            return Dataset.of(recount(session, runtime, defect_set).version or newest)
        newest.dataset.declared_scope = body.scope
        warnings = [each for each in newest.warnings if not each.code.startswith("scope_")]
        draft = draft_version(
            replace(newest.series, scope=body.scope), warnings, newest.reading, newest.upload, scope_assumed=False
        )
        if (version := store_version(session, owner, dataset, draft)) is draft:
            submit_job(session, runtime.settings, version, JobSettings())
        return Dataset.of(version)
