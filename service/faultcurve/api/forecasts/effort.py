"""Forecasts under a planned effort, and the split of a budget. They need a job that fitted the covariate models."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request
from pydantic import FiniteFloat
from sqlalchemy.orm import Session

from faultcurve.api.forecasts.questions import Level
from faultcurve.api.http.parameters import CommaSeparated, DatasetName, Db, JobId, ProjectName
from faultcurve.api.http.replies import Provenance, provenance
from faultcurve.api.http.routing import project_router
from faultcurve.core import Activity, Doubt, Fit, InvalidInput, allocate_effort, forecast_effort
from faultcurve.core.covariates.planning import MOST_INTERVALS, Allocation, EffortForecast
from faultcurve.core.covariates.scenarios import EffortOutlook
from faultcurve.errors import Conflict
from faultcurve.intake.fields import Text
from faultcurve.intake.reading import quoted
from faultcurve.services.gate.freshness import load_job_doubts
from faultcurve.store.datasets import find_project, find_version
from faultcurve.store.results import HAS_HAZARDS, find_succeeded_job, load_fits, newest_job
from faultcurve.store.tables import Job

OneFit = Annotated[Text | None, Query(description="One fit's id. By default the leading ones are averaged.")]
PerActivity = list[CommaSeparated] | None


@dataclass(frozen=True, kw_only=True)
class EffortForecastAnswer(EffortForecast, Provenance):
    """The failures to expect under a plan of effort."""


@dataclass(frozen=True, kw_only=True)
class AllocationAnswer(Allocation, Provenance):
    """A split of a budget, and what it is expected to find."""


@dataclass(frozen=True)
class LoadedFits:
    fits: list[Fit]
    provenance: dict[str, Any]
    doubts: list[Doubt]

    def fields(self, answer: EffortForecast | Allocation) -> dict[str, Any]:
        return vars(answer) | self.provenance | {"warnings": [*self.doubts, *answer.warnings]}


def _load(session: Session, job: Job) -> LoadedFits:
    return LoadedFits(load_fits(session, job), provenance(job), load_job_doubts(session, job))


def _of_job(db: Db, project: ProjectName, job: JobId) -> LoadedFits:
    with db.read() as session:
        return _load(session, find_succeeded_job(session, find_project(session, project), job))


def _of_dataset(db: Db, project: ProjectName, dataset: DatasetName) -> LoadedFits:
    with db.read() as session:
        version = find_version(session, find_project(session, project), dataset)
        if (job := newest_job(session, version.dataset, HAS_HAZARDS)) is None:
            raise Conflict(f"Dataset {dataset!r} has no such fits yet. Run a job with models set to covariate.")
        return _load(session, job)


def _by_name(parameter: str, given: list[str] | None) -> dict[str, list[float]]:
    named = {}
    for text in given or ():
        name, _, values = text.rpartition(":")
        try:
            if not name or name in named or (parameter != "effort" and "," in values):
                raise ValueError
            named[name] = [float(value) for value in values.split(",")]
        except ValueError:
            example = "hours:30,25" if parameter == "effort" else "hours:30"
            raise InvalidInput(
                f"{parameter} is {quoted(text)}. Give it once for a covariate, like {example}."
            ) from None
    return named


def _questions(path: str, noun: str, load: Callable[..., LoadedFits]) -> APIRouter:
    router, asked = project_router(path, "effort"), Depends(load)

    async def outlook_of(request: Request, loaded: Annotated[LoadedFits, asked], model: OneFit = None) -> EffortOutlook:
        return await request.app.state.effort_outlooks.of(loaded.provenance["job"], loaded.fits, model)

    drawn = Depends(outlook_of)

    @router.get("/effort-forecast", name=f"get_{noun}_effort_forecast")
    def effort_forecast(
        loaded: Annotated[LoadedFits, asked],
        outlook: Annotated[EffortOutlook, drawn],
        effort: Annotated[list[CommaSeparated], Query(description="For each covariate, like `hours:30,25,20`.")],
        model: OneFit = None,
        level: Level = 0.9,
    ) -> EffortForecastAnswer:
        """The failures to expect if each interval to come has this effort."""
        answer = forecast_effort(loaded.fits, _by_name("effort", effort), model=model, level=level, outlook=outlook)
        return EffortForecastAnswer(**loaded.fields(answer))

    @router.get("/effort-allocation", name=f"get_{noun}_effort_allocation")
    def effort_allocation(
        loaded: Annotated[LoadedFits, asked],
        outlook: Annotated[EffortOutlook, drawn],
        budget: Annotated[FiniteFloat | None, Query(ge=0, description="To split, over all the intervals.")] = None,
        failures: Annotated[FiniteFloat | None, Query(gt=0, description="To find with the least budget.")] = None,
        intervals: Annotated[int, Query(ge=1, le=MOST_INTERVALS, description="How many are planned.")] = 1,
        cost: Annotated[PerActivity, Query(description="Of a unit, like `hours:80`; 1 by default.")] = None,
        minimum: Annotated[PerActivity, Query(description="In one interval, like `hours:5`; 0 by default.")] = None,
        maximum: Annotated[PerActivity, Query(description="In one interval, like `hours:40`.")] = None,
        model: OneFit = None,
        level: Level = 0.9,
    ) -> AllocationAnswer:
        """The split of a budget that finds most failures, or the least budget that finds a given number."""
        terms: dict[str, dict[str, float]] = defaultdict(dict)
        for parameter, given in {"cost": cost, "minimum": minimum, "maximum": maximum}.items():
            for name, [value] in _by_name(parameter, given).items():
                terms[name][parameter] = value
        activities = {name: Activity(**each) for name, each in terms.items()}
        answer = allocate_effort(
            loaded.fits,
            budget=budget,
            failures=failures,
            activities=activities,
            intervals=intervals,
            model=model,
            level=level,
            outlook=outlook,
        )
        return AllocationAnswer(**loaded.fields(answer))

    return router


of_jobs = _questions("/jobs/{job}", "job", _of_job)
of_datasets = _questions("/datasets/{dataset}", "dataset", _of_dataset)
