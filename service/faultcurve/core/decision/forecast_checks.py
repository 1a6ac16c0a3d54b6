"""Judging the targets that are about the failures to come."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from faultcurve.core.data.lengths import Length
from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.decision.answers import Findings, GateCheck
from faultcurve.core.decision.chances import check_chance, with_more
from faultcurve.core.decision.evidence import Evidence
from faultcurve.core.decision.riskiness import against_the_usual
from faultcurve.core.decision.targets import UNUSABLE, Targets
from faultcurve.core.doubts import FORECAST_TARGETS, Doubt
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast.arguments import positive, probability
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.forecast.ship_day.words import rests_on_other_projects
from faultcurve.core.forecast.summaries import NO_TOTAL, duration, failures, span
from faultcurve.core.results import Notice

THICKENING, NOTHING_TO_GO_BY = "thickening", "nothing_to_go_by"


def examine_forecast(evidence: Evidence, targets: Targets) -> Findings:
    forecast = evidence.forecast
    if not targets.need_a_forecast:
        return Findings([], [*forecast.caveats, *(each for each in forecast.doubts if "max_open" in each.targets)])
    try:
        own = targets.in_unit(forecast.series.time_unit)
        checks = [_check(forecast, *chance, own.confidence) for chance in _chances(forecast, own)]
    except InvalidInput as mistake:
        checks = [_unusable(target, value) for target, value in targets.looking_ahead.items()]
        return Findings(checks, [*forecast.warnings(), Doubt(UNUSABLE, str(mistake), FORECAST_TARGETS)])
    checks = [_explained(evidence, own, replace(check, meaning=_meaning(forecast, own, check))) for check in checks]
    lengths = [forecast.duration("period", each) for each in (own.period, own.mission_time) if each]
    warnings = [*forecast.warnings(max(lengths, default=0)), *doubts_about_a_pass(forecast, checks)]
    if checks and evidence.unit_assumed and targets.in_the_datas_unit:
        warnings.insert(0, _unit_warning(forecast, checks))
    return Findings(checks, warnings)


def _unusable(target: str, value: float) -> GateCheck:
    asked = f"{target} {value:g}"
    return GateCheck(target, value, None, "undecided", f"{asked} cannot be judged.", asked, "It cannot be judged.")


def _explained(evidence: Evidence, targets: Targets, check: GateCheck) -> GateCheck:
    forecast, wait = evidence.forecast, evidence.forecast.until_shipping
    if check.target != "max_failures" or check.decision == "pass" or wait is None:
        return check
    period = forecast.duration("period", targets.period)
    [needed] = forecast.outlook.count_quantiles(forecast.expected_from(wait, period), [targets.confidence])
    weeks = period * weeks_per_unit(forecast.series)
    return with_more(check, against_the_usual(evidence.release, needed, weeks, targets.confidence))


def doubts_about_a_pass(forecast: Forecast, checks: list[GateCheck]) -> Iterator[Doubt]:
    if not (met := tuple(check.target for check in checks if check.decision == "pass")):
        return
    if forecast.thickening:
        yield Doubt(THICKENING, "Failures are thickening, so targets that are met now may not stay met.", met)
    if forecast.shipping and rests_on_other_projects(forecast.shipping, forecast.series.total):
        message = "This release has no failure and no earlier release to go by, so nothing speaks for it."
        yield Doubt(NOTHING_TO_GO_BY, f"{message} Give the earlier releases their ship dates.", met)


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
        "max_failure_rate": f"at most {check.value:g} failures per {span(forecast.series, 1)}",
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
        return GateCheck(
            target, value, None, "undecided", f"{target} {value:g} cannot be judged. {cause}", outcome=cause
        )
    return check_chance(target, value, chance, confidence)
