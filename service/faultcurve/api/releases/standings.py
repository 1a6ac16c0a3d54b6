"""Where each open defect stands for a release."""

from typing import Annotated

from fastapi import Query

from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import DatasetName, Db, ProjectName
from faultcurve.api.http.routing import project_router
from faultcurve.core import InvalidInput, Targets
from faultcurve.core.decision.open_checks import NO_BACKLOG, account_for
from faultcurve.core.standing.account import STANDINGS, DefectStanding
from faultcurve.core.standing.rules import Standing
from faultcurve.errors import Conflict
from faultcurve.intake.fields import Text
from faultcurve.services.gate.evidence import defect_evidence
from faultcurve.services.gate.targets import targets_of
from faultcurve.store.datasets import find_project, find_version

router = project_router("/datasets/{dataset}", "releases")

AS_STORED = "By default, as in the stored targets."


@router.get("/standings")
def list_standings(
    db: Db,
    project: ProjectName,
    dataset: DatasetName,
    paging: Paged,
    standing: Annotated[list[Standing] | None, Query(description="Repeat it for more. By default, all.")] = None,
    open_severity: Annotated[list[Text] | None, Query(max_length=50, description=AS_STORED)] = None,
    open_inherited: Annotated[bool | None, Query(description=AS_STORED)] = None,
) -> Page[DefectStanding]:
    """Every defect behind the sums of the gate's `standings`."""
    with db.read() as session:
        found = find_version(session, find_project(session, project), dataset).dataset
        defects, stored = defect_evidence(session, found.origin), targets_of(found)
    if defects is None:
        raise Conflict(NO_BACKLOG)
    usual = stored.as_targets() if stored else Targets()
    inherited = usual.open_inherited if open_inherited is None else open_inherited
    asked = Targets(max_open=0, open_severity=open_severity or usual.open_severity, open_inherited=inherited)
    account, mistakes = account_for(defects, asked)
    if open_severity and mistakes:
        raise InvalidInput(mistakes[0])
    return paging.of_list(account.listed(dict.fromkeys(standing or STANDINGS)))
