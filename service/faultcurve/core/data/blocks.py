"""How much more failures scatter round a curve than a Poisson process would."""

import numpy as np
from scipy.special import xlogy

from faultcurve.core.arrays import Array
from faultcurve.core.data.series import Series

BLOCKS = 20
# Each of Newton's steps doubles the digits, so what is left after one this small is rounding.
SETTLED = 1e-7


class Blocks:
    """The series in a few blocks of about equal length, so that a block can hold a whole burst."""

    def __init__(self, series: Series, most: int = BLOCKS) -> None:
        self.ends = np.linspace(0, series.end, most + 1)[1:]
        if series.kind == "counts":
            self.ends = np.unique(series.time[series.time.searchsorted(self.ends * (1 - 1e-9))])
        self.counts = np.diff(series.count_at(self.ends), prepend=0.0)
        # As shares of the whole time.
        self.widths = np.diff(self.ends, prepend=0.0) / series.end
        self.middles = self.ends / series.end - self.widths / 2

    def regress(self, *terms: Array) -> tuple[Array, Array]:
        """Poisson regression of the log rate on a constant and these terms: the weights, and each block's mean."""
        design = np.column_stack([np.ones_like(self.widths), *terms])
        means = (self.counts + max(self.counts.sum(), 1) * self.widths) / 2
        # Where all failures lie at one end, no weights are best. A limit on the steps keeps them finite.
        for _ in range(12):
            logs, root = np.log(means / self.widths), np.sqrt(means)
            target = logs + np.minimum(self.counts / means - 1, 3)
            weights = np.linalg.lstsq(design * root[:, None], target * root)[0]
            fitted = (design @ weights).clip(-30, 60)
            means = self.widths * np.exp(fitted)
            if np.abs(fitted - logs).max() < SETTLED:
                break
        return weights, means

    def deviance(self, means: Array) -> float:
        means = np.maximum(means, 1e-12)
        return float(2 * (xlogy(self.counts, self.counts / means) - self.counts + means).sum())

    def dispersion(self, deviance: float, parameters: int) -> float:
        """Deviance per degree of freedom. It is never under 1: regularity in a short history is luck."""
        return max(1.0, deviance / max(len(self.ends) - parameters, 1))
