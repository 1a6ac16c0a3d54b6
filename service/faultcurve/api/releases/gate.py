"""The gate: can it ship?"""

from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Response

from faultcurve.api.forecasts.questions import Question, of_dataset, of_job
from faultcurve.api.http.parameters import Severities
from faultcurve.api.http.replies import Provenance
from faultcurve.api.http.routing import project_router
from faultcurve.core import Targets
from faultcurve.core.decision.answers import Gate
from faultcurve.services.gate.verdicts import asked_gate

router = project_router("", "release questions")


@dataclass(frozen=True, kw_only=True)
class GateAnswer(Gate, Provenance):
    """pass: every target is met with the confidence asked. fail: one is missed with it. Otherwise undecided."""


@dataclass(frozen=True, kw_only=True)
class AskedTargets(Targets):
    open_severity: Severities = None  # type: ignore[assignment]
    time_unit: None = field(default=None, init=False)


Given = Annotated[AskedTargets, Depends()]


@router.get("/datasets/{dataset}/gate", response_model=GateAnswer)
async def get_dataset_gate(question: Annotated[Question, Depends(of_dataset)], given: Given) -> Response:
    """Pass, fail or undecided, under the stored targets. Stale data never passes.

    One target that is given here takes the place of all the stored ones, and `stored_verdict` then has their verdict.
    `period` and `mission_time` may have a unit, as in `4w`.
    """
    targets = Targets(**vars(given) | {"open_severity": given.open_severity or ()})
    confidence = targets.confidence if "confidence" in question.request.query_params else None
    return await question.reply(GateAnswer, lambda loaded: asked_gate(loaded, targets, confidence))


@router.get("/jobs/{job}/gate", response_model=GateAnswer, deprecated=True)
async def get_job_gate(question: Annotated[Question, Depends(of_job)], given: Given) -> Response:
    """The same from one job's forecast. Ask the dataset instead, since only its newest job speaks for the release."""
    return await get_dataset_gate(question, given)
