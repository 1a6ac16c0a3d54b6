"""A project's datasets side by side, and its releases at equal age."""

from typing import Annotated, Literal

from fastapi import Depends, Query
from pydantic import FiniteFloat
from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.api.http.csv_reply import Csv
from faultcurve.api.http.paging import Page, WholePage
from faultcurve.api.http.parameters import CommaSeparated, DatasetName, Db, ProjectName, split
from faultcurve.api.http.routing import project_router
from faultcurve.core import InvalidInput
from faultcurve.core.assessment.comparison import AgeComparison, compare_at_age
from faultcurve.core.data.calendar import conversion, date_at
from faultcurve.core.releases.age import birth
from faultcurve.core.releases.dates import ship_days
from faultcurve.core.releases.history import in_order
from faultcurve.core.releases.names import is_release
from faultcurve.services.answers.overview import OverviewItem, by_risk, overview
from faultcurve.store.datasets import find_project, find_version
from faultcurve.store.tables import Dataset, Origin, Version

router = project_router("", "releases")

MOST_COMPARED = 20
PLAIN_COLUMNS = ["dataset", "part_of", "value", "scope", "total_failures", "end", "time_unit", "trend", "horizon"]
PLAIN_COLUMNS += ["gate", "stale", "changed_at", "synced_at"]
# Last, since a program may read the others by their position.
LATER_COLUMNS = ["origin", "kept_up", "as_of"]
OPEN_COLUMNS = ["known_open", "severe", "state_unknown"]
ESTIMATES, ENDS = ("failure_rate", "further_failures"), ("estimate", "lower", "upper")


def _items(
    db: Db,
    project: ProjectName,
    sort: Annotated[
        Literal["name", "risk"], Query(description="`risk` puts failed gates and high rates first.")
    ] = "name",
    candidates: Annotated[bool, Query(description="Also list datasets that were made for candidates.")] = False,
) -> list[OverviewItem]:
    with db.read() as session:
        items = overview(session, find_project(session, project).id, candidates=candidates)
    return sorted(items, key=by_risk) if sort == "risk" else items


Items = Annotated[list[OverviewItem], Depends(_items)]


@router.get("/overview")
def get_overview(items: Items, paging: WholePage) -> Page[OverviewItem]:
    """Every dataset with its trend, its forecast and its gate."""
    return paging.of_list(items)


@router.get("/overview.csv", response_class=Csv)
def export_overview(project: ProjectName, items: Items) -> Csv:
    """A row per dataset."""
    header = [*PLAIN_COLUMNS, *(f"{name}_{end}" for name in ESTIMATES for end in ENDS), *LATER_COLUMNS]
    header += [f"defects_{name}" for name in OPEN_COLUMNS]
    rows = (
        [getattr(item, name) for name in PLAIN_COLUMNS]
        + [getattr(getattr(item, name), end, None) for name in ESTIMATES for end in ENDS]
        + [getattr(item, name) for name in LATER_COLUMNS]
        + [getattr(item.open_counts, name, None) for name in OPEN_COLUMNS]
        for item in items
    )
    return Csv.of(f"overview-{project}", header, rows)


@router.get("/datasets/{dataset}/comparison")
def compare_releases(
    db: Db,
    project: ProjectName,
    dataset: DatasetName,
    age: Annotated[FiniteFloat | None, Query(gt=0, description="By default, this release's present age.")] = None,
    last: Annotated[int, Query(ge=1, le=MOST_COMPARED, description="How many earlier releases to take.")] = 4,
    against: Annotated[CommaSeparated | None, Query(description="These datasets instead, comma-separated.")] = None,
) -> AgeComparison:
    """Has this release more failures than earlier ones had at the same age?"""
    with db.read() as session:
        owner = find_project(session, project)
        version = find_version(session, owner, dataset)
        names = split(against) or _earlier_releases(session, version)[:last]
        if len(names) > MOST_COMPARED or not all(name.isprintable() for name in names):
            raise InvalidInput(
                f"against must be the names of at most {MOST_COMPARED} datasets, with commas between them."
            )
        others = {name: find_version(session, owner, name) for name in names}
        retired = [name for name, each in others.items() if each.dataset.origin.is_retired]
        return compare_at_age(
            dataset, version.series, {name: each.series for name, each in others.items()}, age, retired
        )


def _earlier_releases(session: Session, version: Version) -> list[str]:
    """Latest first: the other parts of its split or, outside one, the project's unsplit datasets of the same scope."""
    origin = version.dataset.origin
    query = select(Version).join(Dataset).join(Origin).where(Origin.kept_up, Origin.whole_id == origin.whole_id)
    query = query.where(Dataset.project_id == version.dataset.project_id, Version.version == Dataset.newest_version)
    found = session.scalars(query.where(Version.scope == version.scope))
    peers = [each for each in {version, *found} if conversion(each.time_unit, version.time_unit)]
    if origin.split_by == "affected_version":
        parts = {part.value or "": part for each in peers if (part := each.dataset.origin).value != origin.value}
        parts = {value: part for value, part in parts.items() if is_release(value) and not part.is_candidate} | {
            origin.value or "": origin
        }
        dates = ship_days({value: part.release for value, part in parts.items()})
        names = [parts[value].dataset for value in in_order(parts, dates)]
    else:
        names = [each.name for each in sorted(peers, key=_born)]
    return names[: names.index(version.name)][::-1]


def _born(version: Version) -> tuple[float, int]:
    born = date_at(version.start, version.time_unit, birth(version.series)) or version.start
    return born.timestamp() if born else 0, version.dataset_id
