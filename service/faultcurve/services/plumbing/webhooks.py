"""The signature of a webhook, as Standard Webhooks lays it down, and the record of a try."""

import base64
import hmac
import time
from dataclasses import dataclass
from datetime import datetime

from pydantic import SecretStr

from faultcurve.core.results import Result


@dataclass(frozen=True)
class Try(Result):
    at: datetime
    status_code: int | None
    error: str | None
    """Null if the receiver accepted it."""


def signing_key(secret: SecretStr) -> bytes:
    return base64.b64decode(secret.get_secret_value().removeprefix("whsec_"), validate=True)


def signed_headers(secret: SecretStr, message_id: str, body: str) -> dict[str, str]:
    timestamp = str(int(time.time()))
    digest = hmac.digest(signing_key(secret), f"{message_id}.{timestamp}.{body}".encode(), "sha256")
    return {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": f"v1,{base64.b64encode(digest).decode()}",
    }
