"""The page that a release meeting signs off, as one HTML file that needs nothing else."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from faultcurve.core import Analysis, Notice, TrackRecord, assess_trend
from faultcurve.core.catalogue import model_of
from faultcurve.web.budget_chart import budget_chart
from faultcurve.web.charts import LEADERS, ChartData, backlog_chart, chart, track_record_chart
from faultcurve.web.contents import report_policy, report_style
from faultcurve.web.verdict_page import VerdictPage

SHOWN_CRITERIA = ("rmse", "r_squared", "aic")
WIDE, HALF = 900, 440


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return "–"
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:.{digits}g}"


def report(
    analysis: Analysis,
    title: str,
    facts: Mapping[str, object],
    warnings: Sequence[Notice] = (),
    record: TrackRecord | None = None,
    page: VerdictPage | None = None,
) -> str:
    """`facts` say where the results came from, and `warnings` are about the data."""
    forecast = replace(analysis.forecast(), track_record=record) if analysis.ensemble else None
    environment = Environment(loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined)
    environment.filters["number"] = number
    order = {entry.model: entry.rank for entry in analysis.rankings[0].entries}
    predictive = analysis.ranking("predictive") if forecast else None
    best = [fit.model for fit in map(analysis.leader, ("weighted_criteria", "predictive")) if fit]
    runners_up = [entry.model for entry in analysis.rankings[0].distinct().entries]
    leaders = list(dict.fromkeys([*best, *runners_up]))[:LEADERS]
    page, further = page or VerdictPage(), forecast and forecast.further_failures()
    gate, backlog = page.gate, page.backlog
    notices = [*warnings, *(each for answer in (gate, further, backlog) if answer for each in answer.warnings)]
    in_the_verdict = {each.code for each in (*gate.doubts, *gate.remarks)} if gate else set()
    return environment.get_template("report.html").render(
        title=title,
        facts=facts,
        record=record,
        record_chart=record and record.items and Markup(track_record_chart(analysis, record, WIDE)),
        warnings=list(dict.fromkeys(each.message for each in notices if each.code not in in_the_verdict)),
        page=page,
        gate=gate,
        backlog=backlog,
        backlog_chart=backlog and backlog.past and Markup(backlog_chart(backlog, analysis.series, WIDE)),
        budget_chart=gate and gate.budget and gate.budget.stage != "ahead" and Markup(budget_chart(gate.budget, WIDE)),
        as_of=forecast and forecast.as_of,
        style=Markup(report_style()),
        policy=report_policy(),
        series=analysis.series,
        trend=assess_trend(analysis.series),
        further=further,
        reliability=forecast and forecast.reliability(),
        rankings=analysis.rankings,
        fits_best=analysis.leader("weighted_criteria"),
        predicts_best=analysis.leader("predictive"),
        predictive=predictive,
        curves_chart=lambda: Markup(
            chart("curves", ChartData(analysis, leaders, predictive.until if predictive else None, width=WIDE))
        ),
        ranks=[{entry.model: entry.rank for entry in ranking.entries} for ranking in analysis.rankings],
        fits=sorted(analysis.fits, key=lambda fit: order.get(fit.model, len(analysis.fits) + 1)),
        model_of=model_of,
        repeats={
            entry.model: analysis.fit(entry.repeats).name for entry in analysis.rankings[0].entries if entry.repeats
        },
        by_effort=min(
            (fit for fit in analysis.fits if fit.hazard), key=lambda fit: fit.criteria["aic"] or math.inf, default=None
        ),
        criteria=SHOWN_CRITERIA,
        wide_chart=lambda name: Markup(chart(name, ChartData(analysis, width=WIDE))),
        half_chart=lambda name: Markup(chart(name, ChartData(analysis, leaders, width=HALF))),
    )
