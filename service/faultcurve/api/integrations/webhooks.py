"""Webhooks and their delivery log."""

from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any, Literal, Self
from uuid import UUID

from fastapi import Path, Response
from pydantic import AfterValidator, Field, SecretStr, model_validator
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from faultcurve.api.fitting.jobs import Status
from faultcurve.api.http.auth import ADMIN
from faultcurve.api.http.paging import Page, Paged
from faultcurve.api.http.parameters import CurrentRuntime, Db, ProjectName, Since
from faultcurve.api.http.replies import Reply
from faultcurve.api.http.routing import project_router
from faultcurve.api.integrations.schedules import Schedule
from faultcurve.errors import NotFound
from faultcurve.intake.fields import Input, Name, Secret
from faultcurve.intake.outbound import HttpUrl
from faultcurve.intake.trackers.connection import origin
from faultcurve.services.answers.digests import next_digest, send_digest
from faultcurve.services.plumbing.events import Event
from faultcurve.services.plumbing.webhooks import Try, signing_key
from faultcurve.store import tables
from faultcurve.store.datasets import find_project, lock_project
from faultcurve.store.tables.webhooks import MONDAY_MORNING

router = project_router("/webhooks", "webhooks", dependencies=ADMIN)

Format = Literal["standard", "slack", "teams", "mattermost"]
FOR_PEOPLE = ["gate.changed", "forecast.missed", "project.digest"]
WebhookName = Annotated[Name, Path(description="The webhook's name.")]


def _signing_secret(secret: SecretStr) -> SecretStr:
    with suppress(ValueError):
        if 24 <= len(signing_key(secret)) <= 64:
            return secret
    raise ValueError("must be whsec_ and 24 to 64 random bytes in base64, as from `openssl rand -base64 32`")


class WebhookBody(Input):
    url: HttpUrl = Field(examples=["https://dashboard.example.com/hooks/faultcurve"])
    """A chat's is a secret: it is stored encrypted, and replies show only its origin."""
    format: Format = "standard"
    """Signed JSON for a program, or a message for people in that chat."""
    secret: Annotated[Secret, AfterValidator(_signing_secret)] | None = None
    """For `standard`: `whsec_` and 24 to 64 random bytes in base64. You choose it, so that no reply ever holds it."""
    events: list[Event] = Field(["job.ended", "ranking.leader_changed"], min_length=1, max_length=10)
    """A chat's default is `gate.changed`, which brings it lost budgets too, `forecast.missed` and the digest."""
    digest_schedule: Schedule = MONDAY_MORNING
    """When `project.digest` is sent: cron, in UTC."""

    @model_validator(mode="after")
    def _signed_unless_a_chat(self) -> Self:
        if self.format == "standard" and not self.secret:
            raise ValueError("secret is needed, unless format names a chat")
        if self.format != "standard" and self.secret:
            raise ValueError(f"secret cannot apply to {self.format}, which checks no signature; leave it out")
        return self


class Webhook(Reply):
    name: str
    format: Format
    url: str
    events: list[Event]
    digest_schedule: str
    next_digest_at: datetime | None
    created_at: datetime
    disabled_at: datetime | None
    """When the receiver answered 410 Gone. Nothing is sent from then on, until the webhook is PUT again."""


class Delivery(Reply):
    id: UUID
    """The `webhook-id` header, the same in every try."""
    status: Status
    payload: dict[str, Any]
    tries: list[Try]
    error: str | None
    next_attempt_at: datetime | None
    created_at: datetime


@router.get("")
def list_webhooks(db: Db, project: ProjectName, paging: Paged) -> Page[Webhook]:
    """The project's webhooks. Admins only."""
    with db.read() as session:
        query = select(tables.Webhook).filter_by(project_id=find_project(session, project).id)
        return paging.of_query(session, query, tables.Webhook.name, Webhook.of)


@router.put("/{webhook}", responses={201: {"model": Webhook, "description": "Created."}})
def put_webhook(
    runtime: CurrentRuntime, project: ProjectName, webhook: WebhookName, body: WebhookBody, response: Response
) -> Webhook:
    """Have a program or a chat told of changes, such as when the gate decides otherwise. Admins only."""
    with runtime.database.write() as session:
        owner = lock_project(session, project)
        row = session.scalar(select(tables.Webhook).filter_by(project_id=owner.id, name=webhook))
        response.status_code = 200 if row else 201
        row = row or tables.Webhook(project_id=owner.id, name=webhook)
        by_default = not body.secret and "events" not in body.model_fields_set
        row.format, row.events = body.format, FOR_PEOPLE if by_default else list(body.events)
        row.url = body.url if body.secret else origin(body.url)
        row.sealed_secret = runtime.vault.seal(body.secret or SecretStr(body.url))
        row.digest_schedule, row.disabled_at = body.digest_schedule, None
        row.next_digest_at = next_digest(row)
        session.add(row)
    return Webhook.of(row)


@router.get("/{webhook}")
def get_webhook(db: Db, project: ProjectName, webhook: WebhookName) -> Webhook:
    """One webhook, without its secret. Admins only."""
    with db.read() as session:
        return Webhook.of(_find(session, find_project(session, project), webhook))


@router.delete("/{webhook}", status_code=204, response_class=Response)
def delete_webhook(db: Db, project: ProjectName, webhook: WebhookName) -> None:
    """Delete a webhook and its log. Admins only."""
    with db.write() as session:
        session.execute(delete(tables.Webhook).filter_by(id=_find(session, lock_project(session, project), webhook).id))


@router.post("/{webhook}/digest", name="send_digest", status_code=202)
def post_digest(db: Db, project: ProjectName, webhook: WebhookName, since: Since = None) -> Delivery:
    """Send the digest now, which also tries the address. Admins only."""
    with db.write() as session:
        row = send_digest(session, _find(session, lock_project(session, project), webhook), since)
        session.flush()
        session.refresh(row)
        return Delivery.of(row, id=row.uuid)


@router.get("/{webhook}/deliveries")
def list_deliveries(db: Db, project: ProjectName, webhook: WebhookName, paging: Paged) -> Page[Delivery]:
    """The delivery log, newest first. Admins only."""
    with db.read() as session:
        query = select(tables.Delivery).filter_by(webhook_id=_find(session, find_project(session, project), webhook).id)
        return paging.of_query(session, query, tables.Delivery.id, lambda row: Delivery.of(row, id=row.uuid))


def _find(session: Session, project: tables.Project, name: str) -> tables.Webhook:
    if row := session.scalar(select(tables.Webhook).filter_by(project_id=project.id, name=name)):
        return row
    raise NotFound(f"There is no webhook {name!r}. Make it with PUT /v1/projects/{project.name}/webhooks/{name}.")
