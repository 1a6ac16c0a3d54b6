"""The parts of a split dataset."""

from typing import Annotated

from fastapi import Query

from faultcurve.api.http.paging import Page, WholePage
from faultcurve.api.http.parameters import DatasetName, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.core.backlog.backlog import OpenCounts
from faultcurve.core.releases.dates import Release, ship_days
from faultcurve.core.releases.history import in_order
from faultcurve.services.counting.parts import parts_of
from faultcurve.services.defects.reading import counting_of
from faultcurve.store.datasets import find_project, find_version, newest_version
from faultcurve.store.releases import releases_of
from faultcurve.store.tables import StoredRelease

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
    release: Release | None = None
    """Its ship date and its state. Null for a component, and for a value such as "unknown" that is no release."""
    open_counts: OpenCounts | None = None
    """Only where it has no dataset. The overview has those of the others."""
    is_candidate: bool = False
    """It belongs to its release, and is listed only because it has a dataset."""


@router.get("/parts")
def list_parts(
    db: Db, project: ProjectName, dataset: DatasetName, paging: WholePage, uncounted: Uncounted = False
) -> Page[Part]:
    """Each value that the dataset is split by, in order of ship date or else of version, with 1.9 before 1.10."""
    with db.read() as session:
        whole = find_version(session, find_project(session, project), dataset).dataset.origin
        origins = parts_of(session, whole)
        counted = {part.value: part for part in reversed(origins) if part.kept_up}
        releases = releases_of(session, whole) if whole.counting.get("split_by") == "affected_version" else {}
        parts = [
            Part.of(counted[value], total_failures=total, counted=True)
            if value in counted
            else _small(value, total, releases.get(value), whole.small_parts.get(value))
            for value, total in whole.split_totals.items()
            if value in counted or not counting_of(whole).is_candidate(value, whole.split_totals)
        ]
        for part in origins if uncounted else ():
            if not part.kept_up and (last := newest_version(session, part)):
                parts.append(Part.of(part, total_failures=last.total_failures, counted=False))
    order = in_order({part.value for part in parts}, ship_days({part.value: part.release for part in parts}))
    places = {value: place for place, value in enumerate(order)}
    return paging.of_list(sorted(parts, key=lambda part: places[part.value]))


def _small(value: str, total: int, row: StoredRelease | None, open_counts: OpenCounts | None) -> Part:
    release = row.as_release() if row else None
    return Part(value=value, total_failures=total, dataset=None, release=release, open_counts=open_counts)
