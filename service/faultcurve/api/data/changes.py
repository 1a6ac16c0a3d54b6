"""Who changed targets, scope and counting."""

from datetime import datetime
from typing import Annotated, Any, Self

from fastapi import Query
from sqlalchemy import select

from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.intake.fields import Name
from faultcurve.services.access.changes import describe_change
from faultcurve.store import tables
from faultcurve.store.datasets import find_origin, find_project
from faultcurve.store.tables.origins import Subject

router = project_router("", "projects")

OneDataset = Annotated[Name | None, Query(description="Only the changes to it, to its whole and to the project.")]


class Change(Reply):
    summary: str
    dataset: str | None
    """Null for the project's own targets and words."""
    subject: Subject
    before: Any
    after: Any
    key_id: int | None
    key_name: str | None
    created_at: datetime

    @classmethod
    def showing(cls, change: tables.Change) -> Self:
        return cls.of(change, summary=describe_change(change))


@router.get("/changes")
def list_changes(db: Db, project: ProjectName, paging: Paged, dataset: OneDataset = None) -> Page[Change]:
    """Every change that can turn a gate without new data, newest first."""
    with db.read() as session:
        project_id = find_project(session, project).id
        query = select(tables.Change).filter_by(project_id=project_id)
        if dataset:
            origin = find_origin(session, project_id, dataset)
            names = [dataset, origin.owner.dataset] if origin else [dataset]
            query = query.where(tables.Change.dataset.in_(names) | tables.Change.dataset.is_(None))
        return paging.of_query(session, query, tables.Change.id, Change.showing)
