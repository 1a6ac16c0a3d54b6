"""All that one job computes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from faultcurve.core.assessment.backtest import ORIGINS, backtest, histories
from faultcurve.core.assessment.prequential import MOST_REFITS, predictive_validity
from faultcurve.core.catalogue import model_of, select_models
from faultcurve.core.data.series import Series
from faultcurve.core.errors import InvalidInput, look_up
from faultcurve.core.estimation.fitting import Fit, fit_models
from faultcurve.core.estimation.optimizers import Auto
from faultcurve.core.estimation.search import Refitter
from faultcurve.core.estimation.settings import FitSettings
from faultcurve.core.forecast import Forecast, make_ensemble, model_forecast
from faultcurve.core.forecast.ensemble import Ensemble
from faultcurve.core.forecast.single_model import ModelOutlook, ModelOutlooks
from faultcurve.core.models.curve import Curve
from faultcurve.core.models.interface import GrowthModel, LikelihoodModel
from faultcurve.core.ranking import Ranking, RankOptions, get_method, rank, rank_all


@dataclass(frozen=True)
class Analysis:
    """Fits and rankings and, unless it was left out, what forecasts are read from."""

    series: Series
    fits: list[Fit]
    rankings: list[Ranking]
    ensemble: Ensemble | None = None
    outlooks: Mapping[str, ModelOutlook] = field(default_factory=dict)
    classical_trend: bool = False
    """Set for a stored forecast whose answers rest on the Laplace test alone."""

    def fit(self, model: str) -> Fit:
        return look_up({fit.model: fit for fit in self.fits}, model, "model for this job:")

    def ranking(self, method: str, options: RankOptions | None = None) -> Ranking:
        """With `options`, it is made again."""
        if options:
            return rank(self.fits, method, options, self.forecast() if self.ensemble else None)
        if found := next((each for each in self.rankings if each.method == method), None):
            return found
        raise InvalidInput(get_method(method).unavailable(self.fits) or f"This analysis has no {method} ranking.")

    def leader(self, method: str) -> Fit | None:
        """None if the analysis has no such ranking, or no model qualifies for it."""
        entries = next((each.entries for each in self.rankings if each.method == method), [])
        return self.fit(entries[0].model) if entries else None

    def forecast(self, model: str | None = None) -> Forecast:
        """The forecast, or a single model's."""
        if self.ensemble is None:
            raise InvalidInput("This job was run without a forecast. Run one with forecast set to true.")
        if model is None:
            return Forecast(self.series, self.ensemble, classical_trend=self.classical_trend)
        fit = self.fit(model)
        if model not in self.outlooks:
            if fit.curve and not isinstance(fit.curve, Curve):
                other = "the effort forecast" if fit.hazard else "a growth curve, or no model"
                raise InvalidInput(f"{model} is fitted and ranked, but gives no intervals of its own. Ask {other}.")
            reason = fit.reason or "No parameters of it give the data a positive likelihood."
            raise InvalidInput(f"{model} has no forecast. {reason} Ask another model, or none.")
        return replace(model_forecast(self.series, fit, self.outlooks[model]), classical_trend=self.classical_trend)


def analyse(
    series: Series,
    settings: FitSettings | None = None,
    *,
    forecast: bool = True,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Analysis:
    """Fit, rank and forecast. `on_progress` is told the share of the work that is done."""
    settings = settings or FitSettings()
    models, done = select_models(settings.models), 0.0
    total = work(len(series), settings, forecast=forecast)

    def advance(amount: float) -> None:
        nonlocal done
        done += amount
        on_progress(min(done / total, 1.0))

    unreported = {model.id: _work(model, len(series), settings, forecast) for model in models}
    testing = {name: later for name, (_, later) in unreported.items()}
    fits = fit_models(series, settings, on_fit=lambda fit: advance(unreported.pop(model_of(fit.model).id, (0, 0))[0]))
    refitter, earlier = Refitter(settings), histories(series) if forecast else []
    for model in models:
        own = {fit.model: at for at, fit in enumerate(fits) if fit.curve and fit.curve.model is model}
        again = partial(refitter.refit, model)
        if own and forecast:
            for name, steps in backtest(series, earlier, list(own), again).items():
                fits[own[name]] = replace(fits[own[name]], backtest=steps)
        if own and settings.predictive_validity:
            for name, validity in predictive_validity(series, list(own), again).items():
                fits[own[name]] = replace(fits[own[name]], predictive_validity=validity)
        advance(testing[model.id])
    if not forecast:
        return Analysis(series, fits, rank_all(fits))
    ensemble = make_ensemble(series)
    rankings = rank_all(fits, forecast=Forecast(series, ensemble))
    return Analysis(series, fits, rankings, ensemble, ModelOutlooks(fits, series.end, settings.bounds))


def work(points: int, settings: FitSettings, *, forecast: bool) -> float:
    """The size of an analysis, in curve values. One core does some tens of millions a second."""
    return sum(sum(_work(model, points, settings, forecast)) for model in select_models(settings.models))


def _work(model: GrowthModel, points: int, settings: FitSettings, forecast: bool) -> tuple[float, float]:
    """Of the fit itself, and of the refits that follow it."""
    own = isinstance(model, LikelihoodModel) and model.relative_work
    usual = Auto().work(points) * (own or 1)
    refits = (len(ORIGINS) + 1) * forecast + min(MOST_REFITS, points / 2) * settings.predictive_validity
    return usual if own else settings.optimizer.work(points), refits * usual
