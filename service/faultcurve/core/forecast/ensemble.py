"""The forecast's scenarios, and how to read rates and counts from them. `campaign` and `living` make them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from faultcurve.core.arrays import Array
from faultcurve.core.forecast.count_distribution import COUNTLESS
from faultcurve.core.forecast.outlook import FURTHEST, Outlook
from faultcurve.core.models.curve import Curve

SCENARIOS = 512
# Rates are tabulated at these values of ln(t/T), and follow a power law in between.
NODES = np.append(0.0, np.geomspace(1e-3, math.log1p(FURTHEST), 159))


@dataclass(frozen=True, eq=False)
class Ensemble(Outlook):
    """A scenario's rate is level · (its curve's intensity)^share · (t/T)^(−exponent), in failures per span T."""

    curves: tuple[Curve, ...]
    scenarios: Array
    """Rows of (index into curves, share, level, exponent)."""

    def rates(self, ahead: Array) -> Array:
        node, beyond = self._locate(ahead)
        return np.exp(self._log_flow[:, node] + self._slopes[:, node] * beyond) / (self.span + ahead)

    def expected(self, ahead: Array) -> Array:
        node, beyond = self._locate(ahead)
        return np.minimum(self._expected_at_nodes[:, node] + self._area(node, beyond), COUNTLESS)

    def remaining(self) -> Array:
        # A rate that falls no faster than 1/t adds up without bound, and the last slope says which it does.
        slope = self._slopes[:, -1]
        last = np.exp(self._log_flow[:, -1])
        beyond = np.where(slope < 0, last / np.maximum(-slope, 1e-12), math.inf)
        return self._expected_at_nodes[:, -1] + np.where(last < 1e-12, 0, beyond)

    def central(self, values: Array) -> Array:
        return np.quantile(values, 0.5, axis=0, method="inverted_cdf")

    @cached_property
    @np.errstate(over="ignore")
    def _log_flow(self) -> Array:
        """ln(t·λ(t)) at the nodes: failures per unit of ln t."""
        index, share, level, exponent = self.scenarios.T[..., None]
        intensities = [curve.intensity(self.span * np.exp(NODES)) * self.span for curve in self.curves]
        table = np.log(np.nan_to_num(np.array(intensities or [np.ones_like(NODES)])).clip(1e-300, 1e300))
        return np.minimum(np.log(level) + share * table[index[:, 0].astype(int)] + (1 - exponent) * NODES, 100)

    @cached_property
    def _slopes(self) -> Array:
        return np.diff(self._log_flow) / np.diff(NODES)

    @cached_property
    def _expected_at_nodes(self) -> Array:
        areas = self._area(slice(len(NODES) - 1), np.diff(NODES))
        return np.pad(areas.cumsum(axis=1), ((0, 0), (1, 0)))

    def _locate(self, ahead: Array) -> tuple[np.ndarray, Array]:
        log_time = np.log1p(ahead / self.span)
        node = np.minimum(NODES.searchsorted(log_time, side="right") - 1, len(NODES) - 2)
        return node, log_time - NODES[node]

    def _area(self, node: np.ndarray | slice, beyond: Array) -> Array:
        return (
            np.exp(self._log_flow[:, node]) * beyond * special.exprel(np.minimum(self._slopes[:, node] * beyond, 500))
        )
