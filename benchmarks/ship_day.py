"""Accuracy around the ship day, beside "like the last three releases", with constants fitted without the project."""

from functools import partial
from multiprocessing import Pool

import numpy as np
from scipy import special

from benchmarks.harness import arguments, print_table
from benchmarks.histories import LEVELS, interval_score
from benchmarks.ship_day_fit import Constants, designs_of, fit
from benchmarks.ship_days import ShipCase, read_release_histories, ship_cases
from faultcurve.core.arrays import Array
from faultcurve.core.forecast.ship_day.constants import SPREADS, WEIGHTS
from faultcurve.core.forecast.ship_day.ensemble import ship_day_ensemble
from faultcurve.core.releases.history import ReleaseHistory

MOMENTS = {"8 weeks before": -8, "The ship week": 0, "2 weeks on": 2, "8 weeks on": 8}
SHARES = [0.5, *((1 + side * level) / 2 for level in LEVELS for side in (-1, 1))]
RIVAL_SPREAD = 0.8


def forecast(case: ShipCase, constants: Constants = (WEIGHTS, SPREADS)) -> Array:
    """The quantiles of `SHARES`, with a column per horizon."""
    outlook = ship_day_ensemble(case.shipping, 1.0, *constants)
    return outlook.count_quantiles(outlook.expected(np.array(list(case.actual), dtype=float)), SHARES)


def rival(case: ShipCase) -> Array:
    logarithms = np.log1p(list(case.rival.values())) + RIVAL_SPREAD * special.ndtri(SHARES)[:, None]
    return np.expm1(logarithms).clip(min=0).round()


def figures(cases: list[ShipCase], forecasts: list[Array]) -> tuple[float, float, float, float]:
    """The score as a share of the rival's, the shares below and above the 90% interval, and the log error."""
    actual = np.array([count for case in cases for count in case.actual.values()])
    ours, theirs = np.hstack(forecasts), np.hstack(list(map(rival, cases)))
    scores = [interval_score(each[0], each[1:].reshape(len(LEVELS), 2, -1), actual).mean() for each in (ours, theirs)]
    error = np.mean(np.log1p(ours[0]) - np.log1p(actual))
    return scores[0] / scores[1], np.mean(actual < ours[-2]), np.mean(actual > ours[-1]), error


def fit_without(histories: dict[str, ReleaseHistory], project: str) -> Constants:
    return fit(design for name, history in histories.items() if name != project for design in designs_of(history))


def main() -> None:
    histories, rows = read_release_histories(arguments(__doc__, data=True).parse_args().data), []
    with Pool() as pool:
        without = dict(zip(histories, pool.map(partial(fit_without, histories), histories), strict=True))
        for moment, weeks_on in MOMENTS.items():
            cases = [case for name, history in histories.items() for case in ship_cases(name, history, weeks_on)]
            share, below, above, error = figures(
                cases, pool.starmap(forecast, [(c, without[c.project]) for c in cases])
            )
            shipped, count = figures(cases, pool.map(forecast, cases))[0], sum(len(case.actual) for case in cases)
            rows.append(
                [moment, count, f"{share:.2f}", f"{shipped:.2f}", f"{below:.0%}", f"{above:.0%}", f"{error:+.2f}"]
            )
    print_table(["Asked", "Forecasts", "Held out", "As shipped", "Truth below", "Truth above", "Log error"], rows)


if __name__ == "__main__":
    main()
