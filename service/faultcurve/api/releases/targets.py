"""Release targets, stored on a project or on one dataset."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Depends, Response
from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.parameters import DatasetName, Db, ProjectName
from faultcurve.api.http.routing import project_router
from faultcurve.core.decision.suggestions import SuggestedTargets
from faultcurve.errors import NotFound
from faultcurve.services.access.callers import Caller
from faultcurve.services.access.changes import record_change
from faultcurve.services.answers.gate_changes import announce_gate_changes
from faultcurve.services.answers.summaries import summarise_forecast
from faultcurve.services.gate.targets import StoredTargets, targets_of
from faultcurve.services.releases.suggestions import suggestions_for
from faultcurve.store.database import Database
from faultcurve.store.datasets import find_project, find_version, lock_project
from faultcurve.store.tables import Dataset


class TargetsInForce(StoredTargets):
    inherited: bool
    """They are the project's, since the dataset has none of its own."""


def _routes(path: str, noun: str, which_dataset: Callable[..., str | None]) -> APIRouter:
    router, chosen = project_router(f"{path}/targets", "releases"), Depends(which_dataset)

    @router.get("", name=f"get_{noun}_targets")
    def get(db: Db, project: ProjectName, dataset_name: Annotated[str | None, chosen]) -> TargetsInForce:
        """The targets that the gate checks when it is given none."""
        with db.read() as session:
            owner = find_project(session, project)
            found = find_version(session, owner, dataset_name).dataset if dataset_name else None
            targets = targets_of(found) if found else owner.targets and StoredTargets(**owner.targets)
        if not targets:
            raise NotFound(f"This {noun} has no targets. Store some with PUT.")
        return TargetsInForce(**dict(targets), inherited=bool(found and not found.targets))

    @router.get("/suggested", name=f"suggest_{noun}_targets")
    def suggest(db: Db, project: ProjectName, dataset_name: Annotated[str | None, chosen]) -> SuggestedTargets:
        """Two targets to begin with, and how the last five releases would have done."""
        with db.read() as session:
            owner = find_project(session, project)
            origin = find_version(session, owner, dataset_name).dataset.origin if dataset_name else None
            return suggestions_for(session, owner, origin)

    @router.put("", name=f"put_{noun}_targets")
    def put(
        db: Db,
        project: ProjectName,
        dataset_name: Annotated[str | None, chosen],
        body: StoredTargets,
        caller: CurrentCaller,
    ) -> StoredTargets:
        """Store targets. A dataset's own take the place of its project's."""
        _store(db, caller, project, dataset_name, body)
        return body

    @router.delete("", name=f"delete_{noun}_targets", status_code=204, response_class=Response)
    def delete(
        db: Db, project: ProjectName, dataset_name: Annotated[str | None, chosen], caller: CurrentCaller
    ) -> None:
        """Remove the targets."""
        _store(db, caller, project, dataset_name, None)

    return router


def _store(db: Database, caller: Caller, project: str, dataset: str | None, targets: StoredTargets | None) -> None:
    with db.write() as session:
        owner = lock_project(session, project)
        found = find_version(session, owner, dataset).dataset if dataset else None
        holder, stored = found or owner, targets.as_stored() if targets else None
        record_change(session, caller, owner.id, dataset, "targets", holder.targets, stored)
        holder.targets = stored
        for each in [found] if found else _without_own_targets(session, owner.id):
            summarise_forecast(session, each, gate_only=True)
        announce_gate_changes(session, owner)


def _without_own_targets(session: Session, project_id: int) -> list[Dataset]:
    return list(session.scalars(select(Dataset).where(Dataset.project_id == project_id, Dataset.targets.is_(None))))


def _named(dataset: DatasetName) -> str:
    return dataset


of_projects = _routes("", "project", lambda: None)
of_datasets = _routes("/datasets/{dataset}", "dataset", _named)
