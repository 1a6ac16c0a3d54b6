"""Turning stored test runs into a dataset. The caller holds the project's lock."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput
from faultcurve.intake.counted import Counted
from faultcurve.intake.runs.breaks import RunCounting, changes, tally
from faultcurve.intake.runs.newest import newest_run
from faultcurve.services.answers.gate_changes import judge_again
from faultcurve.services.counting.counts import StoredCount
from faultcurve.services.counting.versions import draft_of, store_version
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import cancel_waiting_jobs, submit_job
from faultcurve.services.gate.runs import runs_in_order
from faultcurve.services.gate.waivers import end_overtaken_waivers_of_tests
from faultcurve.services.runtime import Runtime
from faultcurve.store.tables import Dataset, SuiteRun


def recount_runs(session: Session, runtime: Runtime, dataset: Dataset, touched: Collection[datetime]) -> StoredCount:
    """If the series has changed, store it and start a job."""
    runs = runs_in_order(session, dataset.origin)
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
    version.warnings, origin.warnings = draft.warnings, counted.warnings
    origin.newest_run = newest = newest_run(runs, counted.flaky)
    end_overtaken_waivers_of_tests(session, origin, newest)
    judge_again(session, origin)
    return StoredCount(version.total_failures, version.warnings, [], version, version is draft, job)


def _follow_tests(session: Session, runs: list[SuiteRun], since: datetime) -> None:
    """A test stays red until it passes."""
    red: set[str] = set()
    for run in runs:
        if run.at >= since:
            failed = set(run.failed)
            run.broken, run.mended = changes(red, failed, run.passed if red - failed else b"")
            session.expire(run, ["passed"])
        red = red.difference(run.mended).union(run.failed)
