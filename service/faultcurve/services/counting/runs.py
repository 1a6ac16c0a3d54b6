"""Turning stored test runs into a dataset. The caller holds the project's lock."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput
from faultcurve.errors import Conflict
from faultcurve.intake.fields import in_the_future
from faultcurve.intake.reading import quoted
from faultcurve.intake.runs.breaks import RunCounting, tally
from faultcurve.intake.runs.junit import Report, fingerprints
from faultcurve.services.counting.defects import find_defect_set
from faultcurve.services.counting.versions import store_version, with_declared_scope
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import cancel_waiting_jobs, submit_job
from faultcurve.services.runtime import Runtime
from faultcurve.store.datasets import draft_version, find_dataset
from faultcurve.store.tables import Dataset, Job, Project, SuiteRun, Version, now


@dataclass(frozen=True)
class Recount:
    version: Version
    job: Job | None
    """Only if the series changed."""


def refuse_if_counted_from_runs(session: Session, project: Project, name: str) -> None:
    if (dataset := find_dataset(session, project, name)) and dataset.run_counting is not None:
        raise Conflict(f"Dataset {name!r} is counted from test runs. Use another name.")


def dataset_for_runs(session: Session, project: Project, name: str, counting: RunCounting) -> Dataset:
    dataset = find_dataset(session, project, name)
    if (dataset and dataset.run_counting is None) or find_defect_set(session, project, name):
        raise Conflict(f"Dataset {name!r} holds other data, which test runs would replace. Use another name.")
    session.add(dataset := dataset or Dataset(project=project, name=name, newest_version=0))
    dataset.run_counting = (dataset.run_counting or {}) | counting.model_dump(
        include=set(RunCounting.model_fields), exclude_none=True
    )
    session.flush()
    return dataset


def save_runs(
    session: Session, dataset: Dataset, reports: Mapping[str, Report], at: datetime | None
) -> tuple[list[datetime], bool]:
    """Gives the times at which the order was touched, and whether any run is new."""
    query = select(SuiteRun).where(SuiteRun.dataset_id == dataset.id, SuiteRun.name.in_(reports))
    stored = {run.name: run for run in session.scalars(query)}
    touched = [run.at for run in stored.values()]
    for name, report in reports.items():
        run = stored.get(name) or SuiteRun(dataset_id=dataset.id, name=name, at=now())
        if report.unread_time and not (at or report.started or name in stored):
            raise InvalidInput(
                f"The timestamp {quoted(report.unread_time)} is not in ISO 8601. Give the run's time as at."
            )
        run.at = at or (run.at if name in stored else report.started or run.at)
        if in_the_future(run.at):
            raise InvalidInput(f"Run {name!r} is dated {run.at:%Y-%m-%d}, in the future. Send it alone, with at.")
        run.tests, run.skipped, run.retried, run.seconds = report.tests, report.skipped, report.retried, report.seconds
        run.failed, run.passed = sorted(report.failed), np.sort(fingerprints(report.passed)).tobytes()
        session.add(run)
        touched.append(run.at)
    session.flush()
    return touched, len(stored) < len(reports)


def recount_runs(session: Session, runtime: Runtime, dataset: Dataset, touched: Collection[datetime]) -> Recount:
    """If the series has changed, store it and start a job."""
    query = select(SuiteRun).filter_by(dataset_id=dataset.id)
    runs = sorted(session.scalars(query), key=lambda run: (run.at, len(run.name), run.name))
    runtime.limits.check_points(len(runs))
    _follow_tests(session, runs, min(touched))
    counted = tally(runs, RunCounting(**dataset.run_counting or {}))
    if counted.series is None:
        raise InvalidInput("No test would have run in the whole dataset. Send a run with tests, or delete the dataset.")
    for run, failures in zip(runs, counted.failures, strict=True):
        run.failures = failures
    draft = draft_version(
        with_declared_scope(counted.series, dataset), counted.warnings, scope_assumed=False, automatic=True
    )
    # Nobody chose these covariates, so that one is constant is no news.
    draft.warnings = [each for each in draft.warnings if each.code != "constant_covariate"]
    if (version := store_version(session, dataset.project, dataset.name, draft)) is not draft:
        version.warnings = draft.warnings
        return Recount(version, None)
    cancel_waiting_jobs(session, dataset.id)
    return Recount(version, submit_job(session, runtime.settings, version, JobSettings(), automatic=True))


def _follow_tests(session: Session, runs: list[SuiteRun], since: datetime) -> None:
    """A test stays red until it passes: being skipped or absent mends nothing."""
    red: set[str] = set()
    for run in runs:
        if run.at >= since:
            doubtful = sorted(red.difference(run.failed))
            passed = np.isin(fingerprints(doubtful), np.frombuffer(run.passed if doubtful else b"", "<u8"))
            run.broken = sorted(set(run.failed) - red)
            run.mended = [test for test, passes in zip(doubtful, passed, strict=True) if passes]
            session.expire(run, ["passed"])
        red = red.difference(run.mended).union(run.broken)
