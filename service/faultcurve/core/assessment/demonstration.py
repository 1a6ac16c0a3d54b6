"""Musa's reliability demonstration test: a sequential test that the failure rate is at most a target."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from faultcurve.core.data.series import Series
from faultcurve.core.errors import InvalidInput
from faultcurve.core.releases.age import since_birth
from faultcurve.core.results import Result

Outcome = Literal["accept", "continue", "reject"]


@dataclass(frozen=True)
class Line(Result):
    """A boundary of the chart: normalised time = intercept + slope · failures."""

    intercept: float
    slope: float


@dataclass(frozen=True)
class FirstDecision(Result):
    decision: Outcome
    time: float
    failures: int


@dataclass(frozen=True, kw_only=True)
class Demonstration(Result):
    """Accept at or beyond accept_line, reject at or short of reject_line, and otherwise test on."""

    decision: Outcome
    """At the end of the data."""
    first_decision: FirstDecision | None
    """The first observation outside the continue region, where a strictly sequential test would have stopped."""
    failures: int
    normalised_time: float
    """Time × target_rate."""
    failure_free_time_to_accept: float
    accept_line: Line
    reject_line: Line
    target_rate: float
    discrimination_ratio: float
    supplier_risk: float
    consumer_risk: float


def demonstrate(
    series: Series,
    target_rate: float,
    *,
    discrimination_ratio: float = 2.0,
    supplier_risk: float = 0.1,
    consumer_risk: float = 0.1,
) -> Demonstration:
    """The test assumes that the software did not change during the series.

    A release is tested from the start of its age.

    >>> demonstrate(Series.from_times([8.0], end=400), target_rate=0.01).decision
    'accept'
    """
    series = since_birth(series)
    gamma, alpha, beta = discrimination_ratio, supplier_risk, consumer_risk
    if not 1e-100 < target_rate < 1e100:
        raise InvalidInput(f"target_rate is {target_rate:g}. Give a positive number of failures per unit of time.")
    if not 1 < gamma <= 1000:
        raise InvalidInput(f"discrimination_ratio is {gamma:g}. Give a number above 1 and at most 1000, such as 2.")
    if not (1e-9 <= alpha < 0.5 and 1e-9 <= beta < 0.5):
        raise InvalidInput("supplier_risk and consumer_risk are probabilities above 0 and below 0.5, such as 0.1.")
    slope = math.log(gamma) / (gamma - 1)
    accept = Line(math.log(beta / (1 - alpha)) / (1 - gamma), slope)
    reject = Line(math.log((1 - beta) / alpha) / (1 - gamma), slope)

    lead = series.time * target_rate - slope * series.cumulative
    outcomes = np.where(lead >= accept.intercept, "accept", np.where(lead <= reject.intercept, "reject", "continue"))
    first = None
    if len(decided := np.flatnonzero(outcomes != "continue")):
        at = decided[0]
        first = FirstDecision(outcomes[at].item(), series.origin + float(series.time[at]), int(series.cumulative[at]))
    return Demonstration(
        decision=outcomes[-1].item(),
        first_decision=first,
        failures=series.total,
        normalised_time=series.end * target_rate,
        failure_free_time_to_accept=max(0.0, float(accept.intercept - lead[-1]) / target_rate),
        accept_line=accept,
        reject_line=reject,
        target_rate=target_rate,
        discrimination_ratio=gamma,
        supplier_risk=alpha,
        consumer_risk=beta,
    )
