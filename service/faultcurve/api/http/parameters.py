"""The parameters and dependencies that many routes share."""

from typing import Annotated
from uuid import UUID

from fastapi import Depends, Path, Query, Request

from faultcurve.intake.fields import Name, PastMoment, Text
from faultcurve.services.runtime import Runtime
from faultcurve.store.database import Database

ProjectName = Annotated[Name, Path(description="The project's name.", examples=["demo"])]
DatasetName = Annotated[Name, Path(description="The dataset's name.", examples=["tandem"])]
JobId = Annotated[UUID, Path(description="The job's id.")]
VersionNumber = Annotated[int | None, Query(ge=1, lt=2**31, description="The newest by default.")]
CommaSeparated = Annotated[str, Query(min_length=1, max_length=2000)]
Wait = Annotated[float, Query(ge=0, le=300, description="Hold the reply this many seconds, or until it ends.")]
Severities = Annotated[
    list[Text] | None, Query(max_length=50, description="Repeat it, or use commas. By default, all.")
]
Since = Annotated[PastMoment | None, Query(description="Say what is new since then. By default, a week ago.")]
OneModel = Annotated[Text | None, Query(description="Ask this fitted model alone, in place of the forecast.")]


async def _runtime(request: Request) -> Runtime:
    return request.app.state.runtime


async def _database(request: Request) -> Database:
    return request.app.state.runtime.database


CurrentRuntime = Annotated[Runtime, Depends(_runtime)]
Db = Annotated[Database, Depends(_database)]


def split(text: str | None) -> list[str] | None:
    return None if text is None else [part.strip() for part in text.split(",") if part.strip()]
