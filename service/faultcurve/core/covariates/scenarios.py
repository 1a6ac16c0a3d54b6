"""What fits with covariates expect under a plan of effort, and how far they might be wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.covariates.effects import FLAT_PRECISION, covariances, dispersions
from faultcurve.core.covariates.likelihood import Intervals, Likelihood, shares, with_effects
from faultcurve.core.covariates.model import CovariateCurve
from faultcurve.core.data.series import Series
from faultcurve.core.estimation.fitting import Fit

MOST_FITS, SCENARIOS, METROPOLIS_STEPS = 8, 600, 60


@dataclass(frozen=True)
class Scenarios:
    """A row for each: the faults that remain, the hazard of each interval to come, and every covariate's effect."""

    remaining: Array
    hazards: Array
    coefficients: Array

    def expected(self, plan: Array) -> Array:
        """Failures by the end of each interval. The plan has a row for each covariate."""
        return self.remaining[:, None] * shares(with_effects(self.hazards, self.coefficients @ plan)).cumsum(axis=1)

    @classmethod
    def joined(cls, parts: Sequence["Scenarios"]) -> "Scenarios":
        return cls(*(np.concatenate(arrays) for arrays in zip(*(vars(part).values() for part in parts), strict=True)))


@dataclass(frozen=True)
class EffortOutlook:
    """`best` has each fit's own estimate, to be averaged by `weights`. `drawn` spreads around them."""

    models: list[str]
    weights: Array
    dispersion: float
    best: Scenarios
    drawn: Scenarios

    def expected(self, plan: Array) -> Array:
        return self.weights @ self.best.expected(plan)

    def ahead(self, intervals: int) -> "EffortOutlook":
        """For only the first of its intervals."""
        best, drawn = (replace(each, hazards=each.hazards[:, :intervals]) for each in (self.best, self.drawn))
        return replace(self, best=best, drawn=drawn)


@np.errstate(all="ignore")
def effort_outlook(fits: Sequence[Fit], intervals: int) -> EffortOutlook:
    """The leading fits, weighted by AIC with the likelihood tempered for bursts (quasi-AIC)."""
    ranked = sorted(fits, key=lambda fit: fit.criteria["aic"] or np.inf)
    bursts = _Posterior(ranked[0]).dispersion
    scores = np.array([(fit.criteria["log_likelihood"] or -1e300) / bursts - len(fit.parameters) for fit in ranked])
    leading = np.argsort(-scores, kind="stable")[:MOST_FITS]
    weights = np.exp(scores[leading] - scores.max())
    leading, weights = leading[weights > 0.02], weights[weights > 0.02]
    weights /= weights.sum()
    posteriors, random = [_Posterior(ranked[at]) for at in leading], np.random.default_rng(0)
    best = [each.scenarios(each.point[None], each.likelihood.total, intervals) for each in posteriors]
    drawn = [
        each.scenarios(*each.draw(max(1, round(weight * SCENARIOS)), random), intervals)
        for each, weight in zip(posteriors, weights, strict=True)
    ]
    models = [ranked[at].model for at in leading]
    return EffortOutlook(models, weights, bursts, Scenarios.joined(best), Scenarios.joined(drawn))


class _Posterior:
    def __init__(self, fit: Fit) -> None:
        assert isinstance(fit.curve, CovariateCurve) and fit.series
        self.curve, names = fit.curve, list(fit.curve.series.varying_covariates)
        table = _table(self.curve.series, names)
        self.units = np.abs(table).max(axis=1)
        self.table = table / self.units[:, None]
        self.likelihood = Likelihood(self.curve.model.hazard, fit.series, self.table[:, : len(fit.series)])
        coefficients = [self.curve.coefficients.get(name, 0.0) for name in names] * self.units
        self.point, size = np.append(self.curve.coordinates, coefficients), self.likelihood.size
        self.free = np.array([[1] * size + [name in self.curve.coefficients for name in names]], dtype=float)
        self.dispersion = float(dispersions(self.likelihood, self.point[None], self.free)[0])

    def draw(self, count: int, random: np.random.Generator) -> tuple[Array, Array]:
        """Points by Metropolis, since the likelihood has curved ridges, and the failures expected so far."""
        variances, axes = np.linalg.eigh(covariances(self.likelihood, self.point[None], self.free)[0])
        root = self.free * (axes * np.sqrt(variances.clip(0, 1 / FLAT_PRECISION))).T

        def density(points: Array) -> Array:
            prior = FLAT_PRECISION / 2 * np.square(points - self.point).sum(axis=1)
            return self.likelihood.values(points) / self.dispersion - prior

        points = np.tile(self.point, (count, 1))
        values = density(points)
        for _ in range(METROPOLIS_STEPS):
            lengths = np.exp(random.uniform(-2, 0.5, (count, 1)))
            trials = points + lengths * random.standard_normal((count, len(root))) @ root
            reached = density(trials)
            taken = reached - values > np.log(random.random(count))
            points[taken], values[taken] = trials[taken], reached[taken]
        return points, random.gamma(self.likelihood.total / self.dispersion, self.dispersion, count)

    def scenarios(self, points: Array, seen: Array | float, intervals: int) -> Scenarios:
        size, past = self.likelihood.size, self.curve.series.time / self.curve.span
        ends = np.append(past, past[-1] + np.arange(1, intervals + 1))
        steps = Intervals(ends).rises(self.likelihood.hazard, points[:, :size])
        passed = with_effects(steps[:, : len(past)], points[:, size:] @ self.table).sum(axis=1)
        remaining = seen * np.exp(-passed) / -np.expm1(-self.likelihood.hazards(points).sum(axis=1))
        return Scenarios(remaining, steps[:, len(past) :], points[:, size:] / self.units)


def _table(series: Series, names: list[str]) -> Array:
    return np.array([series.covariates[name] for name in names]).reshape(len(names), len(series))
