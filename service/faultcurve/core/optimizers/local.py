"""Levenberg-Marquardt descent inside the unit cube, from many starts at once."""

import numpy as np

from faultcurve.core.basics import Array
from faultcurve.core.problem import Problem

# Every iteration tries all of these steps together, since more candidates cost far less than more iterations.
DAMPING_FACTORS = np.array([1e-4, 1e-2, 1e-2, 1e-2, 1e-1, 1.0, 1e1, 1e3])
STEP_LENGTHS = np.array([1.0, 1.0, 2.0, 0.5, 1.0, 1.0, 1.0, 1.0])[:, None]
MOST_ITERATIONS = 200
# A start is given up when this many more gains like its last would still not catch the leader.
PATIENCE = 30


def descend(problem: Problem, starts: Array, tolerance: float = 1e-9) -> tuple[Array, Array]:
    """Return where each start ended, and its cost there."""
    ends, end_costs = starts.copy(), problem.cost(starts)
    active = np.flatnonzero(np.isfinite(end_costs))
    points, costs = ends[active], end_costs[active]
    damping = np.full(len(active), 1e-2)
    for iteration in range(MOST_ITERATIONS):
        if not len(active):
            break
        dampings = damping[:, None] * DAMPING_FACTORS
        trials = _trials(problem, points, dampings)
        trial_costs = problem.cost(trials.reshape(-1, problem.dimensions)).reshape(dampings.shape)
        best = np.arange(len(active)), trial_costs.argmin(axis=1)
        gain = costs - trial_costs[best]
        improved = gain > 0
        points = np.where(improved[:, None], trials[best], points)
        costs = np.minimum(costs, trial_costs[best])
        damping = np.maximum(np.where(improved, dampings[best], dampings[:, -1] * 1e4), 1e-14)
        ends[active], end_costs[active] = points, costs

        going = gain > tolerance * problem.objective.magnitude(costs)
        if iteration >= 3:
            going &= costs - PATIENCE * gain <= problem.best_cost
        going |= ~improved & (dampings[:, -1] < 1e-2)
        active, points, costs, damping = active[going], points[going], costs[going], damping[going]
    return ends, end_costs


def _trials(problem: Problem, points: Array, dampings: Array) -> Array:
    gradient, curvature = problem.quadratic(points)
    free = np.where(gradient > 0, points > 0, points < 1)
    values, vectors = np.linalg.eigh(curvature * (free[:, None] & free[..., None]))
    stiffness = np.maximum(values, 0)[:, None] + (dampings * values[:, -1:])[..., None] + 1e-200
    steps = ((gradient * free)[:, None] @ vectors / stiffness) @ vectors.mT
    return np.minimum(np.maximum(points[:, None] - STEP_LENGTHS * steps, 0), 1)
