"""The charts of the report and the SVG routes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property, partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator

from faultcurve.core import Analysis, Fit, InvalidInput, Series, TrackRecord
from faultcurve.core.arrays import Array
from faultcurve.core.assessment.demonstration import Demonstration
from faultcurve.core.assessment.trend import CRITICAL, laplace_factors
from faultcurve.core.backlog.questions import BacklogForecast
from faultcurve.core.forecast.summaries import duration
from faultcurve.core.models.interface import Fitted
from faultcurve.core.releases.age import since_birth
from faultcurve.web.contents import CHART_TITLES
from faultcurve.web.drawing import INK, render

# Okabe and Ito's colours, which stay apart for colour-blind readers. The dashes do so in grey as well.
BLUE, VERMILION, GREEN = "#0072b2", "#d55e00", "#009e73"
COLOURS = (BLUE, VERMILION, GREEN, "#cc79a7", "#e69f00", "#56b4e9")
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
MOST_POINTS, MOST_MARKERS, RATE_STEPS, LEADERS = 500, 60, 40, 3


@dataclass(frozen=True)
class ChartData:
    """What to draw. Without `models`, the leaders of the first ranking are drawn."""

    analysis: Analysis
    models: Sequence[str] | None = None
    until: float | None = None
    level: float = 0.9
    width: int = 800

    @property
    def series(self) -> Series:
        return self.analysis.series

    @property
    def goes_on(self) -> bool:
        return self.until is not None and self.analysis.ensemble is not None

    @cached_property
    def fits(self) -> list[Fit]:
        leaders = [entry.model for entry in self.analysis.rankings[0].distinct().entries][:LEADERS]
        return [self.analysis.fit(model) for model in (leaders if self.models is None else self.models)]

    def lines(self) -> Iterator[tuple[Fit, Fitted, dict[str, Any]]]:
        for at, fit in enumerate(self.fits):
            if fit.curve:
                style = {"color": COLOURS[at % len(COLOURS)], "linestyle": DASHES[at % len(DASHES)]}
                yield fit, fit.curve, {"label": fit.name[:60], "linewidth": 1.8, **style}

    def time_axis(self, axes: Axes, furthest: float | None = None) -> Callable[[Array], Any]:
        """Label the axis, and give the function that places the series' times on it."""
        series, calendar, ticks = self.series, self.series.calendar, max(3, self.width // 85)
        if calendar and calendar.date_at(1.1 * (series.origin + (furthest or series.end))):
            axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=2, maxticks=ticks + 2))
            axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
            axes.set_xlabel("Date (UTC)")
            return lambda times: [calendar.date_at(series.origin + time) for time in times]
        axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(_tick)
        axes.set_xlabel(f"Time ({_unit(series)})" if series.time_unit else "Time")
        return lambda times: series.origin + times


def _forecast(data: ChartData, axes: Axes) -> None:
    series = data.series
    forecast = data.analysis.forecast(data.models[0] if data.models else None)
    bands = {level: forecast.further_failures(data.until, level) for level in (data.level, min(0.5, data.level))}
    answer = bands[data.level]
    times = np.array([point.time for point in answer.path]) - series.origin
    place = data.time_axis(axes, times[-1])
    _observed(series, axes, place)

    def totals(path: Sequence[object], field: str) -> Array:
        return answer.observed_failures + np.array([getattr(point, field) for point in path], dtype=float)

    axes.plot(place(times), totals(answer.path, "estimate"), color=BLUE, linewidth=2, linestyle="--", label="Forecast")
    for (level, band), colour in zip(bands.items(), ("#d3e6f3", "#9cc6e2"), strict=False):
        edges = totals(band.path, "lower"), totals(band.path, "upper")
        axes.fill_between(place(times), *edges, color=colour, linewidth=0, label=f"{level:.0%} interval")
    _ship_day(series, axes)


def _curves(data: ChartData, axes: Axes) -> None:
    """With `until`, they go on over the forecast's interval."""
    series, until = data.series, data.series.end
    answer = data.analysis.forecast().further_failures(data.until, data.level) if data.goes_on else None
    if answer:
        until = answer.until - series.origin
    place = data.time_axis(axes, until)
    _observed(series, axes, place)
    for fit, curve, style in data.lines():
        times = np.linspace(0, series.end if fit.hazard else until, 200)
        axes.plot(place(times), series.earlier_failures + curve.mean(times), **style)
    if answer:
        ahead, lower, upper = np.array([(each.time, each.lower, each.upper) for each in answer.path], dtype=float).T
        edges = answer.observed_failures + lower, answer.observed_failures + upper
        label = f"Forecast, {data.level:.0%} interval"
        axes.fill_between(place(ahead - series.origin), *edges, color="#d5d9df", linewidth=0, label=label)
        # One curve that runs away must not flatten the others.
        axes.set_ylim(top=np.nanmin([axes.get_ylim()[1], 2 * edges[1][-1] + 1]))
    if trained := next((fit.series for fit in data.fits if fit.series and len(fit.series) < len(series)), None):
        axes.axvline(place(np.array([trained.end]))[0], color=INK, linewidth=1, linestyle=":", label="End of training")


def _residuals(data: ChartData, axes: Axes) -> None:
    series, place, shown = data.series, data.time_axis(axes), _thinned(data.series)
    axes.axhline(0, color=INK, linewidth=1)
    for _, curve, style in data.lines():
        axes.plot(place(series.time[shown]), series.cumulative[shown] - curve.mean(series.time[shown]), **style)
    _values(axes, "Observed − model (failures)")


def _failure_rate(data: ChartData, axes: Axes) -> None:
    series, place = data.series, data.time_axis(axes)
    edges = np.linspace(0, series.end, min(RATE_STEPS, max(3, len(series) // 5)) + 1)
    if series.kind == "counts":
        ends = series.time if len(series) <= 2 * RATE_STEPS else series.time[series.time.searchsorted(edges[1:])]
        edges = np.append(0.0, np.unique(ends))
    rates = np.diff(series.count_at(edges[1:]), prepend=0.0) / np.diff(edges)
    widths = np.diff(edges)
    if series.kind == "counts" and len(widths) > 1 and widths[-1] < 0.99 * widths[-2] and series.end % 1:
        # What it has had so far, spread over a whole period: its first hours would make a spike.
        rates[-1] *= widths[-1] / widths[-2]
        style: dict[str, Any] = {"facecolor": "none", "edgecolor": "#8a93a0", "hatch": "///"}
        axes.fill_between(place(edges[-2:]), rates[-1], label="Unfinished, so far", **style)
        edges, rates = edges[:-1], rates[:-1]
    axes.fill_between(
        place(edges), np.append(rates[0], rates), step="pre", color="#d5d9df", linewidth=0, label="Observed"
    )
    times = np.linspace(0, series.end, 201)[1:]
    for _, curve, style in data.lines():
        axes.plot(place(times), curve.intensity(times), **style)
    axes.set_ylim(0, 1.15 * rates.max() or 1)
    _values(axes, f"Failures per {_unit(series)}")


def _trend(data: ChartData, axes: Axes) -> None:
    series, place = since_birth(data.series), data.time_axis(axes)
    span, shown = place(np.array([0, data.series.end])), _thinned(series)
    times = series.origin - data.series.origin + series.time[shown]
    axes.plot(place(times), laplace_factors(series)[shown], color=BLUE, linewidth=2, label="Laplace statistic")
    axes.fill_between(span, -CRITICAL, CRITICAL, color="#d5d9df", alpha=0.6, linewidth=0, label="No clear trend")
    _values(axes, "Statistic (below 0: growth)")


def _convergence(data: ChartData, axes: Axes) -> None:
    for fit, _, style in data.lines():
        if fit.convergence:
            axes.step(fit.convergence.evaluations, fit.convergence.objective, where="post", **style)
    _values(
        axes, "Best log-likelihood" if data.analysis.fits[0].objective == "max_likelihood" else "Best sum of squares"
    )
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(_tick)
    axes.set_xlabel("Evaluations of the curve")


def _validity(plot: str, label: str, data: ChartData, axes: Axes) -> None:
    if all(fit.predictive_validity is None for fit in data.analysis.fits):
        raise InvalidInput("This chart needs a job with predictive_validity set to true.")
    axes.plot([0, 1], [0, 1], color=INK, linewidth=1, label="Perfect")
    for fit, _, style in data.lines():
        if drawn := getattr(fit.predictive_validity, plot, None):
            axes.plot(drawn.x, drawn.y, **style | {"label": f"{style['label']}: {drawn.distance:.2f}"})
    axes.set(xlim=(0, 1), ylim=(0, 1), xlabel=label)
    _values(axes, "Share of the predictions")


def _demonstration(series: Series, test: Demonstration, axes: Axes) -> None:
    failures = np.array([0, 1.1 * series.total + 4])
    accept, reject = (line.intercept + line.slope * failures for line in (test.accept_line, test.reject_line))
    widest = 1.05 * max(accept[-1], test.normalised_time)
    axes.fill_betweenx(failures, accept, widest, color="#cdece3", linewidth=0)
    axes.fill_betweenx(failures, reject.min(), reject, color="#f7dfcc", linewidth=0)
    shown = _thinned(series)
    times, totals = np.append(0, series.time[shown] * test.target_rate), np.append(0, series.cumulative[shown])
    axes.step(times, totals, where="post", color=INK, label="Observed")
    axes.plot(accept, failures, color=GREEN, linewidth=2, label="Accept, to the right")
    axes.plot(reject, failures, color=VERMILION, linewidth=2, linestyle="--", label="Reject, to the left")
    axes.set(xlim=(0, widest), ylim=failures, xlabel="Time × target rate")
    _values(axes, "Failures")


DRAWERS: dict[str, Callable[[ChartData, Axes], None]] = {
    "forecast": _forecast,
    "curves": _curves,
    "residuals": _residuals,
    "failure-rate": _failure_rate,
    "trend": _trend,
    "convergence": _convergence,
    "u-plot": partial(_validity, "u_plot", "Predicted probability"),
    "y-plot": partial(_validity, "y_plot", "Share of the transformed time"),
}


def job_chart(name: str, analysis: Analysis, *options: Any) -> str:
    return chart(name, ChartData(analysis, *options))


@np.errstate(all="ignore")
def chart(name: str, data: ChartData) -> str:
    return render(partial(DRAWERS[name], data), CHART_TITLES[name], data.width)


@np.errstate(all="ignore")
def demonstration_chart(series: Series, test: Demonstration, width: int = 800) -> str:
    return render(partial(_demonstration, series, test), f"Reliability demonstration: {test.decision}", width)


def track_record_chart(analysis: Analysis, record: TrackRecord, width: int) -> str:
    def draw(axes: Axes) -> None:
        rows = [(each.as_of, each.estimate, each.lower, each.upper, each.actual) for each in record.items]
        as_of, estimate, lower, upper, actual = np.array(rows, dtype=float).T
        times = ChartData(analysis, width=width).time_axis(axes)(as_of - analysis.series.origin)
        axes.vlines(times, lower, upper, color="#9cc6e2", linewidth=6, label=f"{record.level:.0%} interval")
        axes.plot(times, estimate, "_", color=BLUE, markersize=10, label="Forecast")
        axes.plot(times, actual, "o", color=INK, markersize=4, label="What happened")
        _values(axes, f"Failures in the next {duration(analysis.series, record.horizon)[:30]}")

    return render(draw, "Past forecasts, and what happened", width)


def backlog_chart(backlog: BacklogForecast, series: Series, width: int) -> str:
    def column(points: Sequence[object], field: str) -> Array:
        return np.array([getattr(point, field) for point in points], dtype=float)

    def draw(axes: Axes) -> None:
        ChartData(Analysis(series, [], []), width=width).time_axis(axes)
        past: Any = [point.date for point in backlog.past]
        coming: Any = [point.date for point in backlog.path]
        for field, label, style in (("found", "Found", INK), ("closed", "Closed", GREEN), ("open", "Open", VERMILION)):
            axes.plot(past, column(backlog.past, field), color=style, linewidth=2, label=label)
        if coming:
            axes.plot(coming, column(backlog.path, "estimate"), color=VERMILION, linestyle="--", label="Open, forecast")
            edges = column(backlog.path, "lower"), column(backlog.path, "upper")
            axes.fill_between(coming, *edges, color="#f7dfcc", linewidth=0, label=f"{backlog.level:.0%} interval")
        _ship_day(series, axes)
        _values(axes, "Defects")

    return render(draw, "Defects found, closed and open", width)


def _ship_day(series: Series, axes: Axes) -> None:
    if series.shipping:
        day: Any = datetime.combine(series.shipping.date, datetime.min.time(), UTC)
        axes.axvline(day, color=INK, linewidth=1, linestyle=":", label="Ship day")


def _observed(series: Series, axes: Axes, place: Callable[[Array], Any]) -> None:
    shown = _thinned(series)
    axes.plot(
        place(np.append(0, series.time[shown])),
        series.earlier_failures + np.append(0, series.cumulative[shown]),
        color=INK,
        linewidth=1.4,
        drawstyle="steps-post" if series.kind == "times" else "default",
        marker="o" if len(series) <= MOST_MARKERS and series.kind == "counts" else "",
        markersize=3.5,
        label="Observed",
    )
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    _values(axes, "Failures in all")


def _values(axes: Axes, label: str) -> None:
    axes.set_ylabel(label)
    axes.yaxis.set_major_formatter(_tick)


def _tick(value: float, position: float) -> str:
    return f"{value:,.8g}".replace("-", "−")


def _thinned(series: Series) -> np.ndarray:
    return np.unique(np.linspace(0, len(series) - 1, MOST_POINTS).round().astype(int))


def _unit(series: Series) -> str:
    unit = series.time_unit or "unit of time"
    return unit if len(unit) <= 20 else unit[:19] + "…"
