"""Gathering a dataset's evidence from the database: a stored forecast, and all that bears on its answers today."""

from dataclasses import dataclass, replace
from datetime import timedelta

from sqlalchemy.orm import Session

from faultcurve.core import DefectEvidence, Evidence, Forecast
from faultcurve.core.decision.evidence import ReleaseEvidence
from faultcurve.errors import Conflict
from faultcurve.intake.defects.unclosed import coverage_of
from faultcurve.services.defects.backlogs import backlog_of
from faultcurve.services.defects.reading import counting_of
from faultcurve.services.defects.unclosed import unclosed_of
from faultcurve.services.gate.freshness import DAYS_ALLOWED, Freshness, days_allowed, job_doubts
from faultcurve.services.gate.runs import run_evidence
from faultcurve.services.gate.targets import StoredTargets, targets_of
from faultcurve.services.gate.waivers import waivers_of
from faultcurve.store.releases import ship_days_of
from faultcurve.store.results import HAS_FORECAST, job_series, load_analysis, load_forecast, newest_job
from faultcurve.store.tables import Dataset, Job, Origin, Version
from faultcurve.store.track_records import latest_track_record


@dataclass(frozen=True)
class LoadedForecast:
    forecast: Forecast
    """As it was asked for, which may be a single model's."""
    evidence: Evidence
    """With the forecast itself, whatever was asked for."""
    stored_targets: StoredTargets | None
    job: Job
    freshness: Freshness


def stored_evidence(
    session: Session, dataset: Dataset, forecast: Forecast, tests_from: str | None = None, *, advise: bool = False
) -> Evidence:
    """All but the doubts that the clock and newer data bring. `tests_from` is a question's own.

    With `advise`, it also has what only the way to pass needs.
    """
    origin, targets = dataset.origin, targets_of(dataset)
    names = {None, tests_from, targets.tests_from if targets else None}
    return Evidence(
        forecast=forecast,
        defects=defect_evidence(session, origin, shifts=advise),
        warnings=origin.owner.warnings,
        unit_assumed=origin.unit_assumed,
        release=_release_evidence(origin),
        runs={name: runs for name in names if (runs := run_evidence(session, origin, name))},
    )


def _release_evidence(origin: Origin) -> ReleaseEvidence | None:
    whole, name = origin.owner, origin.release.name if origin.release and origin.release.ship_date else None
    if not (name and whole.as_of and (found := ReleaseEvidence.of(name, whole.history, whole.as_of))):
        return None
    outdated_at = whole.as_of + timedelta(DAYS_ALLOWED["week"]) if days_allowed(whole) is None else None
    return replace(found, complete_to=whole.complete_to.date() if whole.complete_to else None, outdated_at=outdated_at)


def defect_evidence(session: Session, origin: Origin, *, shifts: bool = False) -> DefectEvidence | None:
    if (backlog := backlog_of(session, origin, shifts=shifts)) is None:
        return None
    whole, unclosed = origin.owner, unclosed_of(session, origin.owner)
    release = whole.release if origin.split_by == "component" else origin.release
    dates = ship_days_of(whole)
    coverage = coverage_of(counting_of(whole), origin.value, unclosed, release, dates, whole.as_of or backlog.as_of)
    waivers = [row.as_waiver() for row in waivers_of(session, origin) if row.defect]
    return DefectEvidence(backlog=backlog, unclosed=unclosed, coverage=coverage, waivers=waivers)


def load_dataset_forecast(
    session: Session, newest: Version, model: str | None = None, tests_from: str | None = None
) -> LoadedForecast:
    if (job := newest_job(session, newest.dataset, HAS_FORECAST)) is None:
        raise Conflict(f"Dataset {newest.name!r} has no forecast yet. Start a job on it, and wait for that to end.")
    return load_job_forecast(session, job, model, tests_from, data_end=newest.end)


def load_job_forecast(
    session: Session, job: Job, model: str | None = None, tests_from: str | None = None, *, data_end: float = 0.0
) -> LoadedForecast:
    """`data_end` is how far the job should have read, if it is to speak for a whole dataset."""
    analysis = load_analysis(session, job) if model else load_forecast(session, job, job_series(job))
    if analysis.ensemble is None:
        raise Conflict("This job was run without a forecast. Run one with forecast set to true.")
    version, dataset, freshness = job.version, job.version.dataset, Freshness(session, job.version)
    forecast = analysis.forecast()
    doubts = job_doubts(
        version.version, forecast.end, dataset.newest_version, data_end, version.start, version.time_unit
    )
    today = (*doubts, *freshness.warnings)
    forecast = replace(forecast, caveats=today, track_record=latest_track_record(session, version))
    evidence = stored_evidence(session, dataset, forecast, tests_from, advise=True)
    evidence = replace(evidence, warnings=[*today, *evidence.warnings])
    if model:
        single = analysis.forecast(model)
        forecast = replace(single, caveats=(*today, *single.caveats))
    return LoadedForecast(forecast, evidence, targets_of(dataset), job, freshness)
