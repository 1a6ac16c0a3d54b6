"""Projects."""

from collections import Counter
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import AfterValidator, Field
from sqlalchemy import Boolean, delete, func, literal_column, select
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from faultcurve.api.http.auth import ADMIN, CurrentCaller
from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import CurrentRuntime, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.core.decision.answers import Decision
from faultcurve.intake.defects.links import checked_tracker_url
from faultcurve.intake.fields import Input, Text, example
from faultcurve.services.answers.overview import OverviewItem, in_order_of_interest, overview
from faultcurve.services.counting.words import count_all_again
from faultcurve.services.releases.ship_dates import choose_tags_again
from faultcurve.store import tables
from faultcurve.store.datasets import find_project, lock_project
from faultcurve.store.keys import revoke_keys

collection = APIRouter(tags=["projects"])
router = project_router("", "projects")


class ProjectBody(Input):
    """What is left out stays as it is."""

    model_config = example({"description": "The billing service"})

    title: Text | None = None
    """What people call it, such as "Apache Tika"."""
    description: Text | None = None
    tracker_url: Annotated[str, Field(max_length=500), AfterValidator(checked_tracker_url)] | None = None
    """The web address of any one defect, or one with `{id}` in it. Defects with no link get one from it."""


class Project(Reply):
    name: str
    title: str | None
    description: str | None
    tracker_url: str | None
    created_at: datetime


class Verdicts(Reply):
    first: OverviewItem | None
    """The next release, or else the latest that does not pass. Null where nothing has targets."""
    counts: dict[Decision, int]
    """Of all its datasets that are kept up and not retired."""


class ListedProject(Project):
    verdicts: Verdicts | None = None
    """Only if they were asked for."""


@collection.get("/v1/projects")
def list_projects(
    db: Db,
    caller: CurrentCaller,
    paging: Paged,
    verdicts: Annotated[bool, Query(description="Also say how each project's releases stand.")] = False,
) -> Page[ListedProject]:
    """The projects that the key is for."""
    query = select(tables.Project).where(tables.Project.name == func.coalesce(caller.project, tables.Project.name))

    def listed(row: tables.Project) -> ListedProject:
        return ListedProject.of(row, verdicts=_verdicts(session, row) if verdicts else None)

    with db.read() as session:
        return paging.of_query(session, query, tables.Project.name, listed)


def _verdicts(session: Session, project: tables.Project) -> Verdicts:
    gated = tables.Summary.findings.is_not(None)
    listed = overview(session, project.id) if project.targets else overview(session, project.id, gated)
    # An older release's pass must not stand in for the next, which waits for its first job.
    items = in_order_of_interest(each for each in listed if each.gate or each.updating)
    return Verdicts(first=next(iter(items), None), counts=Counter(each.gate for each in items if each.gate))


@router.put("", responses={201: {"model": Project, "description": "Created."}})
def put_project(
    runtime: CurrentRuntime, project: ProjectName, response: Response, body: ProjectBody | None = None
) -> Project:
    """Create a project, or update it. Repeating it is safe."""
    given = {"name": project, **(body.model_dump(exclude_unset=True) if body else {})}
    upsert = insert(tables.Project).values(given)
    changes = {name: given.get(name, getattr(tables.Project, name)) for name in ProjectBody.model_fields}
    with runtime.database.write() as session:
        stored = select(tables.Project.tracker_url, tables.Project.title).filter_by(name=project)
        tracker_url, title = session.execute(stored).first() or (None, None)
        # xmax is zero in a row that was inserted, not updated.
        row, created = session.execute(
            upsert.on_conflict_do_update(index_elements=["name"], set_=changes).returning(
                tables.Project, literal_column("xmax = 0", Boolean)
            )
        ).one()
        if row.tracker_url != tracker_url:
            count_all_again(session, runtime, row)
        elif row.title != title:
            choose_tags_again(session, runtime, row)
    response.status_code = 201 if created else 200
    return Project.of(row)


@router.get("")
def get_project(db: Db, project: ProjectName) -> Project:
    """One project."""
    with db.read() as session:
        return Project.of(find_project(session, project))


@router.delete("", status_code=204, response_class=Response, dependencies=ADMIN)
def delete_project(db: Db, project: ProjectName) -> None:
    """Delete a project with all that it holds, and revoke its keys. Admins only."""
    with db.write() as session:
        session.execute(delete(tables.Project).where(tables.Project.id == lock_project(session, project).id))
        revoke_keys(session, tables.Key.project == project)
