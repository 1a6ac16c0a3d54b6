"""A release decision for pipelines."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from faultcurve.core.data.lengths import Length, has_unit
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast.answers import Decision, Gate, GateCheck
from faultcurve.core.forecast.arguments import positive, probability
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.forecast.ship_day.words import rests_on_other_projects
from faultcurve.core.forecast.summaries import NO_TOTAL, duration, failures
from faultcurve.core.results import Notice


@dataclass(frozen=True, kw_only=True)
class Targets:
    """At least one target. `max_failures` is over the next `period`, and `min_reliability` over `mission_time`.

    Those two may have a unit, as in `4w`. Every other time is in the data's own.
    """

    max_failure_rate: float | None = None
    min_mtbf: float | None = None
    max_remaining: int | None = None
    max_failures: int | None = None
    period: Length | None = None
    min_reliability: float | None = None
    mission_time: Length | None = None
    confidence: float = 0.9

    def __post_init__(self) -> None:
        if not 0.5 < self.confidence <= 0.99:
            raise InvalidInput(f"confidence is {self.confidence:g}. Give a probability above 0.5 and at most 0.99.")
        if (self.min_reliability is None) != (self.mission_time is None):
            raise InvalidInput("min_reliability and mission_time go together. Give both or neither.")
        if self.period is not None and self.max_failures is None:
            raise InvalidInput("period is the time that max_failures applies to. Give max_failures too.")
        if not all(0 <= count <= 1e12 for count in (self.max_remaining or 0, self.max_failures or 0)):
            raise InvalidInput("max_remaining and max_failures are numbers of failures: from 0 to 10¹².")

    @property
    def empty(self) -> bool:
        return all(value is None for name, value in vars(self).items() if name != "confidence")

    @property
    def in_the_datas_unit(self) -> bool:
        """Whether any target would mean something else if the data had another unit of time."""
        lengths = [(self.max_failures, self.period), (self.min_reliability, self.mission_time)]
        bare = any(target is not None and not has_unit(length) for target, length in lengths)
        return bare or self.max_failure_rate is not None or self.min_mtbf is not None

    def require_one(self) -> None:
        if self.empty:
            raise InvalidInput(
                "Give at least one target: max_failure_rate, min_mtbf, max_remaining, max_failures or min_reliability."
            )


def gate(forecast: Forecast, targets: Targets, doubts: Sequence[str] = (), *, unit_assumed: bool = False) -> Gate:
    """`doubts` are outside reasons not to decide, such as newer data. `unit_assumed`: nobody chose the data's unit."""
    targets.require_one()
    checks = [_check(forecast, *chance, targets.confidence) for chance in _chances(forecast, targets)]
    checks = [replace(check, meaning=_meaning(forecast, targets, check)) for check in checks]
    decisions = {check.decision for check in checks}
    decision: Decision = "fail" if "fail" in decisions else "undecided" if "undecided" in decisions else "pass"
    reasons = [check.reason for check in checks if check.decision == decision]
    doubts = [*doubts, *(each.message for each in forecast.doubts)]
    if decision == "pass" and forecast.thickening:
        doubts = [*doubts, "Failures are thickening, so targets that are met now may not stay met."]
    if decision == "pass" and forecast.shipping and rests_on_other_projects(forecast.shipping, forecast.series.total):
        doubts = [*doubts, "This release has no report and no earlier release to go by, so nothing speaks for it."]
    if doubts:
        decision, reasons = "undecided", [*doubts, *reasons]
    lengths = [forecast.duration("period", each) for each in (targets.period, targets.mission_time) if each]
    warnings = forecast.warnings(max(lengths, default=0))
    if unit_assumed and targets.in_the_datas_unit:
        warnings.insert(0, _unit_warning(forecast, checks))
    return Gate(
        decision=decision,
        confidence=targets.confidence,
        model=forecast.model,
        scope=forecast.series.scope,
        as_of=forecast.as_of,
        basis=forecast.basis,
        reasons=reasons,
        checks=checks,
        trend=forecast.trend,
        warnings=warnings,
    )


def _unit_warning(forecast: Forecast, checks: list[GateCheck]) -> Notice:
    asked = " and ".join(check.meaning for check in checks)
    return Notice(
        "unit_assumed",
        f"The defects were counted per {forecast.series.time_unit}, which nobody asked for, so the target is"
        f" {asked}. Give the period a unit, as in 4w, or say what to count per.",
    )


def _chances(forecast: Forecast, targets: Targets) -> Iterator[tuple[str, float, float | None]]:
    """Each target that is set, with the probability that it is met.

    Before the ship day the question is about the time from that day on, since the calm until then is no comfort.
    """
    outlook, wait = forecast.outlook, forecast.until_shipping or 0.0
    rates = outlook.rates(np.array([wait]))
    if (rate := targets.max_failure_rate) is not None:
        yield "max_failure_rate", rate, float((rates <= positive("max_failure_rate", rate)).mean())
    if (mtbf := targets.min_mtbf) is not None:
        yield "min_mtbf", mtbf, float((rates <= 1 / positive("min_mtbf", mtbf)).mean())
    if (count := targets.max_remaining) is not None:
        chance = float(outlook.chance_of_at_most(count, outlook.remaining()))
        yield "max_remaining", count, chance if forecast.bounds_the_total else None
    if (count := targets.max_failures) is not None:
        expected = forecast.expected_from(wait, forecast.duration("period", targets.period))
        yield "max_failures", count, float(outlook.chance_of_at_most(count, expected))
    if (reliability := targets.min_reliability) is not None:
        expected = forecast.expected_from(wait, forecast.duration("mission_time", targets.mission_time))
        allowed = -math.log(probability("min_reliability", reliability))
        yield "min_reliability", reliability, float((expected <= allowed).mean())


def _meaning(forecast: Forecast, targets: Targets, check: GateCheck) -> str:
    def time(length: Length | None) -> str:
        return duration(forecast.series, forecast.duration("period", length))

    stretch = "the next" if forecast.until_shipping is None else "the first"
    meaning = {
        "max_failure_rate": f"at most {check.value:g} failures per {duration(forecast.series, 1).removeprefix('1 ')}",
        "min_mtbf": f"at least {duration(forecast.series, check.value)} between failures",
        "max_remaining": f"at most {failures(check.value)} still to come",
        "max_failures": f"at most {failures(check.value)} in {stretch} {time(targets.period)}",
        "min_reliability": f"a chance of {check.value:g} of no failure in {time(targets.mission_time)}",
    }[check.target]
    if check.target == "max_remaining" or not forecast.shipping or forecast.until_shipping is None:
        return meaning
    shipping = forecast.shipping
    return f"{meaning} if it ships now" if shipping.doubted else f"{meaning} after it ships on {shipping.date}"


def _check(forecast: Forecast, target: str, value: float, chance: float | None, confidence: float) -> GateCheck:
    if chance is None:
        cause = NO_TOTAL if forecast.series.scope == "product" else "The data does not bound the failures that remain."
        return GateCheck(target, value, None, "undecided", f"{target} {value:g} cannot be judged. {cause}")
    decision: Decision = "pass" if chance >= confidence else "fail" if chance <= 1 - confidence else "undecided"
    # Rounded down, so that a probability just short of the confidence never reads as equal to it.
    odds = "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{math.floor(100 * chance + 1e-9)}%"
    reason = f"{target} {value:g} is met with probability {odds}; {confidence:.0%} is asked."
    return GateCheck(target, value, chance, decision, reason)
