"""Fitting a file, with no server."""

import json
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import click
from pydantic_core import to_json
from rich import box
from rich.console import Console
from rich.table import Column, Table

from faultcurve.cli.file_input import compute, read, reading_options, take_reading_options, team_file_option, warn
from faultcurve.cli.report_file import write_report
from faultcurve.cli.ship_dates import date_options, take_dates
from faultcurve.core import Analysis, InvalidInput, Ranking, RankOptions, assess_trend, track_record
from faultcurve.core.estimation.objectives import OBJECTIVES
from faultcurve.core.estimation.optimizers import OPTIMIZERS
from faultcurve.core.forecast.summaries import duration, failures
from faultcurve.core.ranking import METHODS
from faultcurve.intake.counted import Counted
from faultcurve.intake.team_file import TeamFile
from faultcurve.services.fitting.job_settings import JobSettings


def _json_object(context: click.Context, option: click.Parameter, text: str | None) -> dict[str, Any]:
    try:
        if isinstance(value := json.loads(text or "{}"), dict):
            return value
    except ValueError as error:
        raise click.BadParameter(f"it is not JSON: {error}") from None
    raise click.BadParameter("it must be a JSON object")


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--json", "as_json", is_flag=True, help="Print everything as JSON, in the API's own shapes.")
@click.option("--report", type=click.Path(dir_okay=False, path_type=Path), help="Also write an HTML report.")
@click.option("--method", type=click.Choice(list(METHODS)), default="weighted_criteria", help="The ranking to print.")
@click.option("--horizon", help="For the predictive ranking: how far past the data to judge, such as 10 or 4w.")
@click.option("--models", help="classic (the default), all, gaps, extended, covariate, or ids with commas.")
@click.option("--objective", type=click.Choice(list(OBJECTIVES)))
@click.option("--optimizer", type=click.Choice(list(OPTIMIZERS)))
@click.option("--seed", type=int)
@click.option("--train-fraction", type=float, help="Fit this share of the points, and test on the rest.")
@click.option("--forecast/--no-forecast", default=None, help="Leaving it out is about ten times quicker.")
@click.option("--predictive-validity", is_flag=True, default=None, help="Also predict the later half step by step.")
@click.option("--track-record", "replay", is_flag=True, help="Also replay the forecast from past dates.")
@click.option("--settings", callback=_json_object, help="Any of a job's settings, as JSON. The flags above win.")
@date_options
@team_file_option
@reading_options()
def fit(
    file: IO[bytes],
    as_json: bool,
    report: Path | None,
    method: str,
    horizon: str | None,
    replay: bool,
    settings: dict[str, Any],
    team: TeamFile | None,
    **flags: Any,
) -> None:
    """Fit, rank and forecast the failure data in FILE, with no server. `-` is standard input."""
    options = take_reading_options(flags)
    dates = take_dates(flags, options)
    flags["predictive_validity"] = flags["predictive_validity"] or method == "prequential" or None
    asked = _job_settings(settings, flags)
    if horizon and not asked.forecast:
        raise InvalidInput("--horizon is for the predictive ranking, which needs the forecast. Leave one of them out.")
    upload = read(file, options, dates, team)
    warn(each.message for each in upload.warnings)
    analysis = compute(upload, asked)
    if horizon:
        others = [each for each in analysis.rankings if each.method != "predictive"]
        analysis = replace(analysis, rankings=[*others, analysis.ranking("predictive", RankOptions(horizon=horizon))])
    record = track_record(analysis.series) if replay else None
    if report:
        write_report(report, Path(file.name).name, upload, asked, analysis, record)
    if as_json:
        click.echo(
            to_json(_document(upload, asked, analysis) | {"track_record": record}, indent=2, inf_nan_mode="null")
        )
    else:
        _print(upload, analysis, analysis.ranking(method))
        if record:
            click.echo(record.summary)
    # Around a ship day the forecast needs no fit, nor any report.
    if all(each.status != "fitted" for each in analysis.fits) and not (dates.ship_dates and analysis.ensemble):
        raise InvalidInput(f"No model could be fitted. {analysis.fits[0].reason}")


def _job_settings(settings: dict[str, Any], flags: dict[str, Any]) -> JobSettings:
    given = {name: value for name, value in flags.items() if value is not None}
    if "," in given.get("models", ""):
        given["models"] = [model.strip() for model in given["models"].split(",")]
    if "optimizer" in given:
        own = settings.get("optimizer")
        given["optimizer"] = {**(own if isinstance(own, dict) else {}), "name": given["optimizer"]}
    return JobSettings.model_validate(settings | given)


def _document(upload: Counted, asked: JobSettings, analysis: Analysis) -> dict[str, Any]:
    from faultcurve.api.fitting.fits import Fit

    series, forecast = upload.series, analysis.forecast() if analysis.ensemble else None
    size = {"kind": series.kind, "points": series.observations, "total_failures": series.total, "end": series.end}
    axis: dict[str, Any] = {"time_unit": series.time_unit, "start": series.start, "scope": series.scope}
    axis["scope_assumed"] = upload.scope_assumed
    return {
        "dataset": {**size, **axis, "warnings": upload.warnings, "reading": upload.reading},
        "settings": asked.resolved(),
        "fits": [Fit.of(each) for each in analysis.fits],
        "rankings": analysis.rankings,
        "forecast": forecast and forecast.further_failures(),
        "reliability": forecast and forecast.reliability(),
    }


def _print(upload: Counted, analysis: Analysis, ranking: Ranking) -> None:
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    console.width = console.width if console.is_terminal else 120
    series, reading = upload.series, upload.reading
    # An export has many columns, and only the one that dates its defects is ever in doubt.
    shown = [each for each in reading.columns if each.used_as] if reading else []
    shown = [each for each in shown if each.used_as == "created"] or shown
    used = ", ".join(f"{each.name or each.position!r} as {each.used_as}" for each in shown)
    console.print(f"Read {failures(series.total)} in {duration(series, series.end)}{used and ': '}{used}.")
    if upload.scope_assumed:
        console.print(
            f"The scope was taken to be {series.scope}. To say otherwise, set --scope to test, release or product."
        )
    for group in reading.left_out if reading else ():
        console.print(f"Rows left out: {group.count}, {group.reason}.")
    # One model alone leads everything, which is no news.
    is_a_contest = len(analysis.fits) > 1 or ranking.method == "predictive"
    predictive = analysis.ranking("predictive") if analysis.ensemble and is_a_contest else None
    if predictive and predictive.entries:
        console.print(_leaders(analysis), soft_wrap=False)
        console.print(predictive.summary)
    if ranking.entries:
        console.print(_table(analysis, ranking), soft_wrap=False)
        for effect in analysis.fit(ranking.entries[0].model).effects or ():
            console.print(effect.summary)
    for exclusion in ranking.excluded:
        console.print(f"Not ranked: {exclusion.model}. {exclusion.reason}")
    answer = analysis.forecast().further_failures() if analysis.ensemble else None
    console.print(answer.summary if answer else assess_trend(analysis.series).message, style="bold")
    if answer and series.shipping:
        console.print(answer.trust)
    for warning in dict.fromkeys(
        each for result in (ranking, predictive, answer) if result for each in result.warnings
    ):
        if warning not in upload.warnings:
            console.print(f"Warning: {warning.message}", style="yellow")


def _leaders(analysis: Analysis) -> Table:
    table = Table("Fits best", "Should predict best", box=box.SIMPLE_HEAD)
    table.add_row(*(fit.name if fit else "-" for fit in map(analysis.leader, ("weighted_criteria", "predictive"))))
    return table


def _table(analysis: Analysis, ranking: Ranking) -> Table:
    numbers = (Column(name, justify="right", no_wrap=True) for name in (ranking.score_name, "sse", "total"))
    table = Table(
        Column("rank", justify="right"), Column("model", no_wrap=True), *numbers, "notes", box=box.SIMPLE_HEAD
    )
    for entry in ranking.entries:
        found = analysis.fit(entry.model)
        notes = [warning.code for warning in found.warnings if warning.code != "same_curve"]
        if entry.repeats:
            notes.append(f"same curve as {entry.repeats}")
        total = "-" if found.expected_total is None else f"{found.expected_total:,.1f}"
        figures = f"{entry.score:.5g}", f"{found.criteria['sse']:.5g}", total
        table.add_row(str(entry.rank), entry.model, *figures, ", ".join(notes), style="dim" if entry.repeats else None)
    return table
