"""The scenarios of a dated release: a rate for each stretch of its life to come.

docs/forecast.md explains it in words, and benchmarks/ship_day_fit.py fits its constants.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from faultcurve.core.arrays import Array
from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.data.series import Series
from faultcurve.core.forecast.ensemble import SCENARIOS
from faultcurve.core.forecast.living import LivingEnsemble, holding_up
from faultcurve.core.forecast.ship_day.constants import SPREADS, WEIGHTS
from faultcurve.core.forecast.ship_day.posterior import posterior
from faultcurve.core.forecast.ship_day.stretches import EDGES, Design, Stretch, between, seen_stretches
from faultcurve.core.releases.history import OWN_REPORTS_SUFFICE
from faultcurve.core.releases.ship_day import ReleaseWeeks, Shipping

LAST_EDGES, RECENT_WEEKS, MOST_RISE = (104, 208), 4, 1.25


@dataclass(frozen=True)
class Explanation:
    """The constants come from small projects that are much alike. The reports decide how far they hold for this one."""

    chance: float
    spreads: dict[str, float]
    """In place of the fitted ones."""
    own_spread: float = 0.0
    """Of one more draw, which only the release itself has. Half of it outlasts the ship day."""


UNLIKE = {"project level": 1.5, "project before": 1.5, "project after": 1.5, "project shape": 0.8}
UNLIKE |= {"project names": 0.7, "release level": 0.3}
REGULAR = {"period shape": 0.3, "release before": 0.3, "release shape before": 0.3, "release shape after": 0.3}
EXPLANATIONS = (
    Explanation(0.7, {}),
    # A project of another sort, whose own releases then count for far more.
    Explanation(0.08, UNLIKE),
    # The same, with releases that differ only in size, or hardly at all.
    Explanation(0.1, UNLIKE | REGULAR | {"release level": 0.5, "release after": 0.5}),
    Explanation(0.05, UNLIKE | REGULAR),
    # In either, a release that is out of all proportion to the others, before its ship day and after.
    Explanation(0.05, {}, 2.0),
    Explanation(0.02, UNLIKE | REGULAR, 2.0),
)


@dataclass(frozen=True, eq=False)
class ShipDayEnsemble(LivingEnsemble):
    """`scenarios` has a column for each stretch: the failures that are expected in it. Nothing comes after the last."""

    ends: tuple[float, ...] = ()
    """Of the stretches, from the end of the data and in its unit."""

    def rates(self, ahead: Array) -> Array:
        rates = np.pad(self.scenarios / np.diff(self.ends, prepend=0.0), ((0, 0), (0, 1)))
        return rates[:, np.searchsorted(self.ends, ahead * (1 + 1e-9), side="right")]

    def expected(self, ahead: Array) -> Array:
        lengths = np.diff(self.ends, prepend=0.0)[:, None]
        return self.scenarios @ np.clip(1 - (np.array(self.ends)[:, None] - ahead) / lengths, 0, 1)

    def remaining(self) -> Array:
        return self.scenarios.sum(axis=1)


def near_its_ship_day(series: Series) -> Shipping | None:
    shipping = series.shipping
    return shipping if shipping and series.scope == "release" and shipping.release.age < OWN_REPORTS_SUFFICE else None


def build_ship_day_ensemble(series: Series, shipping: Shipping) -> ShipDayEnsemble:
    """While it is in development, a busy release with no sign of a fall goes on at its rate, or somewhat above."""
    weeks = weeks_per_unit(series)
    ensemble = ship_day_ensemble(shipping, weeks)
    if not (shipping.release.age < 0 and (hold := holding_up(series))):
        return ensemble
    (share, rate), ends = hold, np.array(ensemble.ends) * weeks
    to_its_rate = rate * np.diff(ends, prepend=0.0) / np.median(ensemble.scenarios, axis=0)
    factors = np.clip(1, to_its_rate, MOST_RISE * to_its_rate) ** share
    factors[ends > -shipping.release.age + 1e-9] = 1
    return replace(ensemble, scenarios=ensemble.scenarios * factors)


def ship_day_ensemble(
    shipping: Shipping, weeks: float = 1.0, weights: dict[str, float] = WEIGHTS, spreads: dict[str, float] = SPREADS
) -> ShipDayEnsemble:
    """`weeks` is the length of the data's unit of time."""
    own = shipping.release
    seen = [*(stretch for other in shipping.others for stretch in seen_stretches(other)), *_own_past(own)]
    coming = between(own, (own.age, *(edge for edge in (*EDGES, *LAST_EDGES) if edge > own.age)))
    design, known = Design([*seen, *coming]), len(seen)
    own_share = np.array(
        [(1.0 if each.since < 0 else 0.5) if each.release is own else 0.0 for each in (*seen, *coming)]
    )
    mean, odds, outcomes = design.mean(weights), [], []
    for each in EXPLANATIONS:
        covariance = design.covariance(spreads | each.spreads) + each.own_spread**2 * np.outer(own_share, own_share)
        found = posterior(mean[:known], covariance[:known, :known], design.counts[:known])
        shared, rest = covariance[known:, :known], covariance[known:, known:]
        odds.append(math.log(each.chance) + found.evidence)
        outcomes.append((mean[known:] + shared @ found.pull, rest - shared @ found.grip @ shared.T))
    # As they are stored.
    scenarios = _draw(outcomes, special.softmax(odds)).astype(np.float32).astype(float)
    return ShipDayEnsemble(1 / weeks, 1.0, (), scenarios, tuple((each.until - own.age) / weeks for each in coming))


def _own_past(own: ReleaseWeeks) -> list[Stretch]:
    """Its latest weeks stand by themselves, as they say most about the next."""
    return seen_stretches(own, (own.first_week, *EDGES, math.floor(own.age) - RECENT_WEEKS))


def _draw(outcomes: list[tuple[Array, Array]], chances: Array) -> Array:
    """From a mixture of normal distributions of the logarithms, with draws that are spread evenly along each axis."""
    size, random = len(outcomes[0][0]), np.random.default_rng(0)
    half = special.ndtri((np.arange(SCENARIOS // 2) + 0.5) / (SCENARIOS // 2))
    luck = random.permuted(np.tile(half, (size, 1)), axis=1).T
    luck = np.stack([luck, -luck], axis=1).reshape(SCENARIOS, size)
    drawn = [mean + luck @ np.linalg.cholesky(covariance + 1e-9 * np.eye(size)).T for mean, covariance in outcomes]
    chosen = np.searchsorted(chances.cumsum()[:-1], (np.arange(SCENARIOS) + 0.5) / SCENARIOS)
    return np.exp(np.minimum(np.array(drawn)[chosen, np.arange(SCENARIOS)], 30))
