"""A ship date as a person, a tag or a tracker gave it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

Giver = Literal["tracker", "tags", "hand"]
"""Each outranks those before it."""
SOME_DAY = date(2999, 12, 31)
"""The plan of a release that is known not to be out, and has no day."""


@dataclass(frozen=True)
class GivenDate:
    version: str
    date: date
    planned: bool = False
    is_tag: bool = False
    """A tag may be spelt otherwise than the version in the tracker."""


GivenDates = Mapping[Giver, Sequence[GivenDate]]
