"""A hazard as a growth model, fitted with each subset of the covariates."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from faultcurve.core.arrays import Array
from faultcurve.core.covariates.effects import describe_effects
from faultcurve.core.covariates.hazards import HAZARDS, Hazard
from faultcurve.core.covariates.likelihood import Intervals, Likelihood, shares, with_effects
from faultcurve.core.data.series import Series
from faultcurve.core.models.interface import Bounds, Fitted, LikelihoodModel, Solution, too_little_data
from faultcurve.core.results import Notice

# With more covariates than this, subsets are searched stepwise.
MOST_EXHAUSTIVE = 4
NOT_CONVERGED = Notice(
    "not_converged", "The likelihood was still creeping up when the search stopped: a parameter tends to its limit."
)

Subset = tuple[int, ...]


@dataclass(frozen=True)
class CovariateCurve(Fitted):
    """θ is the hazard's coordinates, then each covariate's position and coefficient. The span is one hazard step."""

    model: "CovariateModel"
    series: Series = field(repr=False, compare=False)

    @property
    def coordinates(self) -> Array:
        return np.array(self.theta[: len(self.model.hazard.parameters)])

    @cached_property
    def coefficients(self) -> dict[str, float]:
        names, pairs = list(self.series.covariates), self.theta[len(self.coordinates) :]
        return {names[int(position)]: value for position, value in zip(pairs[::2], pairs[1::2], strict=True)}

    @property
    def id(self) -> str:
        slugs = {name: re.sub(r"[^A-Za-z0-9-]+", "_", name)[:12] for name in self.series.covariates}
        if len(set(slugs.values())) < len(slugs):
            slugs = {name: str(number) for number, name in enumerate(slugs, 1)}
        return ".".join([self.model.id, *(slugs[name] for name in self.coefficients)])

    @property
    def name(self) -> str:
        return f"{self.model.name} with {', '.join(self.coefficients) or 'no covariate'}"

    @cached_property
    def parameters(self) -> dict[str, float]:
        hazard = self.model.hazard
        own = dict(zip(hazard.parameters, map(float, hazard.publish(*self.coordinates)), strict=True))
        return {"omega": self.scale, **own} | {f"beta_{name}": value for name, value in self.coefficients.items()}

    def mean(self, time: ArrayLike) -> Array:
        """Within the data only: beyond it, the curve depends on the effort to come."""
        return np.interp(np.asarray(time), np.append(0.0, self.series.time), np.append(0.0, self._means.cumsum()))

    def intensity(self, time: ArrayLike) -> Array:
        ends = self.series.time
        return (self._means / np.diff(ends, prepend=0.0))[
            np.minimum(ends.searchsorted(np.asarray(time)), len(ends) - 1)
        ]

    def increments(self, time: Array) -> Array:
        own = np.array_equal(time, self.series.time[: len(time)])
        return self._means[: len(time)] if own else super().increments(time)

    @cached_property
    def _means(self) -> Array:
        effects = sum(value * self.series.covariates[name] for name, value in self.coefficients.items())
        rises = Intervals(self.series.time / self.span).rises(self.model.hazard, self.coordinates[None])[0]
        return self.scale * shares(with_effects(rises, effects))


class CovariateModel(LikelihoodModel):
    relative_work = 30.0

    def __init__(self, hazard: Hazard) -> None:
        self.hazard = hazard
        vars(self).update(id=f"covariate_{hazard.id}", name=f"{hazard.name} hazard", formula=f"hᵢ = {hazard.formula}")

    def __reduce__(self) -> tuple[Callable[[int], "CovariateModel"], tuple[int]]:
        """Results cross between processes, and a hazard's functions cannot."""
        return _model_at, (HAZARDS.index(self.hazard),)

    @property
    def parameters(self) -> tuple[str, ...]:
        return ("omega", *self.hazard.parameters)

    def restore(self, scale: float, theta: tuple[float, ...], span: float, series: Series) -> CovariateCurve:
        return CovariateCurve(self, scale, theta, span, series)

    def unsuitable(self, series: Series) -> str | None:
        if series.kind == "times":
            return "It models counts per interval, and this data has failure times."
        return super().unsuitable(series)

    def solve(self, series: Series, bounds: Bounds) -> list[Solution]:
        names = list(series.varying_covariates)
        table = np.array([series.covariates[name] for name in names]).reshape(len(names), len(series))
        # Scaled, so that the search is the same in any unit. Centring would change the model.
        units = np.abs(table).max(axis=1)
        likelihood = Likelihood(self.hazard, series, table / units[:, None])
        found, size = self._search(likelihood, series), likelihood.size
        points = np.array([point for point, _, _ in found.values()])
        free = np.array([[1] * size + [at in subset for at in range(len(names))] for subset in found], dtype=float)
        seen = (-np.expm1(-likelihood.hazards(points).sum(axis=1))).tolist()
        described, solutions = describe_effects(likelihood, points, free, names, units), []
        for (subset, (point, _, converged)), share, (effects, warnings) in zip(
            found.items(), seen, described, strict=True
        ):
            pairs = ((list(series.covariates).index(names[at]), point[size + at] / units[at]) for at in subset)
            theta = tuple(map(float, itertools.chain(point[:size], *pairs)))
            details = {
                "hazard": self.hazard.id,
                "covariates": [names[at] for at in subset],
                "effects": effects,
                "warnings": tuple(warnings) if converged else (*warnings, NOT_CONVERGED),
            }
            curve = self.restore(series.total / share, theta, likelihood.step, series)
            solutions.append(Solution(curve, likelihood.evaluations, share > 0.01, details))
        return solutions

    def _search(self, likelihood: Likelihood, series: Series) -> dict[Subset, tuple[Array, float, bool]]:
        count = len(likelihood.covariates)
        found: dict[Subset, tuple[Array, float, bool]] = {}

        def fit(subsets: list[Subset]) -> None:
            subsets = [
                each
                for each in subsets
                if each not in found and not too_little_data(series, likelihood.size + 1 + len(each))
            ]
            if subsets:
                flags = np.array([[at in each for at in range(count)] for each in subsets], dtype=float)
                guesses = _guesses(likelihood, flags.reshape(len(subsets), count))
                found.update(
                    zip(
                        subsets,
                        zip(*likelihood.maximise(flags.reshape(len(subsets), count), guesses), strict=True),
                        strict=True,
                    )
                )

        if count <= MOST_EXHAUSTIVE:
            fit([each for size in range(count + 1) for each in itertools.combinations(range(count), size)])
        else:
            # Add or drop the one covariate that lowers AIC most, until none does.
            fit([()])
            current: Subset = ()
            last = None
            while current != last:
                fit([tuple(sorted({*current} ^ {at})) for at in range(count)])
                current, last = max(found, key=lambda each: found[each][1] - len(each)), current
        _mend_nesting(likelihood, found)
        return found


def _guesses(likelihood: Likelihood, flags: Array) -> Array:
    """No effect at all, and what a plain regression of the log rates on the covariates and on time finds."""
    ends, counts = likelihood.intervals.ends, likelihood.counts + 0.5
    design = np.vstack([likelihood.covariates, np.ones_like(ends), ends / ends[-1]])
    chosen = np.hstack([flags, np.ones((len(flags), 2))])[..., None] * design
    normal = (chosen * counts) @ chosen.mT + 1e-2 * np.eye(len(design))
    rates = np.log(counts / np.diff(ends, prepend=0.0))
    regressed = np.linalg.solve(normal, (chosen @ (counts * rates))[..., None])[:, :-2, 0]
    # The third is for a hazard that is far too high by itself, which the covariates can only scale down.
    lowering = -3 * flags / np.maximum(flags @ likelihood.covariates.mean(axis=1)[:, None], 0.05)
    return np.stack([0 * flags, regressed, lowering], axis=1)


def _mend_nesting(likelihood: Likelihood, found: dict[Subset, tuple[Array, float, bool]]) -> None:
    """A subset can do all that a smaller one does. Where it has not, it starts again from the smaller one's best."""
    for subset in sorted(found, key=len):
        smaller = max(
            (each for each in found if set(each) < set(subset)), key=lambda each: found[each][1], default=None
        )
        if smaller is not None and found[smaller][1] > found[subset][1]:
            free = np.append(np.ones(likelihood.size), [at in subset for at in range(len(likelihood.covariates))])
            points, values, converged = likelihood.climb(found[smaller][0][None], free[None])
            found[subset] = points[0], values[0], converged[0]


def _model_at(position: int) -> CovariateModel:
    return COVARIATE_MODELS[position]


COVARIATE_MODELS = tuple(map(CovariateModel, HAZARDS))
