"""A project's leaderboard, from the stored rankings of each dataset's newest job."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import JSON, Row, select, type_coerce
from sqlalchemy.orm import Session

from faultcurve.core import Leaderboard, Notice
from faultcurve.core.catalogue import model_of
from faultcurve.core.ranking.leaderboard import (
    DatasetLeftOut,
    Ranks,
    commonest_models,
    leaderboard_of_ranks,
    ranks_of,
    why_unusable,
)
from faultcurve.core.ranking.predictive import Predictive
from faultcurve.errors import NotFound
from faultcurve.intake.reading import some_of
from faultcurve.store.results import LATE_FITS_FAILED, FitsPutOff, load_analysis, newest_job_id
from faultcurve.store.tables import Dataset, Job, Origin, Project, StoredRanking, Version


def project_leaderboard(
    session: Session,
    project: Project,
    method: str,
    datasets: Sequence[str] | None,
    exclude: Sequence[str],
    models: Sequence[str] | None,
) -> Leaderboard:
    rows = _newest_rankings(session, project, method)
    if unknown := sorted({*(datasets or ()), *exclude} - {row.name for row in rows}):
        raise NotFound(
            f"There is no dataset {some_of(unknown)}. List them with GET /v1/projects/{project.name}/datasets."
        )
    rows = [row for row in rows if row.name not in exclude and (not datasets or row.name in datasets)]
    if put_off := [row.job_id for row in rows if row.fits_put_off]:
        raise FitsPutOff(put_off)
    ranks = {row.name: found for row in rows if (found := _ranks(session, row, method)) is not None}
    unranked = f"Its newest job has no {method} ranking, or it has no job. Start one that makes it."
    left_out = [DatasetLeftOut(row.name, unranked) for row in rows if row.name not in ranks]
    models = _with_variants(models, ranks) if models else commonest_models(ranks)
    overlapping = dict(
        _overlapping([row for row in rows if row.name in ranks and not why_unusable(ranks[row.name], models)])
    )
    left_out += [DatasetLeftOut(name, reason) for name, reason in overlapping.items()]
    board = leaderboard_of_ranks(
        method, {name: ranks[name] for name in ranks if name not in overlapping}, models, left_out
    )
    counted = set(board.datasets)
    if stale := [row.name for row in rows if row.name in counted and row.stale]:
        message = f"The rankings of {some_of(stale)} are of older data. Start a job on each."
        return replace(board, warnings=[*board.warnings, Notice("stale_rankings", message)])
    return board


def _with_variants(models: Sequence[str], ranks: Mapping[str, Ranks]) -> list[str]:
    """An effort model stands for its fits with each subset of the covariates."""
    return [*models, *(name for name in commonest_models(ranks) if model_of(name).id in models)]


def _newest_rankings(session: Session, project: Project, method: str) -> Sequence[Row[Any]]:
    """As plain JSON and without their breakdowns, which would take most of the time."""
    query = (
        select(
            Dataset.name,
            Dataset.origin_id,
            Origin.whole_id,
            Origin.kept_up,
            Version.series_digest,
            Job.id.label("job_id"),
            Job.fits_put_off,
            (Version.version < Dataset.newest_version).label("stale"),
            type_coerce(StoredRanking.entries, JSON).label("entries"),
            type_coerce(StoredRanking.excluded, JSON).label("excluded"),
        )
        .select_from(Dataset)
        .join(Origin, Origin.id == Dataset.origin_id)
        .outerjoin(Job, Job.id == newest_job_id(~LATE_FITS_FAILED))
        .outerjoin(Version, Version.id == Job.version_id)
        .outerjoin(StoredRanking, (StoredRanking.job_id == Job.id) & (StoredRanking.method == method))
        .where(Dataset.project_id == project.id)
        .order_by(Dataset.name)
    )
    return session.execute(query).all()


def _ranks(session: Session, row: Row[Any], method: str) -> Ranks | None:
    if row.entries is not None:
        return {each["model"]: each.get("rank") for each in (*row.excluded, *row.entries)}
    # An earlier release stored the job, and no worker has ranked it yet.
    if row.job_id and method == Predictive.id and (job := session.get_one(Job, row.job_id)).settings["forecast"]:
        return ranks_of(load_analysis(session, job).ranking(method))
    return None


def _overlapping(rows: Sequence[Row[Any]]) -> Iterator[tuple[str, str]]:
    """The same failures must not vote twice."""
    split, split_now = {row.whole_id for row in rows}, {row.whole_id for row in rows if row.kept_up}
    first_with: dict[str, str] = {}
    for row in rows:
        if row.origin_id in split:
            yield row.name, "Its parts are counted. To count it instead, choose the datasets."
        elif row.whole_id and not row.kept_up and row.whole_id in split_now:
            yield row.name, "It is left over from an earlier split, whose failures the present parts may have too."
        elif (first := first_with.setdefault(row.series_digest, row.name)) != row.name:
            yield row.name, f"It has the same data as {first}."
