"""Rankings, as they were stored or made again from the stored criteria."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated
from uuid import UUID

from fastapi import Depends, Query
from pydantic import FiniteFloat
from sqlalchemy import select
from sqlalchemy.orm import Session, joinedload

from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import CommaSeparated, Db, ProjectName, split
from faultcurve.api.http.replies import Provenance, provenance
from faultcurve.api.http.routing import project_router
from faultcurve.core import Forecast, InvalidInput, Ranking, RankOptions, rank, rank_all
from faultcurve.core.catalogue import model_of, select_fits
from faultcurve.core.ranking import METHODS, Convention, Exclusion, get_method
from faultcurve.core.ranking.predictive import Predictive
from faultcurve.intake.fields import Name, Text
from faultcurve.store.datasets import find_project, find_version
from faultcurve.store.results import (
    LATE_FITS_FAILED,
    find_succeeded_job,
    job_series,
    lacks_predictive,
    load_analysis,
    load_fits,
    load_forecast,
    load_rankings,
    newest_job_id,
    require_fits,
)
from faultcurve.store.tables import Dataset, Job, Project

router = project_router("", "rankings")

JOBS_AT_ONCE = 25


@dataclass(frozen=True, kw_only=True)
class ProjectRanking(Ranking, Provenance):
    """A dataset's models in order, by one method."""


@dataclass
class RankingQuery:
    dataset: Annotated[Name | None, Query(description="Only this dataset.")] = None
    job: Annotated[UUID | None, Query(description="This job, in place of each dataset's newest.")] = None
    method: Annotated[Text | None, Query(description=f"One of {', '.join(METHODS)}.")] = None
    models: Annotated[CommaSeparated | None, Query(description="Rank only these models, comma-separated.")] = None
    criteria: Annotated[CommaSeparated | None, Query(description="Rank by these criteria, comma-separated.")] = None
    convention: Annotated[Convention | None, Query(description="`published` does as the papers did.")] = None
    min_r_squared: Annotated[FiniteFloat | None, Query(description="For `choice`: 0.95 by default.")] = None
    max_rmse: Annotated[FiniteFloat | None, Query(description="For `choice`.")] = None
    stages: Annotated[CommaSeparated | None, Query(description="For `choice`: 0.2,0.4,0.6,0.8 by default.")] = None
    horizon: Annotated[
        Text | None, Query(description="For `predictive`: how far past the data to judge, such as 10 or 4w.")
    ] = None
    distinct: Annotated[bool, Query(description="Leave out the entries that repeat a curve above them.")] = False

    def __post_init__(self) -> None:
        try:
            stages = None if self.stages is None else [float(stage) for stage in split(self.stages) or ()]
        except ValueError:
            raise InvalidInput("stages must be numbers with commas between them, such as 0.25,0.5,0.75.") from None
        thresholds = {"min_r_squared": self.min_r_squared, "max_rmse": self.max_rmse}
        self.options = RankOptions(
            criteria=split(self.criteria), convention=self.convention, stages=stages, horizon=self.horizon, **thresholds
        )
        self.model_ids = select_fits(split(self.models) or ()) if self.models else None
        if self.method:
            get_method(self.method)

    def rankings(self, session: Session, project: Project, first_dataset: str = "") -> Iterator[ProjectRanking]:
        for jobs in self._jobs(session, project, first_dataset):
            require_fits(jobs)
            again = bool(self.options.given or self.model_ids)
            stored = {} if again else load_rankings(session, [job.id for job in jobs], self.method)
            for job in jobs:
                own = stored.get(job.id, [])
                if own and not self.method and job.settings["forecast"] and lacks_predictive(own):
                    own = load_analysis(session, job).rankings
                for ranking in own or self._rank_again(session, job):
                    yield ProjectRanking(**vars(ranking.distinct() if self.distinct else ranking), **provenance(job))

    def _jobs(self, session: Session, project: Project, first_dataset: str) -> Iterator[list[Job]]:
        # Across a project, a job whose fits could not be made is passed over, as a failed job is.
        newest = newest_job_id() if self.dataset else newest_job_id(~LATE_FITS_FAILED)
        datasets = select(Dataset.name, newest).where(Dataset.project_id == project.id).order_by(Dataset.name)
        if self.job:
            job = find_succeeded_job(session, project, self.job)
            if self.dataset not in (None, job.version.name):
                raise InvalidInput(f"Job {self.job} is of dataset {job.version.name!r}. Leave out dataset, or job.")
            yield [job]
            return
        if self.dataset:
            datasets = datasets.where(Dataset.id == find_version(session, project, self.dataset).dataset_id)
        rows = session.execute(datasets.where(Dataset.name >= first_dataset).limit(JOBS_AT_ONCE)).all()
        while rows:
            ids = [job_id for _, job_id in rows if job_id]
            jobs = session.scalars(select(Job).options(joinedload(Job.version)).where(Job.id.in_(ids)))
            yield sorted(jobs, key=lambda job: ids.index(job.id))
            more = datasets.where(Dataset.name > rows[-1][0]).limit(JOBS_AT_ONCE)
            rows = session.execute(more).all() if len(rows) == JOBS_AT_ONCE else []

    def _forecast(self, session: Session, job: Job) -> Forecast | None:
        """Only the predictive ranking needs it."""
        by_every_method = not (self.method or self.options.given)
        if not (self.method == Predictive.id or self.horizon or by_every_method):
            return None
        stored = load_forecast(session, job, job_series(job))
        return stored.forecast() if stored.ensemble else None

    def _rank_again(self, session: Session, job: Job) -> list[Ranking]:
        fits, forecast = load_fits(session, job), self._forecast(session, job)
        # Across a project, a method that one job cannot have is passed over. Asked of that job, it is explained.
        if self.method and (reason := get_method(self.method).with_forecast(forecast).unavailable(fits)):
            if self.job or self.dataset:
                raise InvalidInput(reason)
            return []
        if self.horizon and forecast:
            forecast.duration(f"For dataset {job.version.name!r}, horizon", self.horizon)
        named = [(fit, {fit.model, model_of(fit.model).id}) for fit in fits]
        chosen = [fit for fit, names in named if not names.isdisjoint(self.model_ids or names)]
        absent = [model for model in self.model_ids or () if all(model not in names for _, names in named)]
        if not chosen:
            raise InvalidInput(f"Dataset {job.version.name!r} was not fitted with any of these models. Name others.")
        rankings = (
            [rank(chosen, self.method, self.options, forecast)]
            if self.method
            else rank_all(chosen, self.options, forecast)
        )
        unfitted = [Exclusion(model, "The job did not fit it.") for model in absent]
        return [replace(ranking, excluded=ranking.excluded + unfitted) for ranking in rankings]


ChosenRankings = Annotated[RankingQuery, Depends()]


@router.get("/rankings")
def list_rankings(db: Db, project: ProjectName, query: ChosenRankings, paging: Paged) -> Page[ProjectRanking]:
    """One item per dataset and method, from each dataset's newest succeeded job. Options re-rank without refitting."""
    dataset, _, method = (paging.after or "").partition("/")
    seen = list(METHODS)[: list(METHODS).index(method) + 1] if method in METHODS else []
    with db.read() as session:
        rankings = query.rankings(session, find_project(session, project), dataset)
        unseen = (item for item in rankings if item.dataset != dataset or item.method not in seen)
        items = list(itertools.islice(unseen, paging.limit + 1))
    return paging.cut(items, lambda item: f"{item.dataset}/{item.method}", lambda item: item)
