"""The one kind of warning that keeps a target from passing."""

from collections.abc import Iterable
from dataclasses import dataclass

from faultcurve.core.results import Notice

OPEN_TARGETS = ("max_open",)
FORECAST_TARGETS = ("max_failure_rate", "min_mtbf", "max_remaining", "max_failures", "min_reliability")
EVERY_TARGET = OPEN_TARGETS + FORECAST_TARGETS


@dataclass(frozen=True)
class Doubt(Notice):
    """A warning that keeps some targets from passing. Its message says what settles it."""

    targets: tuple[str, ...]
    """The targets that cannot pass while it stands."""


def doubts_among(warnings: Iterable[Notice]) -> list[Doubt]:
    return [each for each in warnings if isinstance(each, Doubt)]
