"""Statistical tests of the data itself, which need no job."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Query
from pydantic import FiniteFloat

from faultcurve.api.http.parameters import DatasetName, Db, ProjectName, VersionNumber
from faultcurve.api.http.routing import project_router
from faultcurve.core import Series, assess_trend, demonstrate
from faultcurve.core.assessment.demonstration import Demonstration
from faultcurve.core.assessment.trend import Trend, laplace_factors
from faultcurve.core.releases.age import since_birth
from faultcurve.core.results import Result, finite
from faultcurve.store.datasets import find_project, find_version

router = project_router("/datasets/{dataset}", "release questions")


def _chosen_series(
    db: Db,
    project: ProjectName,
    dataset: DatasetName,
    version: VersionNumber = None,
    since: Annotated[FiniteFloat, Query(ge=0, description="Leave out the data up to this time.")] = 0,
    until: Annotated[FiniteFloat | None, Query(gt=0, description="Leave out the data after this time.")] = None,
) -> Series:
    with db.read() as session:
        series = find_version(session, find_project(session, project), dataset, version).series
    return since_birth(series.window(since, until))


ChosenSeries = Annotated[Series, Depends(_chosen_series)]


def _demonstration(
    series: ChosenSeries,
    target_rate: Annotated[FiniteFloat, Query(gt=0, description="Failures per unit of time.", examples=[5])],
    discrimination_ratio: Annotated[float, Query(gt=1, le=1000, description="γ: how much worse is too bad.")] = 2,
    supplier_risk: Annotated[float, Query(gt=0, lt=0.5, description="α: the risk of a wrong rejection.")] = 0.1,
    consumer_risk: Annotated[float, Query(gt=0, lt=0.5, description="β: the risk of a wrong acceptance.")] = 0.1,
) -> Demonstration:
    risks = {"supplier_risk": supplier_risk, "consumer_risk": consumer_risk}
    return demonstrate(series, target_rate, discrimination_ratio=discrimination_ratio, **risks)


ChosenDemonstration = Annotated[Demonstration, Depends(_demonstration)]


@dataclass(frozen=True)
class LaplaceFactors(Result):
    """The statistic at each point, from the data up to it."""

    time: list[float]
    statistic: list[float | None]


@dataclass(frozen=True, kw_only=True)
class TrendOverTime(Trend):
    """The Laplace test, overall and at each point."""

    factors: LaplaceFactors


@router.get("/trend")
def get_trend(series: ChosenSeries) -> TrendOverTime:
    """Is reliability growing? The Laplace test, with bursts allowed for."""
    factors = LaplaceFactors((series.origin + series.time).tolist(), list(map(finite, laplace_factors(series))))
    return TrendOverTime(**vars(assess_trend(series)), factors=factors)


@router.get("/demonstration")
def get_demonstration(demonstration: ChosenDemonstration) -> Demonstration:
    """Musa's reliability demonstration test: accept, continue or reject."""
    return demonstration
