"""Poisson counts whose log means are jointly normal: the nearest normal posterior (variational inference)."""

from dataclasses import dataclass

import numpy as np

from faultcurve.core.arrays import Array

MOST_STEPS, CLOSE_ENOUGH, DAMPING = 60, 1e-3, 0.7


@dataclass(frozen=True)
class Posterior:
    """Where another log mean has covariance c with the seen, its mean moves by c·pull and its variance by −c·grip·c."""

    pull: Array
    grip: Array
    evidence: float
    """A lower bound on the log probability of the counts, but for a constant."""


def posterior(mean: Array, covariance: Array, counts: Array) -> Posterior:
    """Each count stands in as a normal observation of its log mean, and those stand-ins are refined in turn."""
    precision, observed = counts + 0.5, np.log(counts + 0.5)
    for step in range(MOST_STEPS):
        grip = np.linalg.inv(covariance + np.diag(1 / precision))
        pull = grip @ (observed - mean)
        centre = mean + covariance @ pull
        variance = (1 - np.diag(grip) / precision) / precision
        expected = np.exp(centre + variance / 2)
        if step == MOST_STEPS - 1 or (np.abs(counts - expected - pull) <= CLOSE_ENOUGH * np.sqrt(1 + counts)).all():
            break
        precision = DAMPING * expected + (1 - DAMPING) * precision
        observed = centre + (counts - expected) / precision
    narrowing = np.log(precision).sum() - np.linalg.slogdet(grip)[1]
    divergence = (pull @ (centre - mean) + narrowing - precision @ variance) / 2
    return Posterior(pull, np.asarray(grip, dtype=float), float(counts @ centre - expected.sum() - divergence))
