"""What a release must meet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from faultcurve.core.data.calendar import conversion
from faultcurve.core.data.lengths import Length, has_unit
from faultcurve.core.doubts import AHEAD_TARGETS
from faultcurve.core.errors import InvalidInput

# The code of the doubt that a target cannot apply to the data.
UNUSABLE = "target_unusable"
# The power of time in each target's unit.
TIME_POWERS = {"max_failure_rate": -1, "min_mtbf": 1, "period": 1, "mission_time": 1}
BUDGET_PERIOD = "4w"


@dataclass(frozen=True, kw_only=True)
class Targets:
    """At least one target. `max_failures` is over the next `period`, and `min_reliability` over `mission_time`.

    Those two may have a unit, as in `4w`. Every other time is in `time_unit`, or else in the data's own. `max_open`
    is about the defects that are open now, of any `open_severity` or of all. With `open_inherited` it also
    counts those that were found in earlier releases and are not planned for a later one.

    `failure_budget` is for the first `budget_period` from the ship day, four weeks unless it is given.
    `max_failing_tests` is about the newest run of the dataset `tests_from`, or else of the one that is judged.
    """

    max_failure_rate: float | None = None
    min_mtbf: float | None = None
    max_remaining: int | None = None
    max_failures: int | None = None
    period: Length | None = None
    min_reliability: float | None = None
    mission_time: Length | None = None
    confidence: float = 0.9
    max_open: int | None = None
    open_severity: str | Sequence[str] = ()
    open_inherited: bool = False
    time_unit: str | None = None
    failure_budget: int | None = None
    budget_period: Length | None = None
    max_failing_tests: int | None = None
    tests_from: str | None = None

    def __post_init__(self) -> None:
        if not 0.5 < self.confidence <= 0.99:
            raise InvalidInput(f"confidence is {self.confidence:g}. Give a probability above 0.5 and at most 0.99.")
        if (self.min_reliability is None) != (self.mission_time is None):
            raise InvalidInput("min_reliability and mission_time go together. Give both or neither.")
        if self.period is not None and self.max_failures is None:
            raise InvalidInput("period is the time that max_failures applies to. Give max_failures too.")
        if self.open_severity and self.max_open is None:
            raise InvalidInput("open_severity says which defects max_open counts. Give max_open too.")
        if self.open_inherited and self.max_open is None:
            raise InvalidInput("open_inherited says which defects max_open counts. Give max_open too.")
        if self.budget_period is not None and self.failure_budget is None:
            raise InvalidInput("budget_period is the time that failure_budget applies to. Give failure_budget too.")
        if self.tests_from is not None and self.max_failing_tests is None:
            raise InvalidInput("tests_from says whose runs max_failing_tests judges. Give max_failing_tests too.")
        for name in ("max_remaining", "max_failures", "max_open", "failure_budget", "max_failing_tests"):
            if not 0 <= (getattr(self, name) or 0) <= 1e12:
                raise InvalidInput(f"{name} is a count: from 0 to 10¹².")

    @property
    def empty(self) -> bool:
        return self.max_open is None and self.max_failing_tests is None and not self.need_a_forecast

    @property
    def need_a_forecast(self) -> bool:
        return bool(self.looking_ahead) or self.failure_budget is not None

    @property
    def looking_ahead(self) -> dict[str, float]:
        """Those that are only about failures still to come."""
        return {name: value for name in AHEAD_TARGETS if (value := getattr(self, name)) is not None}

    @property
    def in_the_datas_unit(self) -> bool:
        """Whether any target would mean something else if the data had another unit of time."""
        if self.time_unit:
            return False
        lengths = [(self.max_failures, self.period), (self.min_reliability, self.mission_time)]
        lengths.append((self.failure_budget, self.budget_period or BUDGET_PERIOD))
        bare = any(target is not None and not has_unit(length) for target, length in lengths)
        return bare or self.max_failure_rate is not None or self.min_mtbf is not None

    def in_unit(self, time_unit: str | None) -> "Targets":
        """With its times in the data's unit."""
        if not (self.time_unit and self.need_a_forecast):
            return self
        if (factor := conversion(self.time_unit, time_unit)) is None:
            raise InvalidInput(
                f"The targets are per {self.time_unit}, and this dataset's time is in another kind of unit."
                " Store targets on the dataset itself."
            )
        times = {name: getattr(self, name) for name in TIME_POWERS}
        if self.max_failures is not None and self.period is None:
            times["period"] = 1.0
        numbers = {name: time for name, time in times.items() if time is not None and not has_unit(time)}
        converted: dict[str, Any] = {name: float(time) * factor ** TIME_POWERS[name] for name, time in numbers.items()}
        return replace(self, time_unit=time_unit, **converted)

    def require_one(self) -> None:
        if self.empty:
            raise InvalidInput(
                "Give at least one target: max_open, failure_budget, max_failing_tests, max_failures,"
                " max_failure_rate, min_mtbf, max_remaining or min_reliability."
            )
