"""The registry of ranking methods. A new one is one class and one entry here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from faultcurve.core.errors import InvalidInput, look_up
from faultcurve.core.estimation.fitting import Fit
from faultcurve.core.forecast import Forecast, make_forecast
from faultcurve.core.ranking.backtest import Backtest
from faultcurve.core.ranking.base import Convention, Entry, Exclusion, Method, Ranking, RankOptions
from faultcurve.core.ranking.choice import Choice
from faultcurve.core.ranking.distance import Distance
from faultcurve.core.ranking.information import Aic, Bic
from faultcurve.core.ranking.predictive import Predictive
from faultcurve.core.ranking.prequential import Prequential
from faultcurve.core.ranking.weighted import WeightedCriteria
from faultcurve.core.results import finite

METHODS: dict[str, Method] = {
    method.id: method
    for method in (WeightedCriteria(), Distance(), Choice(), Aic(), Bic(), Backtest(), Prequential(), Predictive())
}


def get_method(method: str) -> Method:
    return look_up(METHODS, method, "ranking method")


@np.errstate(all="ignore")
def rank(
    fits: Sequence[Fit],
    method: str = "weighted_criteria",
    options: RankOptions | None = None,
    forecast: Forecast | None = None,
) -> Ranking:
    """Order fits of one series by one method. Without a `forecast`, `predictive` makes one from the fitted data."""
    if method == Predictive.id and forecast is None:
        if (series := next((fit.series for fit in fits if fit.series), None)) is None:
            raise InvalidInput("No model was fitted, so none can predict. Each fit has its reason.")
        forecast = make_forecast(series)
    return get_method(method).with_forecast(forecast).rank(fits, options or RankOptions())


def rank_all(
    fits: Sequence[Fit], options: RankOptions | None = None, forecast: Forecast | None = None
) -> list[Ranking]:
    """Rank by every method that has meaning for these fits and takes one of the options, if any are given."""
    options = options or RankOptions()
    return [
        rank(fits, method.id, replace(options, **dict.fromkeys(options.given - method.options)), forecast)
        for method in METHODS.values()
        if not method.with_forecast(forecast).unavailable(fits)
        and (not options.given or options.given & method.options)
    ]


def rank_table(
    table: Mapping[str, Mapping[str, float | None]],
    method: str = "weighted_criteria",
    convention: Convention | None = None,
) -> Ranking:
    """Rank labels by criteria that were computed elsewhere, using every criterion given.

    >>> rank_table({"mine": {"sse": 40.0}, "yours": {"sse": 25.0}}, "distance").entries[0].model
    'yours'
    """
    if not get_method(method).needs_only_criteria:
        usable = ", ".join(name for name, other in METHODS.items() if other.needs_only_criteria)
        raise InvalidInput(f"The {method} ranking needs fitted curves. With criteria alone, choose from: {usable}.")
    fits = [
        Fit(label, "fitted", criteria={name: None if value is None else finite(value) for name, value in row.items()})
        for label, row in table.items()
    ]
    criteria = list(dict.fromkeys(name for row in table.values() for name in row))
    return rank(fits, method, RankOptions(criteria=criteria, convention=convention))


__all__ = [
    "METHODS",
    "Convention",
    "Entry",
    "Exclusion",
    "RankOptions",
    "Ranking",
    "get_method",
    "rank",
    "rank_all",
    "rank_table",
]
