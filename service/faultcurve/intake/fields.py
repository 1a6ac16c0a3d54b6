"""Field types that every kind of input shares."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, SecretStr, StringConstraints

from faultcurve.core.data.calendar import in_utc

ERRORS_LISTED, DAY = 5, timedelta(days=1)
MESSAGES = {
    "extra_forbidden": "Unknown field; remove it or check its spelling",
    "string_pattern_mismatch": "A name holds only letters, digits, '.', '_' and '-'",
}


def _printable(text: str) -> str:
    if not text.isprintable():
        raise ValueError("must not hold control characters")
    return text


def _sendable(secret: SecretStr) -> SecretStr:
    text = secret.get_secret_value()
    if not (text.isascii() and text.isprintable() and text == text.strip()):
        raise ValueError("must be printable ASCII, with no space or line break at either end")
    return secret


def _plausible(moment: datetime) -> datetime:
    if not (1900 <= moment.year <= 2999 and 1900 <= in_utc(moment).year <= 2999):
        raise ValueError("must be a date from 1900 to 2999")
    return in_utc(moment)


def in_the_future(moment: datetime) -> bool:
    """By more than a wrong time zone could explain."""
    return moment > datetime.now(UTC) + DAY


def _past(moment: datetime) -> datetime:
    if in_the_future(moment):
        raise ValueError("is in the future, which would count as time without failures")
    return moment


Text = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_printable)]
Reason = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500), AfterValidator(_printable)
]
Name = Annotated[
    str,
    Field(
        max_length=100, pattern=r"^\.*[A-Za-z0-9_-][A-Za-z0-9._-]*$", description="Letters, digits, `.`, `_` and `-`."
    ),
]
Secret = Annotated[SecretStr, Field(min_length=1, max_length=4000), AfterValidator(_sendable)]
Moment = Annotated[datetime, AfterValidator(_plausible)]
PastMoment = Annotated[Moment, AfterValidator(_past)]


class Input(BaseModel):
    """Unknown fields are refused, so that a misspelt option never passes for its default."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, frozen=True)


def example(value: dict[str, Any]) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [value]})


def explain(errors: Iterable[Mapping[str, Any]]) -> str:
    """Pydantic's errors as one line that names each place. Values are left out, as one may be a secret."""
    lines = []
    for error in errors:
        parts = (f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in error["loc"])
        place = "".join(parts).lstrip(".").removeprefix("body.") or "body"
        message = MESSAGES.get(error["type"], error["msg"])
        # A check of a whole model names its own place.
        place = "" if place == "body" and error["type"] == "value_error" else f"{place}: "
        lines.append(f"{place}{message.removeprefix('Value error, ').rstrip('.')}.")
    more = f" And {len(lines) - ERRORS_LISTED} more." if len(lines) > ERRORS_LISTED else ""
    return " ".join(lines[:ERRORS_LISTED]) + more
