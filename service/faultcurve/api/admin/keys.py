"""API keys. The admin of one project manages only that project's."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Path, Response
from sqlalchemy import ColumnElement, select, true

from faultcurve.api.http.auth import ADMIN, CurrentCaller
from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import Db
from faultcurve.api.http.replies import Reply
from faultcurve.errors import Forbidden, NotFound
from faultcurve.intake.fields import Input, Name, Text, example
from faultcurve.services.access.callers import Caller
from faultcurve.store import keys, tables

router = APIRouter(prefix="/v1/keys", tags=["keys"], dependencies=ADMIN)


class KeyBody(Input):
    model_config = example({"name": "nightly pipeline", "role": "pipeline", "project": "demo"})

    name: Text
    """What the key is for."""
    role: keys.Role
    project: Name | None = None
    """All projects by default."""


class Key(Reply):
    id: int
    name: str
    role: keys.Role
    project: str | None
    created_at: datetime
    revoked_at: datetime | None


class NewKey(Key):
    key: str
    """Shown this once."""


@router.post("", status_code=201)
def create_key(db: Db, caller: CurrentCaller, body: KeyBody) -> NewKey:
    """Make a key. From the first one on, every request needs a key. Admins only."""
    if caller.project not in (None, body.project):
        raise Forbidden(f"This key can make keys for its own project only. Set project to {caller.project!r}.")
    with db.write() as session:
        row, token = keys.create_key(session, body.name, body.role, body.project)
    return NewKey.of(row, key=token)


@router.get("")
def list_keys(db: Db, caller: CurrentCaller, paging: Paged) -> Page[Key]:
    """Newest first, revoked ones too. Admins only."""
    with db.read() as session:
        return paging.of_query(session, select(tables.Key).where(_managed_by(caller)), tables.Key.id, Key.of)


@router.delete("/{key}", status_code=204, response_class=Response)
def revoke_key(db: Db, caller: CurrentCaller, key: Annotated[int, Path(ge=1, lt=2**53, description="Its id.")]) -> None:
    """Revoke a key, with effect from the next request. Admins only."""
    with db.write() as session:
        if not session.scalar(select(tables.Key.id).where(tables.Key.id == key, _managed_by(caller))):
            raise NotFound(f"There is no key {key}. List them with GET /v1/keys.")
        keys.revoke_keys(session, tables.Key.id == key)


def _managed_by(caller: Caller) -> ColumnElement[bool]:
    return tables.Key.project == caller.project if caller.project else true()
