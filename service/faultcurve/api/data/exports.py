"""Datasets, fits and rankings as CSV."""

from typing import Any

import numpy as np

from faultcurve.api.fitting.rankings import ChosenRankings
from faultcurve.api.http.csv_reply import Csv
from faultcurve.api.http.parameters import DatasetName, Db, JobId, ProjectName, VersionNumber
from faultcurve.api.http.routing import project_router
from faultcurve.core import CRITERIA
from faultcurve.store.datasets import find_project, find_version
from faultcurve.store.results import find_succeeded_job, load_fits

router = project_router("", "exports", default_response_class=Csv)


@router.get("/datasets/{dataset}/observations.csv")
def export_dataset(db: Db, project: ProjectName, dataset: DatasetName, version: VersionNumber = None) -> Csv:
    """A version's data, in a layout that can be uploaded again. Failure times are in pysrat's."""
    with db.read() as session:
        series = find_version(session, find_project(session, project), dataset, version).series
    if series.kind == "counts":
        columns = {"time": series.time, "failures": series.counts, "cumulative_failures": series.cumulative}
    else:
        gaps = np.diff(series.time, prepend=0.0)
        columns = {"time": gaps, "fault": 0 * gaps, "indicator": series.counts, "elapsed": series.time}
    table, size = np.column_stack([*columns.values(), *series.covariates.values()]).tolist(), len(columns)
    rows = ([*row[:size], series.time_unit, *row[size:]] for row in table)
    return Csv.of(dataset, [*columns, "unit", *series.covariates], rows)


@router.get("/jobs/{job}/fits.csv")
def export_fits(db: Db, project: ProjectName, job: JobId) -> Csv:
    """A row per model, with its parameters and criteria."""
    with db.read() as session:
        fits = load_fits(session, find_succeeded_job(session, find_project(session, project), job))
    rows = [
        {name: getattr(fit, name) for name in ("model", "status", "reason", "expected_total", "expected_remaining")}
        | {"warnings": " ".join(warning.code for warning in fit.warnings)}
        | {name: fit.criteria.get(name) for name in CRITERIA}
        | {f"test_{name}": value for name, value in (fit.test_criteria or {}).items()}
        | {f"parameter_{name}": value for name, value in fit.parameters.items()}
        for fit in fits
    ]
    header = list(dict.fromkeys(name for row in rows for name in row))
    return Csv.of(f"fits-{job}", header, (map(row.get, header) for row in rows))


@router.get("/rankings.csv")
def export_rankings(db: Db, project: ProjectName, query: ChosenRankings) -> Csv:
    """A row per dataset, method and model."""
    shared = ["dataset", "dataset_version", "job", "stale", "method", "score_name"]
    rows: list[list[Any]] = []
    with db.read() as session:
        for ranking in query.rankings(session, find_project(session, project)):
            head = [getattr(ranking, name) for name in shared]
            for entry in ranking.entries:
                predicted = ranking.until, entry.expected_miss, entry.as_good_as_leader
                rows.append([*head, entry.rank, entry.model, entry.score, entry.weight, None, *predicted])
            rows += [[*head, None, each.model, None, None, each.reason, None, None, None] for each in ranking.excluded]
    own = ["rank", "model", "score", "weight", "excluded_because", "until", "expected_miss", "as_good_as_leader"]
    return Csv.of(f"rankings-{project}", [*shared, *own], rows)
