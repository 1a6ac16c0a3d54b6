"""Refusals that are not about the data. Each message names the cause and the fix."""

import math
from typing import ClassVar


class Refusal(Exception):
    """A request that cannot be met, with the HTTP status that says so."""

    status: ClassVar[int]


class Unauthorized(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class PreconditionFailed(Refusal):
    status = 412


class TooMany(Refusal):
    status = 429

    def __init__(self, message: str, retry_after: float) -> None:
        super().__init__(message)
        self.retry_after = max(1, math.ceil(retry_after))


class SetupError(Exception):
    """Something that the operator must put right."""
