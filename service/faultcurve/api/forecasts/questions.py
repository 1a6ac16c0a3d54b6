"""A release manager's questions. Each can be put to one job, or to a dataset, where its newest forecast answers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import FiniteFloat, TypeAdapter
from starlette.concurrency import run_in_threadpool

from faultcurve.api.http.parameters import DatasetName, JobId, OneModel, ProjectName
from faultcurve.api.http.replies import Provenance, provenance
from faultcurve.api.http.routing import project_router
from faultcurve.core import InvalidInput
from faultcurve.core.forecast import answers
from faultcurve.intake.fields import Moment
from faultcurve.services.answers.remembered import Asked, RememberedAnswers
from faultcurve.services.gate.evidence import LoadedForecast
from faultcurve.store.tables import Job

Level = Annotated[float, Query(gt=0, le=0.99, description="The probability that each interval holds the truth.")]
MissionTime = Annotated[FiniteFloat | None, Query(gt=0, description="How long the software must run without failing.")]


@dataclass(frozen=True, kw_only=True)
class ForecastAnswer(answers.FurtherFailures, Provenance):
    """How many more failures will be seen if testing goes on as it has."""


@dataclass(frozen=True, kw_only=True)
class ByPeriodAnswer(answers.FailuresByPeriod, Provenance):
    """The failures in each period to come, by itself."""


@dataclass(frozen=True, kw_only=True)
class ReliabilityAnswer(answers.Reliability, Provenance):
    """Where the software stands at the end of the data."""


@dataclass(frozen=True, kw_only=True)
class TestingNeededAnswer(answers.Wait, Provenance):
    """How much more testing a target takes."""


@dataclass(frozen=True, kw_only=True)
class CheapestReleaseAnswer(answers.CheapestRelease, Provenance):
    """When testing stops paying for itself. already_met means that it has stopped."""


class Question:
    def __init__(self, request: Request, asked: Asked) -> None:
        self.request, self._asked = request, asked
        self._answers: RememberedAnswers = request.app.state.answers
        self._revision = self._answers.revision(asked)

    async def reply(self, kind: type, answer: Callable[[LoadedForecast], object]) -> Response:
        """`answer` is called only if this was not asked before, of the same data."""
        adapter_for(kind)

        def written(loaded: LoadedForecast) -> bytes:
            return body_of(kind, answer(loaded), loaded.job)

        key = self._asked, self._revision, (kind, self.request.scope["query_string"])
        body = self._answers.recall(*key) or await run_in_threadpool(self._answers.work_out, *key, written)
        return Response(body, media_type="application/json")


def body_of(kind: type, answer: object, job: Job) -> bytes:
    return adapter_for(kind).dump_json(kind(**vars(answer), **provenance(job)))


@cache
def adapter_for(kind: type) -> TypeAdapter[Any]:
    """Made on the event loop alone: it parses source for docstrings, which Python 3.11 cannot do in two threads."""
    return TypeAdapter(kind)


def of_job(request: Request, project: ProjectName, job: JobId, model: OneModel = None) -> Question:
    return Question(request, Asked(project, job, model))


def of_dataset(request: Request, project: ProjectName, dataset: DatasetName, model: OneModel = None) -> Question:
    return Question(request, Asked(project, dataset, model))


def _questions(path: str, noun: str, subject: Callable[..., Question]) -> APIRouter:
    router, asked = project_router(path, "release questions"), Depends(subject)

    @router.get("/forecast", name=f"get_{noun}_forecast", response_model=ForecastAnswer)
    async def forecast(
        question: Annotated[Question, asked],
        until: Annotated[
            FiniteFloat | None,
            Query(description="By default 13 weeks on; for a test, a quarter as long again."),
        ] = None,
        until_date: Annotated[Moment | None, Query(description="The same, if the dataset has a calendar.")] = None,
        level: Level = 0.9,
    ) -> Response:
        """The failures between the end of the data and a later time, and the path to it."""

        def answer(loaded: LoadedForecast) -> answers.FurtherFailures:
            if not until_date:
                return loaded.forecast.further_failures(until, level)
            if until is not None or (calendar := loaded.forecast.series.calendar) is None:
                raise InvalidInput("until_date goes without until, and needs a dataset with start and a calendar unit.")
            return loaded.forecast.further_failures(calendar.time_at(until_date), level)

        return await question.reply(ForecastAnswer, answer)

    @router.get("/forecast-by-period", name=f"get_{noun}_forecast_by_period", response_model=ByPeriodAnswer)
    async def forecast_by_period(
        question: Annotated[Question, asked],
        periods: Annotated[int, Query(ge=1, le=120, description="How many.")] = 13,
        period: Annotated[FiniteFloat | None, Query(gt=0, description="By default, the usual interval.")] = None,
        level: Level = 0.9,
    ) -> Response:
        """The failures in each period to come, for a chart of the rate."""
        return await question.reply(
            ByPeriodAnswer, lambda loaded: loaded.forecast.failures_by_period(periods, period, level)
        )

    @router.get("/reliability", name=f"get_{noun}_reliability", response_model=ReliabilityAnswer)
    async def reliability(
        question: Annotated[Question, asked],
        period: Annotated[FiniteFloat | None, Query(gt=0, description="By default, the usual interval.")] = None,
        mission_time: MissionTime = None,
        level: Level = 0.9,
    ) -> Response:
        """Failures in the next period and in all, the failure rate and MTBF, and the chance of a clean mission."""
        return await question.reply(
            ReliabilityAnswer, lambda loaded: loaded.forecast.reliability(period, mission_time, level)
        )

    @router.get("/testing-needed", name=f"get_{noun}_testing_needed", response_model=TestingNeededAnswer)
    async def testing_needed(
        question: Annotated[Question, asked],
        target_rate: Annotated[FiniteFloat | None, Query(gt=0, description="Failures per unit of time.")] = None,
        target_reliability: Annotated[float | None, Query(gt=0, lt=1, description="Over `mission_time`.")] = None,
        mission_time: MissionTime = None,
        level: Level = 0.9,
    ) -> Response:
        """The testing still needed to reach a failure rate, or a reliability."""
        target = {"target_rate": target_rate, "target_reliability": target_reliability, "mission_time": mission_time}
        return await question.reply(
            TestingNeededAnswer, lambda loaded: loaded.forecast.testing_needed(**target, level=level)
        )

    @router.get("/cheapest-release", name=f"get_{noun}_cheapest_release", response_model=CheapestReleaseAnswer)
    async def cheapest_release(
        question: Annotated[Question, asked],
        test_cost: Annotated[FiniteFloat, Query(gt=0, description="Of testing for one unit of time.")],
        test_fix_cost: Annotated[FiniteFloat, Query(ge=0, description="Of a fix in test.")],
        field_fix_cost: Annotated[FiniteFloat, Query(ge=0, description="Of a fix in the field.")],
        level: Level = 0.9,
    ) -> Response:
        """The release time with the least expected cost."""
        costs = {"test_cost": test_cost, "test_fix_cost": test_fix_cost, "field_fix_cost": field_fix_cost}
        return await question.reply(
            CheapestReleaseAnswer, lambda loaded: loaded.forecast.cheapest_release(**costs, level=level)
        )

    return router


of_jobs = _questions("/jobs/{job}", "job", of_job)
of_datasets = _questions("/datasets/{dataset}", "dataset", of_dataset)
