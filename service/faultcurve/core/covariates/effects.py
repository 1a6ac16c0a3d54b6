"""What each covariate does, how sure that is, and whether the covariates can be told apart."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.covariates.likelihood import Likelihood, shares
from faultcurve.core.results import Notice, Result, finite

NORMAL_QUANTILE = 1.959963984540054
# The share of one covariate's variance that the others explain: a variance inflation factor of 10.
ALIKE = 0.9
# Keeps a direction in which the likelihood is flat from making every other one uncertain without bound.
FLAT_PRECISION = 1e-2


@dataclass(frozen=True)
class Effect(Result):
    """Each unit more of a covariate multiplies the chance of finding a remaining fault by about e^coefficient."""

    covariate: str
    coefficient: float
    standard_error: float | None
    lower: float | None
    upper: float | None
    """The 95% interval, widened for bursts."""
    summary: str


def dispersions(likelihood: Likelihood, points: Array, free: Array) -> Array:
    """Pearson's statistic per degree of freedom, and at least 1. `free` flags each point's fitted coordinates."""
    found = shares(likelihood.hazards(points))
    means = likelihood.total * found / found.sum(axis=1, keepdims=True)
    # An interval that expects next to nothing would decide it alone.
    pearson = ((likelihood.counts - means) ** 2 / np.maximum(means, 0.5)).sum(axis=1)
    return np.fmax(1.0, pearson / np.maximum(len(likelihood.counts) - free.sum(axis=1) - 1, 1))


def covariances(likelihood: Likelihood, points: Array, free: Array) -> Array:
    """Of each point's coordinates, widened for bursts."""
    both = free[:, None] * free[..., None]
    information = likelihood.slope_and_information(points)[1] / dispersions(likelihood, points, free)[:, None, None]
    prior = np.diag(np.where(np.arange(points.shape[1]) < likelihood.size, FLAT_PRECISION, 1e-8))
    stiffness, axes = np.linalg.eigh(information * both + prior)
    return both * (axes / np.maximum(stiffness, 1e-8)[:, None] @ axes.mT)


def describe_effects(
    likelihood: Likelihood, points: Array, free: Array, names: list[str], units: Array
) -> Iterator[tuple[list[Effect], list[Notice]]]:
    """For each point. `units` are what the covariates were divided by."""
    size, table = likelihood.size, likelihood.covariates
    errors = np.sqrt(covariances(likelihood, points, free).diagonal(axis1=1, axis2=2))[:, size:] / units
    chosen, spreads = free[:, size:], table.std(axis=1)
    standard = (table - table.mean(axis=1, keepdims=True)) / spreads[:, None]
    correlations = standard @ standard.T / table.shape[1] * chosen[:, None] * chosen[..., None]
    inflation = np.linalg.inv(correlations + (1 + 1e-9 - chosen[:, None]) * np.eye(len(names))).diagonal(
        axis1=1, axis2=2
    )
    for row, coefficients in enumerate(points[:, size:] / units):
        own = np.flatnonzero(chosen[row])
        alike = [names[at] for at in own if inflation[row, at] > 1 / (1 - ALIKE)]
        message = (
            f"{' and '.join(alike)} rise and fall together, so their effects cannot be told apart. Use one of them."
        )
        effects = [_effect(names[at], coefficients[at], errors[row, at], spreads[at] * units[at]) for at in own]
        yield effects, [Notice("alike_covariates", message)] if alike else []


def _effect(name: str, coefficient: float, error: float, spread: float) -> Effect:
    lower, upper = coefficient - NORMAL_QUANTILE * error, coefficient + NORMAL_QUANTILE * error
    step = float(f"{spread:.1g}")

    def change(value: float) -> str:
        percent = 100 * math.expm1(min(value * step, 10))
        return f"{float(f'{percent:.2g}'):+,.10g}%"

    interval = f"95% interval: {change(lower)} to {change(upper)}"
    summary = f"The data shows no clear effect of {name} (for {step:,.10g} more in an interval, the {interval})."
    if lower > 0 or upper < 0:
        summary = (
            f"With {step:,.10g} more {name} in an interval, the faults that remain are found"
            f" {'faster' if lower > 0 else 'more slowly'}: {change(coefficient)} ({interval})."
        )
    return Effect(name, float(coefficient), finite(error), finite(lower), finite(upper), summary)
