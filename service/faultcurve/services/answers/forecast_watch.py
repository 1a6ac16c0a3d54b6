"""Telling webhooks when a dataset's failures leave the interval that was forecast for them."""

from sqlalchemy.orm import Session

from faultcurve.core import Forecast
from faultcurve.core.forecast.watch import Watch
from faultcurve.services.plumbing.events import about_job, announce
from faultcurve.store.tables import Job, Summary


def watch_forecast(session: Session, summary: Summary, job: Job, forecast: Forecast) -> None:
    """For each new forecast. An older one is kept until its weeks are over, or it is missed."""
    if job.settings["range"]:
        return
    series, watch = forecast.series, summary.watch
    if watch and watch.holds_for(series):
        if miss := watch.miss(series):
            announce(session, job.project_id, "forecast.missed", lambda: about_job(session, job, **vars(miss)))
        elif not watch.is_over(series):
            return
    summary.watch = Watch.of(forecast)
