"""The gate: can it ship?"""

from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request, Response
from sqlalchemy.orm import Session

from faultcurve.api.forecasts.questions import Question, adapter_for, body_of
from faultcurve.api.http.parameters import DatasetName, JobId, OneModel, ProjectName, Severities
from faultcurve.api.http.replies import Provenance
from faultcurve.api.http.routing import project_router
from faultcurve.api.middleware.etags import etag_of
from faultcurve.core import Targets
from faultcurve.core.decision.answers import Gate
from faultcurve.intake.fields import Name
from faultcurve.services.answers.remembered import Asked
from faultcurve.services.gate.evidence import load_dataset_forecast
from faultcurve.services.gate.verdicts import asked_gate, stored_gate
from faultcurve.store.tables import Version

router = project_router("", "release questions")


@dataclass(frozen=True, kw_only=True)
class GateAnswer(Gate, Provenance):
    """pass: every target is met with the confidence asked. fail: one is missed with it. Otherwise undecided."""


@dataclass(frozen=True, kw_only=True)
class AskedTargets(Targets):
    open_severity: Severities = None  # type: ignore[assignment]
    time_unit: None = field(default=None, init=False)
    tests_from: Name | None = None


# A sign-off needs it off the event loop.
adapter_for(GateAnswer)
Given = Annotated[AskedTargets, Depends()]


def of_dataset(
    request: Request, project: ProjectName, dataset: DatasetName, given: Given, model: OneModel = None
) -> Question:
    return Question(request, Asked(project, dataset, model, given.tests_from))


def of_job(request: Request, project: ProjectName, job: JobId, given: Given, model: OneModel = None) -> Question:
    return Question(request, Asked(project, job, model, given.tests_from))


@router.get("/datasets/{dataset}/gate", response_model=GateAnswer)
async def get_dataset_gate(question: Annotated[Question, Depends(of_dataset)], given: Given) -> Response:
    """Pass, fail or undecided, under the stored targets. Stale data never passes.

    One target that is given here takes the place of all the stored ones, and `stored_verdict` then has their verdict.
    `period`, `budget_period` and `mission_time` may have a unit, as in `4w`.
    """
    targets = Targets(**vars(given) | {"open_severity": given.open_severity or ()})
    confidence = targets.confidence if "confidence" in question.request.query_params else None
    return await question.reply(GateAnswer, lambda loaded: asked_gate(loaded, targets, confidence))


@router.get("/jobs/{job}/gate", response_model=GateAnswer, deprecated=True)
async def get_job_gate(question: Annotated[Question, Depends(of_job)], given: Given) -> Response:
    """The same from one job's forecast. Ask the dataset instead, since only its newest job speaks for the release."""
    return await get_dataset_gate(question, given)


def etag_of_stored_gate(session: Session, newest: Version) -> str | None:
    """What a GET with no query would be tagged with now."""
    loaded = load_dataset_forecast(session, newest)
    gate = stored_gate(loaded)
    return etag_of(body_of(GateAnswer, gate, loaded.job)) if gate else None
