"""A leaderboard's mean ranks, with bars that overlap where two models cannot be told apart."""

from matplotlib.axes import Axes

from faultcurve.core import Leaderboard
from faultcurve.web.charts import BLUE
from faultcurve.web.drawing import render

ROW, MARGIN = 22, 90


def leaderboard_chart(board: Leaderboard, width: int = 800) -> str:
    def draw(axes: Axes) -> None:
        rows, ranks = range(len(board.entries)), [each.mean_rank for each in board.entries]
        if board.friedman:
            half = board.friedman.critical_difference / 2
            ends = [rank - half for rank in ranks], [rank + half for rank in ranks]
            axes.hlines(rows, *ends, color="#9cc6e2", linewidth=6, label="Overlap: not told apart")
        axes.plot(ranks, rows, "o", color=BLUE)
        axes.set_yticks(rows, [_shortened(each.model, width // 16) for each in board.entries])
        axes.set(ylim=(max(len(rows), 1) - 0.5, -0.5), xlabel="Mean rank (1 is best)")

    title = f"Mean rank by {board.method} over {len(board.datasets)} datasets"
    return render(draw, title, width, MARGIN + ROW * max(len(board.entries), 2))


def _shortened(model: str, most: int) -> str:
    """Long ids differ at their ends."""
    return model if len(model) <= most else f"…{model[-most:]}"
