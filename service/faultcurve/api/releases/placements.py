"""Placing defects that have no version in a release."""

from pydantic import Field

from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.parameters import CurrentRuntime, DatasetName, Db, ProjectName
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.intake.fields import Input, Text, example
from faultcurve.services.releases.placements import place_defects
from faultcurve.store.datasets import find_project, lock_project, origin_named

router = project_router("/datasets/{dataset}/placements", "releases")


class PlacementChanges(Input):
    model_config = example({"defects": {"SHOP-340": "2.1"}})

    defects: dict[Text, Text | None] = Field(min_length=1, max_length=100)
    """Each open defect's id with the release that it was found in, or with null to take that back."""


class Placements(Reply):
    defects: dict[str, str]


@router.get("")
def get_placements(db: Db, project: ProjectName, dataset: DatasetName) -> Placements:
    """The defects that have been placed by hand, in any release of this dataset's tracker."""
    with db.read() as session:
        return Placements(defects=origin_named(session, find_project(session, project), dataset).owner.placements)


@router.patch("")
def change_placements(
    runtime: CurrentRuntime, project: ProjectName, dataset: DatasetName, body: PlacementChanges, caller: CurrentCaller
) -> Placements:
    """Say which release defects with no version were found in. It holds until the tracker gives them one."""
    with runtime.database.write() as session:
        whole = origin_named(session, lock_project(session, project), dataset).owner
        place_defects(session, runtime, caller, whole, body.defects)
        return Placements(defects=whole.placements)
