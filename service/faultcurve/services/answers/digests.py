"""The weekly digest: where each release stands, and what is new. The caller holds the project's lock."""

from datetime import datetime
from typing import Any

from sqlalchemy.orm import Session

from faultcurve.core.decision.news import News
from faultcurve.services.answers.overview import OverviewItem, in_order_of_interest, overview
from faultcurve.services.answers.past_verdicts import news_of
from faultcurve.services.gate.evidence import load_dataset_forecast
from faultcurve.services.plumbing.events import deliver
from faultcurve.services.plumbing.schedules import next_time
from faultcurve.store.datasets import find_version
from faultcurve.store.tables import Delivery, Project, Webhook

MOST_DATASETS = 15
SHOWN = ("dataset", "title", "value", "release", "far_from_shipping", "gate", "gate_in_words", "open_counts", "stale")
FORECAST = ("total_failures", "as_of", "further_failures", "horizon", "time_unit", "after_shipping", "in_words")


def next_digest(webhook: Webhook) -> datetime | None:
    wanted = "project.digest" in webhook.events and not webhook.disabled_at
    return next_time(webhook.digest_schedule) if wanted else None


def send_digest(session: Session, webhook: Webhook, since: datetime | None = None) -> Delivery:
    project = session.get_one(Project, webhook.project_id)
    items = in_order_of_interest(overview(session, project.id))
    datasets = [
        {name: getattr(each, name) for name in (*SHOWN, *FORECAST)} | {"news": _news(session, project, each, since)}
        for each in items[:MOST_DATASETS]
    ]
    data: dict[str, Any] = {"project": project.name, "title": project.title or project.name, "datasets": datasets}
    return deliver(session, webhook, "project.digest", data | {"left_out": len(items) - len(datasets)})


def _news(session: Session, project: Project, item: OverviewItem, since: datetime | None) -> News | None:
    if item.gate is None:
        return None
    return news_of(session, load_dataset_forecast(session, find_version(session, project, item.dataset)), since)
