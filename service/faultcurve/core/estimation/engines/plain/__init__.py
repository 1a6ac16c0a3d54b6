"""The engine that defines a fit. It needs NumPy alone."""

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.estimation.engines.base import Descendable, Engine, Evaluation
from faultcurve.core.estimation.engines.plain.costs import FORMS
from faultcurve.core.estimation.engines.plain.descent import descend
from faultcurve.core.estimation.objectives import Objective
from faultcurve.core.estimation.table import COST, SCALE, ScaleLimits, fill_table, new_table
from faultcurve.core.models.base import Model, Theta


class PlainEngine(Engine):
    @np.errstate(all="ignore")
    def evaluate(self, objective: Objective, model: Model, theta: Theta, limits: ScaleLimits) -> Evaluation:
        cost, scale, terms = FORMS[objective.form](objective, model, theta, limits)
        fill_table(table := new_table(len(cost)), theta, limits)
        table[COST], table[SCALE] = np.where(np.isfinite(cost), cost, np.inf), scale[:, 0]
        return Evaluation(table, terms)

    @np.errstate(all="ignore")
    def descend(self, problem: Descendable, starts: Array, tolerance: float, grace: int) -> Array:
        return descend(problem, starts, tolerance, grace)
