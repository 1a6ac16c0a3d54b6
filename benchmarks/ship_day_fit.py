"""Fit the constants of the forecast for dated releases, and write the module that holds them."""

import inspect
import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from scipy import optimize

from benchmarks.harness import arguments
from benchmarks.ship_days import read_release_histories
from faultcurve.core.arrays import Array
from faultcurve.core.forecast.ship_day import constants
from faultcurve.core.forecast.ship_day.posterior import posterior
from faultcurve.core.forecast.ship_day.stretches import Design, seen_stretches
from faultcurve.core.releases.history import ReleaseHistory

Constants = tuple[dict[str, float], dict[str, float]]

# A project with more releases is taken in runs of about this many, as a forecast sees no more.
RELEASES_AT_ONCE, WEIGHT_SPREAD, SPREADS = 27, 2.0, (0.05, 2.0)
MODULE = '''"""Made by benchmarks/ship_day_fit.py; run that, and do not edit this.

Fitted to the bug reports of 17 Apache projects, in the dataset of Vieira, da Silva, Rocha and Gomes, "From Reports to
Bug-Fix Commits" (2019, CC BY 4.0), and to their git tags. `stretches.py` says what each name stands for.
"""

WEIGHTS: dict[str, float] = {{
{}}}
SPREADS: dict[str, float] = {{
{}}}
'''


def designs_of(history: ReleaseHistory) -> list[Design]:
    runs = np.array_split(history.shipped, math.ceil(len(history.shipped) / RELEASES_AT_ONCE))
    return [Design([each for name in run for each in seen_stretches(history.weeks(str(name)))]) for run in runs]


def fit(designs: Iterable[Design]) -> Constants:
    """By the greatest evidence, whose slopes the posterior gives."""
    designs = list(designs)
    features, links = list(designs[0].features), list(designs[0].links)

    def named(point: Array) -> Constants:
        values = point.tolist()
        return dict(zip(features, values, strict=False)), dict(zip(links, values[len(features) :], strict=True))

    def cost(point: Array) -> tuple[float, Array]:
        (weights, spreads), prior = named(point), point * (np.arange(len(point)) < len(features)) / WEIGHT_SPREAD**2
        total, slopes = prior @ point / 2, prior
        for design in designs:
            found = posterior(design.mean(weights), design.covariance(spreads), design.counts)
            misfit = np.outer(found.pull, found.pull) - found.grip
            by_weight = [values @ found.pull for values in design.features.values()]
            by_spread = [spreads[name] * np.vdot(link, misfit) for name, link in design.links.items()]
            total, slopes = total - found.evidence, slopes - np.array(by_weight + by_spread)
        return total, slopes

    start = np.array([0.0] * len(features) + [0.3] * len(links))
    bounds = [(None, None)] * len(features) + [SPREADS] * len(links)
    best = optimize.minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-6})
    return named(best.x.round(2))


def main() -> None:
    histories = read_release_histories(arguments(__doc__, data=True).parse_args().data)
    fitted = fit(design for history in histories.values() for design in designs_of(history))
    listed = ("".join(f'    "{name}": {value},\n' for name, value in each.items()) for each in fitted)
    Path(inspect.getfile(constants)).write_text(MODULE.format(*listed))


if __name__ == "__main__":
    main()
