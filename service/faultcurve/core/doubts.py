"""The one kind of warning that keeps a target from passing."""

from collections.abc import Iterable
from dataclasses import dataclass

from faultcurve.core.results import Notice

OPEN_TARGETS = ("max_open",)
TEST_TARGETS = ("max_failing_tests",)
AHEAD_TARGETS = ("max_failure_rate", "min_mtbf", "max_remaining", "max_failures", "min_reliability")
FORECAST_TARGETS = (*AHEAD_TARGETS, "failure_budget")
EVERY_TARGET = OPEN_TARGETS + FORECAST_TARGETS
"""That rests on the dataset's own failures. Red tests may be another dataset's, and have doubts of their own."""

ABOUT_LATER_DATA = ("stale", "partial_data", "sync_failed", "sync_overdue", "data_overdue")
"""The codes of the doubts that a period which the data covers to its end is safe from."""


@dataclass(frozen=True)
class Doubt(Notice):
    """A warning that keeps some targets from passing. Its message says what settles it."""

    targets: tuple[str, ...]
    """The targets that cannot pass while it stands."""


def doubts_among(warnings: Iterable[Notice]) -> list[Doubt]:
    return [each for each in warnings if isinstance(each, Doubt)]
