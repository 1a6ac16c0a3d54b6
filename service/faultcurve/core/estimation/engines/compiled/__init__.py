"""The plain engine's steps again, as kernels that `core.compiler` turns into machine code."""

import ctypes
import math

import numpy as np

from faultcurve.core.arrays import Array, address
from faultcurve.core.compiler import WIDTH
from faultcurve.core.compiler.machine_code import signature
from faultcurve.core.estimation.engines.base import FIRST_DAMPING, MOST_STEPS, Descendable, Engine, Evaluation
from faultcurve.core.estimation.engines.compiled import descent
from faultcurve.core.estimation.engines.compiled.costs import cost_kernel
from faultcurve.core.estimation.objectives import Form, Objective
from faultcurve.core.estimation.search_space import Space
from faultcurve.core.estimation.table import (
    COST,
    LEAST_SCALE,
    MOST_SCALE,
    ROWS,
    ScaleLimits,
    fill_table,
    new_table,
    points_in,
)
from faultcurve.core.models.base import Model, Theta

PLACE = signature(descent.PLACE_ARGUMENTS)


class CompiledEngine(Engine):
    """For one model and one form of cost. Making it compiles them, or raises."""

    def __init__(self, form: Form, model: Model) -> None:
        self._cost = cost_kernel(form, model)
        self._place, self._descent = descent.place_kernel(), descent.descent_kernel()

    def evaluate(self, objective: Objective, model: Model, theta: Theta, limits: ScaleLimits) -> Evaluation:
        count = len(theta[0])
        columns = count + -count % WIDTH
        table, terms = new_table(columns), np.empty((len(objective.weights), columns))
        fill_table(table, theta, limits)
        self._cost.call(address(table), columns, columns, address(objective.data), len(objective.times), address(terms))
        return Evaluation(table[:, :count], terms.T[:count])

    def descend(self, problem: Descendable, starts: Array, tolerance: float, grace: int) -> Array:
        space, objective, axes = problem.space, problem.objective, problem.dimensions
        state = np.empty((starts.shape[1], descent.START_SIZE))
        state[:, :ROWS], state[:, descent.GOING] = starts.T, starts[COST] < math.inf
        state[:, descent.DAMPING], state[:, descent.LAST_GAIN] = FIRST_DAMPING, math.inf
        share, floor = (tolerance * each for each in objective.magnitude_terms)
        settings = np.array([axes, share, floor, grace, problem.best_cost, problem.evaluations, 0])
        table, history = new_table(descent.STRIDE), np.empty((MOST_STEPS, 2))
        terms = np.empty((len(objective.weights), descent.STRIDE))
        bounded = _BoundedPlace(space, table) if space.bounds else None
        self._descent.call(
            (bounded or self._place).address,
            address(space.ranges),
            self._cost.address,
            address(objective.data),
            len(objective.times),
            address(objective.weights),
            address(terms),
            len(terms),
            address(table),
            address(state),
            len(state),
            address(settings),
            address(history),
        )
        if bounded and bounded.error:
            raise bounded.error
        problem.record(state.T[:ROWS], history[: int(settings[descent.STEPS])].tolist())
        return state.T[:ROWS]


class _BoundedPlace:
    """Bounds are on the published parameters, so the kernel calls back for them. No error can pass through it."""

    def __init__(self, space: Space, table: Array) -> None:
        self._space, self._table, self._callback = space, table, PLACE(self._place)
        self.address = ctypes.cast(self._callback, ctypes.c_void_p).value
        self.error: BaseException | None = None

    def _place(self, *_: int) -> None:
        try:
            fill_table(self._table, *self._space.place(points_in(self._table, self._space.dimensions)))
        except BaseException as error:
            self.error, self._table[[LEAST_SCALE, MOST_SCALE]] = error, math.nan
