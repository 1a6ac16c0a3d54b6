"""The parameters, dependencies and schemas that many routes share."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import nullcontext
from typing import Annotated, Any, Self
from uuid import UUID

from fastapi import APIRouter, Depends, Path, Query, Request
from pydantic import BaseModel, ConfigDict

from faultcurve.api.access import may_use_project
from faultcurve.intake.fields import Name, Text
from faultcurve.jobs.runtime import Runtime
from faultcurve.store.database import Database
from faultcurve.store.tables import Job

WRITERS_AT_ONCE = 3

ProjectName = Annotated[Name, Path(description="The project's name.", examples=["demo"])]
DatasetName = Annotated[Name, Path(description="The dataset's name.", examples=["tandem"])]
JobId = Annotated[UUID, Path(description="The job's id.")]
VersionNumber = Annotated[int | None, Query(ge=1, lt=2**31, description="The newest by default.")]
CommaSeparated = Annotated[str, Query(min_length=1, max_length=2000)]
OneModel = Annotated[Text | None, Query(description="Ask this fitted model alone, in place of the forecast.")]


async def _runtime(request: Request) -> Runtime:
    return request.app.state.runtime


async def _database(request: Request) -> Database:
    return request.app.state.runtime.database


CurrentRuntime = Annotated[Runtime, Depends(_runtime)]
Db = Annotated[Database, Depends(_database)]


class Reply(BaseModel):
    model_config = ConfigDict(
        from_attributes=True, use_attribute_docstrings=True, json_schema_serialization_defaults_required=True
    )

    @classmethod
    def of(cls, row: object, /, **given: Any) -> Self:
        """From an object's attributes of the same names, except those given."""
        return cls.model_validate({name: getattr(row, name) for name in cls.model_fields.keys() - given.keys()} | given)


def writers_turn(request: Request) -> asyncio.Semaphore:
    """Writers to one project wait for its lock. Beyond a few they wait here, holding no connection and no thread."""
    return request.app.state.turns.setdefault(request.path_params["project"], asyncio.Semaphore(WRITERS_AT_ONCE))


async def _in_turn(request: Request) -> AsyncIterator[None]:
    async with nullcontext() if request.method == "GET" else writers_turn(request):
        yield


def project_router(path: str, tag: str, *, in_turn: bool = True, **options: Any) -> APIRouter:
    """Routes under one project. Reading takes a reader's key for it, and anything else at least a writer's."""
    dependencies = [Depends(may_use_project), *options.pop("dependencies", ())]
    if in_turn:
        dependencies.append(Depends(_in_turn, scope="function"))
    return APIRouter(prefix="/v1/projects/{project}" + path, tags=[tag], dependencies=dependencies, **options)


def provenance(job: Job) -> dict[str, Any]:
    version = job.version
    return {"dataset": version.name, "dataset_version": version.version, "job": job.uuid, "stale": version.stale}


def split(text: str | None) -> list[str] | None:
    return None if text is None else [part.strip() for part in text.split(",") if part.strip()]
