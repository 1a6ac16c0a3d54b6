"""A job's fits, and several jobs' side by side."""

from contextlib import suppress
from typing import Annotated, Any
from uuid import UUID

import numpy as np
from fastapi import Path, Query
from pydantic import FiniteFloat

from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import CommaSeparated, Db, JobId, ProjectName, split
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.core import CRITERIA, InvalidInput, Notice
from faultcurve.core import Fit as FitResult
from faultcurve.core.assessment.backtest import BacktestStep
from faultcurve.core.assessment.criteria import Scores
from faultcurve.core.assessment.goodness_of_fit import Goodness
from faultcurve.core.assessment.prequential import PredictiveValidity
from faultcurve.core.covariates.effects import Effect
from faultcurve.core.errors import look_up
from faultcurve.core.estimation.fitting import Convergence, Status
from faultcurve.core.estimation.objectives import OBJECTIVES
from faultcurve.core.estimation.standard_errors import Uncertainty
from faultcurve.errors import NotFound
from faultcurve.intake.fields import Text
from faultcurve.store.datasets import find_project
from faultcurve.store.results import find_succeeded_job, job_series, load_fits
from faultcurve.store.tables import Job

router = project_router("", "fits")

MOST_COMPARED, POINTS_AHEAD = 20, 41


class Fit(Reply):
    model: str
    """The model's id. A hazard has a fit for each subset of covariates, which follow its id after dots."""
    name: str
    status: Status
    reason: str | None
    """Why it failed or was skipped."""
    parameters: dict[str, float | None]
    """In the dataset's own time unit. With a `range`, time and the count start again at its beginning."""
    criteria: Scores
    test_criteria: Scores | None
    """Over the points that `train_fraction` held back."""
    expected_total: float | None
    """Null if the model or the data does not bound it."""
    expected_remaining: float | None
    uncertainty: Uncertainty | None
    goodness_of_fit: Goodness | None
    same_curve_as: str | None
    """A model no more complex that drew the same curve."""
    evaluations: int
    seconds: float
    warnings: list[Notice]
    hazard: str | None
    covariates: list[str] | None
    effects: list[Effect] | None
    """These three are set for the covariate models."""


class Points(Reply):
    """The data and the model at each of the data's points, on the dataset's own axes."""

    time: list[float]
    observed: list[float]
    mean: list[float | None]
    intensity: list[float | None]
    residuals: list[float | None]
    """Observed minus mean."""


class PointsAhead(Reply):
    time: list[float]
    mean: list[float | None]


class FitDetail(Fit):
    curve: Points | None
    ahead: PointsAhead | None = None
    """The curve from the end of the data to `until`. An effort model has none, as that depends on the effort."""
    convergence: Convergence | None
    backtest: list[BacktestStep] | None
    predictive_validity: PredictiveValidity | None


class Run(Reply):
    job: UUID
    optimizer: dict[str, Any]
    seed: int
    objective: float | None
    """Null if the model was not fitted."""
    shortfall: float | None
    """How far the objective is from the best of these runs."""
    evaluations: int
    seconds: float


class ModelRuns(Reply):
    model: str
    runs: list[Run]


class OptimizerComparison(Reply):
    criterion: str
    """What the objective is: `sse` or `log_likelihood`."""
    models: list[ModelRuns]


@router.get("/jobs/{job}/fits")
def list_fits(db: Db, project: ProjectName, job: JobId, paging: Paged) -> Page[Fit]:
    """Each model's parameters and criteria."""
    with db.read() as session:
        fits = load_fits(session, find_succeeded_job(session, find_project(session, project), job))
    return paging.of_list([Fit.of(fit) for fit in fits])


@router.get("/jobs/{job}/fits/{model}")
def get_fit(
    db: Db,
    project: ProjectName,
    job: JobId,
    model: Annotated[Text, Path(description="A model's id.")],
    points: Annotated[int | None, Query(ge=2, description="Give the curve at no more than this many points.")] = None,
    until: Annotated[FiniteFloat | None, Query(description="Also give the curve on to this time.")] = None,
) -> FitDetail:
    """One fit, with its curve, intensity and residuals, and the optimizer's best-so-far curve."""
    with db.read() as session:
        found = find_succeeded_job(session, find_project(session, project), job)
        series, fits = job_series(found), {fit.model: fit for fit in load_fits(session, found)}
    try:
        fit = look_up(fits, model, "model for this job:")
    except InvalidInput as unknown:
        raise NotFound(str(unknown)) from None
    if fit.curve is None:
        return FitDetail.of(fit)
    shown = np.linspace(0, len(series) - 1, min(len(series), points or len(series))).round().astype(int)
    time, observed = series.time[shown], series.cumulative[shown]
    mean = fit.curve.mean(time)
    curve = Points(
        time=(series.origin + time).tolist(),
        observed=(series.earlier_failures + observed).tolist(),
        mean=(series.earlier_failures + mean).tolist(),
        intensity=fit.curve.intensity(time).tolist(),
        residuals=(observed - mean).tolist(),
    )
    if until is None or fit.hazard:
        return FitDetail.of(fit, curve=curve)
    if until <= (end := series.origin + series.end):
        raise InvalidInput(f"until is {until:g}, and the data ends at {end:g}. Give a later time.")
    later = np.linspace(end, until, POINTS_AHEAD)
    with np.errstate(all="ignore"):
        totals = series.earlier_failures + fit.curve.mean(later - series.origin)
    return FitDetail.of(fit, curve=curve, ahead=PointsAhead(time=later.tolist(), mean=totals.tolist()))


@router.get("/optimizer-comparison")
def compare_optimizers(
    db: Db, project: ProjectName, jobs: Annotated[CommaSeparated, Query(description="Job ids, comma-separated.")]
) -> OptimizerComparison:
    """The objective, evaluations and time of several jobs on the same data, side by side for each model."""
    with db.read() as session:
        owner = find_project(session, project)
        found = [find_succeeded_job(session, owner, job) for job in _job_ids(jobs)]
        _check_comparable(found)
        by_model: dict[str, list[tuple[Job, FitResult]]] = {}
        for job in found:
            for fit in load_fits(session, job):
                by_model.setdefault(fit.model, []).append((job, fit))
    criterion = OBJECTIVES[found[0].settings["objective"]].criterion
    models = [ModelRuns(model=model, runs=_runs(fits, criterion)) for model, fits in by_model.items()]
    return OptimizerComparison(criterion=criterion, models=models)


def _job_ids(text: str) -> list[UUID]:
    with suppress(ValueError):
        if 1 <= len(ids := list(dict.fromkeys(map(UUID, split(text) or ())))) <= MOST_COMPARED:
            return ids
    raise InvalidInput(f"jobs must be from 1 to {MOST_COMPARED} job ids, with commas between them.")


def _check_comparable(jobs: list[Job]) -> None:
    first, *others = jobs
    for job in others:
        differences = [
            name for name in ("objective", "train_fraction", "range") if job.settings[name] != first.settings[name]
        ]
        if job.version_id != first.version_id:
            differences.append("dataset version")
        if differences:
            raise InvalidInput(
                f"Jobs {first.uuid} and {job.uuid} differ in {' and '.join(differences)}, so they did not solve the"
                " same problem. Choose jobs that differ only in optimizer, seed or bounds."
            )


def _runs(fits: list[tuple[Job, FitResult]], criterion: str) -> list[Run]:
    values = [fit.criteria.get(criterion) for _, fit in fits]
    pick = max if CRITERIA[criterion].better == "larger" else min
    best = pick((value for value in values if value is not None), default=0.0)
    return [
        Run.of(
            fit,
            job=job.uuid,
            optimizer=job.settings["optimizer"],
            seed=job.settings["seed"],
            objective=value,
            shortfall=None if value is None else abs(value - best),
        )
        for (job, fit), value in zip(fits, values, strict=True)
    ]
