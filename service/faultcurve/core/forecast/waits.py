"""How long each scenario takes until a target is met, or until testing stops paying. Infinite if it never is."""

import math

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.forecast.outlook import Outlook

# How far a target is looked for, as a multiple of the length of the data.
SIGHT = 10.0
GRID = np.append(0.0, np.geomspace(1e-3, SIGHT, 240))


def until_met(ahead: Array, excess: Array, *, for_good: bool) -> Array:
    """`excess` is each scenario's value over its target. `for_good` passes over a calm that does not last."""
    if for_good:
        excess = np.maximum.accumulate(excess[:, ::-1], axis=1)[:, ::-1]
    return _first_fall_to_one(ahead, excess)


def until_cheapest(outlook: Outlook, ahead: Array, gain: float, test_cost: float) -> Array:
    """Each failure that testing finds saves `gain`."""
    savings = gain * outlook.expected(ahead) - test_cost * ahead
    # At its best the saving stops growing: the rate has fallen to test_cost / gain, next to the best grid point.
    excess = outlook.rates(ahead) * max(gain, 0) / test_cost
    best = savings.argmax(axis=1)[:, None]
    return _first_fall_to_one(ahead, np.where(np.arange(len(ahead)) < best - 1, math.inf, excess))


@np.errstate(all="ignore")
def _first_fall_to_one(ahead: Array, excess: Array) -> Array:
    """Where each row first reaches 1, interpolating its logarithm; infinite if it never does."""
    logs = np.log(excess.clip(1e-300, 1e300))
    met, rows = logs <= 0, np.arange(len(logs))
    after = met.argmax(axis=1)
    above, below = logs[rows, after - 1], logs[rows, after]
    crossing = ahead[after - 1] + (ahead[after] - ahead[after - 1]) * above / (above - below)
    return np.where(met[:, 0], 0.0, np.where(met.any(axis=1), crossing, math.inf))
