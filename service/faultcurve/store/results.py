"""Saving an analysis, and loading it again."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, cast
from uuid import UUID

import numpy as np
from sqlalchemy import ColumnElement, ScalarSelect, Select, exists, insert, select
from sqlalchemy.orm import Session, joinedload, undefer

from faultcurve.core import CATALOGUE, MODELS, Analysis, Curve, Fit, Ranking, RankOptions, Series
from faultcurve.core.forecast.ensemble import Ensemble
from faultcurve.core.forecast.living import LivingEnsemble
from faultcurve.core.forecast.ship_day.ensemble import ShipDayEnsemble
from faultcurve.core.forecast.single_model import ModelOutlook, ModelOutlooks
from faultcurve.core.models.interface import Fitted
from faultcurve.core.ranking.predictive import Predictive
from faultcurve.errors import Conflict, NotFound
from faultcurve.store.tables import (
    Dataset,
    Job,
    LateFits,
    Project,
    StoredCurve,
    StoredFit,
    StoredForecast,
    StoredRanking,
)
from faultcurve.store.tables.results import Diagnostics

FIT_COLUMNS = [field.name for field in fields(Fit) if field.name not in ("series", "curve")]
RANKING_COLUMNS = [field.name for field in fields(Ranking)]
HAS_FORECAST = exists().where(StoredForecast.job_id == Job.id)
HAS_PREDICTIVE = exists().where(StoredRanking.job_id == Job.id, StoredRanking.method == Predictive.id)
HAS_HAZARDS = exists().where(StoredFit.job_id == Job.id, StoredFit.hazard.is_not(None))
LATE_FITS_FAILED = exists().where(LateFits.job_id == Job.id, LateFits.status == "failed")


class FitsPutOff(Exception):
    """These jobs have yet to make their fits."""

    def __init__(self, job_ids: Sequence[int]) -> None:
        self.job_ids = job_ids


def require_fits(jobs: Iterable[Job]) -> None:
    if put_off := [job.id for job in jobs if job.fits_put_off]:
        raise FitsPutOff(put_off)


def find_job(session: Session, project: Project, uuid: UUID) -> Job:
    query = select(Job).options(joinedload(Job.version)).where(Job.project_id == project.id, Job.uuid == uuid)
    if job := session.scalar(query):
        return job
    raise NotFound(f"There is no job {uuid} in this project. List them with GET /v1/projects/{project.name}/jobs.")


def find_succeeded_job(session: Session, project: Project, uuid: UUID) -> Job:
    job = find_job(session, project, uuid)
    if job.status != "succeeded":
        fix = job.error or ("Start another." if job.finished_at else "Ask for the job with wait=30 first.")
        raise Conflict(f"Job {uuid} has no results: its status is {job.status}. {fix}")
    return job


def newest_job_id(*conditions: ColumnElement[bool]) -> ScalarSelect[int]:
    """For a query over datasets: each one's newest succeeded job, of the newest version that has one."""
    query = select(Job.id).where(Job.dataset_id == Dataset.id, Job.status == "succeeded", *conditions)
    return query.order_by(Job.version_id.desc(), Job.id.desc()).limit(1).correlate(Dataset).scalar_subquery()


def newest_job(session: Session, dataset: Dataset, *conditions: ColumnElement[bool]) -> Job | None:
    job_id = session.scalar(select(newest_job_id(*conditions)).select_from(Dataset).where(Dataset.id == dataset.id))
    return session.get(Job, job_id) if job_id else None


def job_series(job: Job) -> Series:
    """The data that the job sees."""
    span = job.settings["range"]
    return job.version.series.window(span["since"], span["until"]) if span else job.version.series


def save_fits(session: Session, job: Job, analysis: Analysis) -> None:
    """With their rankings."""
    fits = list(map(_fit_row, analysis.fits))
    job.diagnostics = [cast(Diagnostics, {name: row.pop(name) for name in Diagnostics.__annotations__}) for row in fits]
    for table, rows in ((StoredFit, fits), (StoredRanking, list(map(_ranking_row, analysis.rankings)))):
        numbered = [row | {"job_id": job.id, "position": position} for position, row in enumerate(rows)]
        session.execute(insert(table).execution_options(render_nulls=True), numbered)


def save_forecast(session: Session, job: Job, ensemble: Ensemble) -> None:
    curves = list(map(_stored, ensemble.curves))
    numbers = {name: getattr(ensemble, name) for name in ("span", "dispersion", "scenarios")}
    # A number beyond the short form's range becomes infinite, and so keeps the long form.
    with np.errstate(over="ignore"):
        short = ensemble.scenarios.astype(np.float32)
    if np.array_equal(short, ensemble.scenarios):
        numbers["scenarios"] = short
    if isinstance(ensemble, ShipDayEnsemble):
        numbers["ends"] = ensemble.ends
    session.add(StoredForecast(job_id=job.id, curves=curves, **numbers))


def load_analysis(session: Session, job: Job) -> Analysis:
    series, rows = job_series(job), session.scalars(_fits_of(job).options(undefer(StoredFit.draws))).all()
    drawn: dict[str, ModelOutlook | None] = {
        row.model: ModelOutlook(series.end, row.dispersion, _curve(row.curve), row.draws)
        for row in rows
        if row.curve and row.dispersion and row.draws is not None
    }
    fits, rankings = _fits(job, rows, series), load_rankings(session, [job.id]).get(job.id, [])
    outlooks = ModelOutlooks(fits, series.end, job.settings["bounds"], drawn)
    analysis = replace(load_forecast(session, job, series), fits=fits, rankings=rankings, outlooks=outlooks)
    if analysis.ensemble and lacks_predictive(rankings):
        return replace(analysis, rankings=[*rankings, analysis.ranking(Predictive.id, RankOptions())])
    return analysis


def lacks_predictive(rankings: Sequence[Ranking]) -> bool:
    """As the jobs of earlier releases do, though they have all that it takes."""
    return all(each.method != Predictive.id for each in rankings)


def save_predictive(session: Session, job: Job) -> None:
    *others, ranking = load_analysis(session, job).rankings
    session.add(StoredRanking(job_id=job.id, position=len(others), **_ranking_row(ranking)))


def load_fits(session: Session, job: Job) -> list[Fit]:
    return _fits(job, session.scalars(_fits_of(job)).all(), job_series(job))


def load_forecast(session: Session, job: Job, series: Series) -> Analysis:
    """The forecast alone, without fits or rankings."""
    if (row := session.get(StoredForecast, job.id)) is None:
        return Analysis(series, [], [])
    stored = row.span or series.end, row.dispersion, tuple(map(_curve, row.curves)), row.scenarios.astype(float)
    kind = Ensemble if series.scope == "test" else LivingEnsemble
    ensemble = ShipDayEnsemble(*stored, row.ends) if row.ends else kind(*stored)
    return Analysis(series, [], [], ensemble, classical_trend=row.classical_trend)


def load_rankings(session: Session, job_ids: Collection[int], method: str | None = None) -> dict[int, list[Ranking]]:
    query = select(StoredRanking).where(StoredRanking.job_id.in_(job_ids)).order_by(StoredRanking.position)
    rankings: dict[int, list[Ranking]] = {}
    for row in session.scalars(query.where(StoredRanking.method == method) if method else query):
        rankings.setdefault(row.job_id, []).append(_ranking(row))
    return rankings


def _fits_of(job: Job) -> Select[StoredFit]:
    require_fits([job])
    return select(StoredFit).where(StoredFit.job_id == job.id).order_by(StoredFit.position)


def _fit_row(fit: Fit) -> dict[str, Any]:
    return {name: getattr(fit, name) for name in FIT_COLUMNS} | {
        "parameters": fit.parameters,
        "curve": fit.curve and _stored(fit.curve),
        "training_points": fit.series and len(fit.series),
    }


def _ranking_row(ranking: Ranking) -> dict[str, Any]:
    entries = [
        {name: value for name, value in vars(each).items() if name != "breakdown" and value is not None}
        for each in ranking.entries
    ]
    return vars(ranking) | {"entries": entries, "breakdowns": [each.breakdown for each in ranking.entries]}


def _ranking(row: StoredRanking) -> Ranking:
    ranking = Ranking(**{name: getattr(row, name) for name in RANKING_COLUMNS})
    if row.breakdowns is None:
        return ranking
    return replace(
        ranking, entries=[replace(each, breakdown=own) for each, own in zip(row.entries, row.breakdowns, strict=True)]
    )


def _fits(job: Job, rows: Sequence[StoredFit], series: Series) -> list[Fit]:
    return [_fit(row, series, job.diagnostics[row.position] if job.diagnostics else {}) for row in rows]


def _fit(row: StoredFit, series: Series, diagnostics: Mapping[str, Any]) -> Fit:
    return Fit(
        series=series.head(row.training_points) if row.training_points else None,
        curve=_fitted(row.curve, series) if row.curve else None,
        **{name: diagnostics.get(name, getattr(row, name)) for name in FIT_COLUMNS},
    )


def _stored(curve: Fitted) -> StoredCurve:
    return StoredCurve(model=curve.model.id, scale=curve.scale, theta=curve.theta, span=curve.span)


def _curve(stored: StoredCurve) -> Curve:
    return Curve(MODELS[stored["model"]], stored["scale"], stored["theta"], stored["span"])


def _fitted(stored: StoredCurve, series: Series) -> Fitted:
    return CATALOGUE[stored["model"]].restore(stored["scale"], stored["theta"], stored["span"], series)
