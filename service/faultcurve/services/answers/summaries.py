"""Each dataset's line in the overview. It is worked out when something changes, so that reading it is cheap."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from typing import NamedTuple

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core import Forecast, Series, assess_trend, judge
from faultcurve.core.data.calendar import weeks_in
from faultcurve.core.decision.answers import Findings, OpenDefects
from faultcurve.core.decision.snapshots import Snapshot, snapshot_of
from faultcurve.core.forecast.summaries import figure
from faultcurve.services.answers.forecast_watch import watch_forecast
from faultcurve.services.defects.backlogs import open_counts_of_all
from faultcurve.services.gate.evidence import stored_evidence
from faultcurve.services.gate.targets import targets_of
from faultcurve.store.results import HAS_FORECAST, job_series, load_forecast, newest_job
from faultcurve.store.tables import Dataset, Summary, Version

SPARKLINE_POINTS = 26


class Judged(NamedTuple):
    findings: Findings | None = None
    open_defects: OpenDefects | None = None
    expires_at: datetime | None = None
    snapshot: Snapshot | None = None


def summarise_data(session: Session, *versions: Version) -> None:
    for version, summary in zip(versions, _summaries(session, [each.dataset for each in versions]), strict=True):
        _summarise_series(summary, version.series)


def _summarise_series(summary: Summary, series: Series) -> None:
    edges = np.linspace(0, series.end, SPARKLINE_POINTS + 1)
    if series.kind == "counts" and len(series) <= SPARKLINE_POINTS:
        edges = np.append(0.0, series.time)
    # Hours of a new week with one failure in them are no spike.
    widths = np.maximum(np.diff(edges), np.median(np.diff(edges)) * (np.arange(len(edges) - 1) == len(edges) - 2))
    rates = np.diff(series.interpolated_count(edges)) / widths
    summary.trend, summary.sparkline = assess_trend(series).verdict, [float(f"{rate:.3g}") for rate in rates]


def summarise_forecast(session: Session, dataset: Dataset, *, gate_only: bool = False) -> None:
    """From the dataset's newest forecast, under the targets that hold for it."""
    [summary], job = _summaries(session, [dataset]), newest_job(session, dataset, HAS_FORECAST)
    if job is None:
        summary.job_id = summary.forecast = summary.findings = summary.findings_expire_at = summary.open_defects = None
        return
    forecast = load_forecast(session, job, job_series(job)).forecast()
    summary.findings, summary.open_defects, summary.findings_expire_at, summary.snapshot = _judged(
        session, dataset, forecast
    )
    if gate_only and summary.job_id == job.id:
        return
    further, rate = forecast.failures_within(forecast.usual_horizon), forecast.failure_rate()
    in_words = {"further_failures": figure(further, whole=True), "failure_rate": figure(rate)}
    if after := forecast.after_shipping():
        in_words["after_shipping"] = figure(after.failures, whole=True)
    if summary.job_id != job.id:
        watch_forecast(session, summary, job, forecast)
    summary.job_id = job.id
    summary.forecast = {
        "job": str(job.uuid),
        "version": job.version.version,
        "end": forecast.end,
        "horizon": forecast.usual_horizon,
        "further_failures": asdict(further),
        "failure_rate": asdict(rate),
        "after_shipping": after and asdict(after),
        "in_words": in_words,
        "against_the_rate": forecast.against_the_rate(further, forecast.usual_horizon),
        "risk": (rate.upper or 0) / (weeks_in(forecast.series.time_unit) or forecast.period),
    }


def summarise_backlogs(session: Session, datasets: Sequence[Dataset]) -> None:
    """They are a whole and its parts, or some of those."""
    counts = open_counts_of_all(session, [each.origin for each in datasets]) if datasets else {}
    for dataset, summary in zip(datasets, _summaries(session, datasets), strict=True):
        summary.open_counts = asdict(own) if (own := counts[dataset.origin]) else None
        if summary.forecast and (summary.findings or targets_of(dataset)):
            summarise_forecast(session, dataset, gate_only=True)


def follow_targets(session: Session, dataset: Dataset) -> None:
    """A split or a ship date may change which targets hold for it, though its series stays the same."""
    [summary] = _summaries(session, [dataset])
    if summary.forecast and bool(summary.findings) != bool(targets_of(dataset)):
        summarise_forecast(session, dataset, gate_only=True)


def judged_now(session: Session, dataset: Dataset) -> Judged:
    """For a reader that finds the stored findings expired before a worker does."""
    if (job := newest_job(session, dataset, HAS_FORECAST)) is None:
        return Judged()
    return _judged(session, dataset, load_forecast(session, job, job_series(job)).forecast())


def _judged(session: Session, dataset: Dataset, forecast: Forecast) -> Judged:
    if (stored := targets_of(dataset)) is None:
        return Judged()
    evidence, targets = stored_evidence(session, dataset, forecast), stored.as_targets()
    gate = judge(evidence, targets, advise=False)
    return Judged(
        Findings(gate.checks, list(gate.doubts), gate.remarks),
        None if targets.max_open is None else gate.open_defects,
        evidence.holds_until,
        snapshot_of(evidence, targets, gate),
    )


def _summaries(session: Session, datasets: Sequence[Dataset]) -> list[Summary]:
    """In one query."""
    ids = [each.id for each in datasets]
    found = {each.dataset_id: each for each in session.scalars(select(Summary).where(Summary.dataset_id.in_(ids)))}
    summaries = [found.get(each) or Summary(dataset_id=each) for each in ids]
    session.add_all(summaries)
    return summaries
