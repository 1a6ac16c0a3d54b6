"""The few types that every part of the core shares."""

import copyreg
import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
T = TypeVar("T")


class InvalidInput(ValueError):
    """Data or settings that cannot be used. The message names the cause, the place and the fix."""

    def __reduce__(self) -> tuple[Any, ...]:
        # It crosses process boundaries, and its subclasses' constructors do not take the finished message.
        return copyreg.__newobj__, (type(self), *self.args), vars(self)  # type: ignore[attr-defined]


class Result:
    """The base of results. The service replies with them as they are, and their docstrings become its schema."""

    __pydantic_config__: ClassVar[Any] = {
        "use_attribute_docstrings": True,
        "json_schema_serialization_defaults_required": True,
    }


@dataclass(frozen=True)
class Notice(Result):
    """A warning that travels with the result it qualifies."""

    code: str
    """A stable name, for programs."""
    message: str
    """What it means and what to do, for people."""


def look_up(registry: Mapping[str, T], name: str, what: str) -> T:
    """Return a registry's entry, or explain which names exist."""
    if name in registry:
        return registry[name]
    close = difflib.get_close_matches(name[:100], registry, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InvalidInput(f"Unknown {what} {name[:100]!r}.{hint} Choose from: {', '.join(registry)}.")


def finite(value: float) -> float | None:
    """Results report a number that is not finite as None."""
    return float(value) if math.isfinite(value) else None
