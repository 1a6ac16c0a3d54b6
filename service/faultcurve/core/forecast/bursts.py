"""How much more failures scatter round a curve than a Poisson process would."""

import numpy as np
from scipy.special import xlogy

from faultcurve.core.basics import Array
from faultcurve.core.series import Series

BLOCKS = 20


class Blocks:
    """The series in up to twenty blocks of about equal length, so that a block can hold a whole burst."""

    def __init__(self, series: Series) -> None:
        self.ends = np.linspace(0, series.end, BLOCKS + 1)[1:]
        if series.kind == "counts":
            self.ends = np.unique(series.time[series.time.searchsorted(self.ends * (1 - 1e-9))])
        self.counts = np.diff(series.count_at(self.ends), prepend=0.0)

    def deviance(self, means: Array) -> float:
        means = np.maximum(means, 1e-12)
        return float(2 * (xlogy(self.counts, self.counts / means) - self.counts + means).sum())

    def dispersion(self, deviance: float, parameters: int) -> float:
        """Deviance per degree of freedom. It is never under 1: regularity in a short history is luck."""
        return max(1.0, deviance / max(len(self.ends) - parameters, 1))
