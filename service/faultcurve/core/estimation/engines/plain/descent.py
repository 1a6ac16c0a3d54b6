"""Levenberg-Marquardt descent inside the unit cube. All starts step together, so the hopeless can be given up."""

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.estimation.engines.base import FIRST_DAMPING, MARGIN, MOST_STEPS, PATIENCE, TRIALS, Descendable
from faultcurve.core.estimation.table import COST, ROWS, points_in

FACTORS, LENGTHS = np.array(TRIALS).T


def descend(problem: Descendable, starts: Array, tolerance: float, grace: int) -> Array:
    table, going = starts.copy(), np.flatnonzero(starts[COST] < np.inf)
    damping, last_gain = np.full(len(going), FIRST_DAMPING), np.full(len(going), np.inf)
    for step in range(MOST_STEPS):
        if not len(going):
            break
        best_before = problem.best_cost
        found, factors = _best_trials(problem, points_in(table, problem.dimensions)[going], damping)
        gain = np.maximum(table[COST, going] - found[COST], 0)
        table[:, going[gain > 0]] = found[:, gain > 0]

        # Each is measured against the best so far, and the starts before it in this step.
        cost = table[COST, going]
        best = np.minimum(best_before, np.minimum.accumulate(cost))
        least, leads = tolerance * problem.objective.magnitude(cost), cost <= best
        hope = gain * gain / np.maximum((last_gain - gain) / 2, gain / PATIENCE + 1e-300)
        hopeful = leads | (cost - hope < best - MARGIN * least) | (step < grace)
        # A start that made no progress may only need shorter steps, which is worth trying if it leads or was moving.
        stuck = (gain <= 0) & (damping * FACTORS[-1] < 1e2) & (leads | (last_gain > MARGIN * least))
        goes_on = ((gain > least) & hopeful) | stuck

        damping = np.where(gain > 0, np.maximum(damping * factors, 1e-14), damping * FACTORS[-1] * 1e4)
        last_gain = np.where(gain > 0, gain, last_gain)
        going, damping, last_gain = going[goes_on], damping[goes_on], last_gain[goes_on]
    return table


def _best_trials(problem: Descendable, points: Array, damping: Array) -> tuple[Array, Array]:
    """The table of the best trial from each point, and the factor on the damping that gave it."""
    trials = _trial_points(problem, points, damping)
    table = problem.table(trials.reshape(-1, problem.dimensions)).reshape(ROWS, len(points), len(TRIALS))
    best = table[COST].argmin(axis=1)
    return table[:, np.arange(len(points)), best], FACTORS[best]


def _trial_points(problem: Descendable, points: Array, damping: Array) -> Array:
    """By point, trial and axis. Each moves by (curvature + damping·I)⁻¹·gradient."""
    gradient, curvature = problem.quadratic(points)
    # An axis that presses on a side of the cube stays there.
    free = np.where(gradient > 0, points > 0, points < 1)
    stiffness, directions = np.linalg.eigh(curvature * free[:, None] * free[:, :, None])
    added = (damping * stiffness.sum(axis=1))[:, None] * FACTORS + 1e-200
    along = (gradient * free)[:, None] @ directions / (np.maximum(stiffness, 0)[:, None] + added[..., None])
    moves = along @ directions.mT * free[:, None]
    return np.fmin(np.fmax(points[:, None] - LENGTHS[:, None] * moves, 0), 1)
