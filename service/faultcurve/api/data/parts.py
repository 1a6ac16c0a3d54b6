"""The parts of a split dataset."""

import re
from typing import Annotated

from fastapi import Query

from faultcurve.api.http.paging import Page, WholePage
from faultcurve.api.http.parameters import DatasetName, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.services.counting.parts import parts_of
from faultcurve.store.datasets import find_project, find_version, newest_version

router = project_router("/datasets/{dataset}", "releases")

Uncounted = Annotated[bool, Query(description="Also list the parts that are not counted now.")]


class Part(Reply):
    value: str
    """The version or component, or the name of its group."""
    total_failures: int
    dataset: str | None
    """Null where there are too few failures to fit."""
    counted: bool = True
    """False for a part that the present split does not count. It keeps its data, and its gate is undecided."""


@router.get("/parts")
def list_parts(
    db: Db, project: ProjectName, dataset: DatasetName, paging: WholePage, uncounted: Uncounted = False
) -> Page[Part]:
    """Each value that the dataset is split by, with 1.9 before 1.10."""
    with db.read() as session:
        whole = find_version(session, find_project(session, project), dataset).dataset.origin
        origins = parts_of(session, whole)
        names = {part.value: part.dataset for part in reversed(origins) if part.kept_up}
        parts = [
            Part(value=value, total_failures=total, dataset=names.get(value))
            for value, total in whole.split_totals.items()
        ]
        for part in origins if uncounted else ():
            if not part.kept_up and (last := newest_version(session, part)):
                parts.append(Part.of(part, total_failures=last.total_failures, counted=False))
    return paging.of_list(
        sorted(parts, key=lambda part: (re.sub(r"\d+", lambda n: n[0].zfill(20), part.value), part.value))
    )
