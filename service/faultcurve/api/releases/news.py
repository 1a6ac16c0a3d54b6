"""A release's verdicts over time, and what has changed."""

from datetime import datetime
from typing import Self

from sqlalchemy import select

from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import DatasetName, Db, ProjectName, Since
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.core.decision.answers import Decision
from faultcurve.core.decision.news import News
from faultcurve.core.decision.snapshots import ExpectedFailures, Obstacle
from faultcurve.errors import Conflict
from faultcurve.services.answers.past_verdicts import news_of
from faultcurve.services.gate.evidence import load_dataset_forecast
from faultcurve.store.datasets import find_project, find_version
from faultcurve.store.tables import KeptVerdict

router = project_router("/datasets/{dataset}", "releases")


class PastVerdict(Reply):
    created_at: datetime
    as_of: datetime | None
    """How far the data went."""
    decision: Decision
    in_words: list[str]
    blockers: list[Obstacle]
    red_tests: list[Obstacle]
    """Of each, the 500 newest."""
    forecast: ExpectedFailures

    @classmethod
    def showing(cls, row: KeptVerdict) -> Self:
        kept = row.snapshot
        return cls.of(row, blockers=list(kept.blockers), red_tests=list(kept.red_tests), forecast=kept.forecast)


@router.get("/verdicts")
def list_verdicts(db: Db, project: ProjectName, dataset: DatasetName, paging: Paged) -> Page[PastVerdict]:
    """Its verdicts under the stored targets, the newest first. One is kept whenever it or its evidence changes."""
    with db.read() as session:
        version = find_version(session, find_project(session, project), dataset)
        query = select(KeptVerdict).filter_by(dataset_id=version.dataset_id)
        return paging.of_query(session, query, KeptVerdict.id, PastVerdict.showing)


@router.get("/news")
def get_news(db: Db, project: ProjectName, dataset: DatasetName, since: Since = None) -> News:
    """What has changed under the stored targets: the verdict, blockers, red tests and the forecast."""
    with db.read() as session:
        loaded = load_dataset_forecast(session, find_version(session, find_project(session, project), dataset))
        if news := news_of(session, loaded, since):
            return news
    raise Conflict(f"Dataset {dataset!r} has no targets, and so no verdicts to compare. Store some with PUT targets.")
