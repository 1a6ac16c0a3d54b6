"""Turning stored test runs into a dataset. The caller holds the project's lock."""

from collections.abc import Collection, Mapping
from datetime import datetime

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput
from faultcurve.errors import Conflict
from faultcurve.intake.counted import Counted
from faultcurve.intake.fields import in_the_future
from faultcurve.intake.reading import quoted
from faultcurve.intake.runs.breaks import RunCounting, tally
from faultcurve.intake.runs.junit import Report, fingerprints
from faultcurve.services.counting.counts import StoredCount
from faultcurve.services.counting.versions import draft_of, store_version
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import cancel_waiting_jobs, submit_job
from faultcurve.services.runtime import Runtime
from faultcurve.store.tables import Dataset, SuiteRun, now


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
        run.digest = report.digest
        _refuse_a_copy(session, run, report)
        run.failed, run.passed = sorted(report.failed), np.sort(fingerprints(report.passed)).tobytes()
        session.add(run)
        touched.append(run.at)
    session.flush()
    return touched, len(stored) < len(reports)


def recount_runs(session: Session, runtime: Runtime, dataset: Dataset, touched: Collection[datetime]) -> StoredCount:
    """If the series has changed, store it and start a job."""
    query = select(SuiteRun).filter_by(dataset_id=dataset.id)
    runs = sorted(session.scalars(query), key=lambda run: (run.at, len(run.name), run.name))
    runtime.limits.check_points(len(runs))
    _follow_tests(session, runs, min(touched))
    counted = tally(runs, RunCounting(**dataset.origin.counting))
    if counted.series is None:
        raise InvalidInput("No test would have run in the whole dataset. Send a run with tests, or delete the dataset.")
    for run, failures in zip(runs, counted.failures, strict=True):
        run.failures = failures
    origin, job = dataset.origin, None
    origin.counted, origin.as_of = True, max(run.at for run in runs if run.tests)
    draft = draft_of(origin, Counted(counted.series, counted.warnings, scope_assumed=False))
    # Nobody chose these covariates, so that one is constant is no news.
    draft.warnings = [each for each in draft.warnings if each.code != "constant_covariate"]
    version = store_version(session, origin, draft)
    if version is draft:
        cancel_waiting_jobs(session, dataset.id)
        job = submit_job(session, runtime.settings, version, JobSettings(), automatic=True)
    version.warnings = draft.warnings
    return StoredCount(version.total_failures, version.warnings, [], version, version is draft, job)


def _refuse_a_copy(session: Session, run: SuiteRun, report: Report) -> None:
    """A job whose tests did not run may send the last report again, which would count as one more calm run."""
    if not report.digest:
        return
    # A run that was stored without a digest is known by its time and its size.
    alike = SuiteRun.digest.is_(None) & (SuiteRun.at == report.started) & (SuiteRun.tests == report.tests)
    same = (SuiteRun.digest == report.digest) | (alike & (SuiteRun.seconds == report.seconds))
    others = select(SuiteRun.name).where(SuiteRun.dataset_id == run.dataset_id, SuiteRun.name != run.name)
    if earlier := session.scalar(others.where(same).limit(1)):
        raise Conflict(
            f"The reports of run {run.name!r} are those of run {earlier!r}, sent again. Did the tests run? Delete the"
            " old reports before each run."
        )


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
