"""A release's budget of failures, burning down."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from faultcurve.core.decision.answers import Budget
from faultcurve.web.charts import VERMILION
from faultcurve.web.drawing import INK, render


def budget_chart(budget: Budget, width: int) -> str:
    def draw(axes: Axes) -> None:
        past: Any = [point.date for point in budget.past]
        coming: Any = [point.date for point in budget.ahead]
        axes.plot(past, np.array([point.left for point in budget.past]), color=INK, linewidth=2, label="Left")
        if coming:
            left, lower, upper = np.array([(each.left, each.lower, each.upper) for each in budget.ahead], dtype=float).T
            axes.plot(coming, left, color=INK, linestyle="--", label="Forecast")
            axes.fill_between(coming, lower, upper, color="#e3e7ec", linewidth=0, label="90% interval")
        axes.axhline(0, color=VERMILION, linewidth=1.5)
        axes.set_ylabel("Failures left in the budget")

    return render(draw, "The budget of failures, burning down", width)
