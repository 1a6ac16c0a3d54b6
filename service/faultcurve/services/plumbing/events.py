"""Telling waiting clients and webhooks. A delivery is stored in the same transaction as its event."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal
from uuid import UUID

from sqlalchemy import ARRAY, Text, func, literal, select
from sqlalchemy.orm import Session

from faultcurve.services.plumbing.queue import DELIVERIES, enqueue
from faultcurve.store.results import load_rankings, newest_job
from faultcurve.store.tables import Delivery, Job, Webhook, now
from faultcurve.store.titles import title_of

ENDED_CHANNEL = "faultcurve_job_ended"

Event = Literal[
    "job.ended", "ranking.leader_changed", "gate.changed", "forecast.missed", "project.digest", "budget.probably_lost"
]


def wake_waiters(session: Session, *uuids: UUID) -> None:
    ended = func.unnest(literal(list(map(str, uuids)), ARRAY(Text))).column_valued()
    session.execute(select(func.pg_notify(ENDED_CHANNEL, ended)))


def announce(
    session: Session,
    project_id: int,
    event: Event,
    describe: Callable[[], dict[str, Any] | None],
    *,
    for_people: bool = True,
) -> None:
    """`describe` is called only if a webhook listens, and gives None if there is nothing to tell.

    What is not `for_people` goes to programs alone, and to no chat.
    """
    webhooks = [each for each in _listeners(session, project_id, event) if for_people or each.format == "standard"]
    for webhook in webhooks if webhooks and (data := describe()) else ():
        deliver(session, webhook, event, data or {})


def _listeners(session: Session, project_id: int, event: Event) -> list[Webhook]:
    enabled = session.scalars(select(Webhook).where(Webhook.project_id == project_id, Webhook.disabled_at.is_(None)))
    return [each for each in enabled if _listens(each, event)]


def _listens(webhook: Webhook, event: Event) -> bool:
    """A chat that hears of verdicts hears of lost budgets too. A program gets only what it has asked for."""
    implied = event == "budget.probably_lost" and webhook.format != "standard" and "gate.changed" in webhook.events
    return event in webhook.events or implied


def deliver(session: Session, webhook: Webhook, event: Event, data: dict[str, Any]) -> Delivery:
    payload = {"type": event, "timestamp": now(), "data": data}
    enqueue(session, row := Delivery(project_id=webhook.project_id, webhook=webhook, lane=DELIVERIES, payload=payload))
    return row


def about_job(session: Session, job: Job, **details: Any) -> dict[str, Any]:
    dataset = job.version.dataset
    names = {"project": dataset.project.name, "dataset": dataset.name, "dataset_version": job.version.version}
    return {**names, "title": title_of(session, dataset.origin), "job": job.uuid, **details}


def announce_ends(session: Session, jobs: Sequence[Job]) -> None:
    """They are of one project."""
    project_id = jobs[0].project_id
    wake_waiters(session, *(job.uuid for job in jobs))
    webhooks = _listeners(session, project_id, "job.ended")
    for job in jobs:
        for webhook in webhooks:
            deliver(session, webhook, "job.ended", about_job(session, job, status=job.status, error=job.error))
        if job.status == "succeeded" and not job.fits_put_off:
            announce(session, project_id, "ranking.leader_changed", partial(_new_leaders, session, job))


def _new_leaders(session: Session, job: Job) -> dict[str, Any] | None:
    return about_job(session, job, changes=changes) if (changes := _leader_changes(session, job)) else None


def _leader_changes(session: Session, job: Job) -> list[dict[str, str | None]]:
    """By method, against the job that the project's rankings came from until now."""
    previous = newest_job(session, job.version.dataset, Job.id != job.id, ~Job.fits_put_off)
    if previous and (previous.version_id, previous.id) > (job.version_id, job.id):
        return []
    ids = [previous.id if previous else 0, job.id]
    rankings = load_rankings(session, ids)
    before, after = (
        {ranking.method: ranking.entries[0].model if ranking.entries else None for ranking in rankings.get(each, [])}
        for each in ids
    )
    return [
        {"method": method, "previous": before.get(method), "model": model}
        for method, model in after.items()
        if model != before.get(method)
    ]
