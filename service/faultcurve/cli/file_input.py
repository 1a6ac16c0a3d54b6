"""What the commands that need no server share: a file, the options for reading it, and a progress bar."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import IO, Any, Literal, TypeVar, get_args, get_origin

import click
from pydantic import TypeAdapter
from rich.console import Console
from rich.progress import Progress

from faultcurve.core import Analysis, Auto, Forecast, InvalidInput, Notice, analyse, make_forecast
from faultcurve.core.analysis import work
from faultcurve.core.data.calendar import date_at
from faultcurve.core.estimation.engines import one_off
from faultcurve.intake.counted import Counted
from faultcurve.intake.declared import Declared
from faultcurve.intake.defects.records import SPLIT_OPTIONS
from faultcurve.intake.file_dates import old_data
from faultcurve.intake.files import ReadOptions, read_file
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import Alternative, Ambiguous
from faultcurve.intake.team_file import TeamFile, read_team_file
from faultcurve.services.fitting.job_settings import JobSettings

Command = TypeVar("Command", bound=Callable[..., Any])

LOG_SECONDS = 3
# A split makes datasets, which only the service keeps.
OPTIONS = {name: field for name, field in ReadOptions.model_fields.items() if name not in SPLIT_OPTIONS}

# Users' text must not be taken for rich's markup.
errors = Console(stderr=True, markup=False, highlight=False, emoji=False)


def reading_options(*, period_is_taken: bool = False) -> Callable[[Command], Command]:
    """A flag for each of the file reader's options, which arrives as `read_NAME`."""
    # The gate's --period is a length of time.
    period = ["--count-per"] if period_is_taken else ["--period", "--count-per"]

    def decorate(command: Command) -> Command:
        for name, field in reversed(OPTIONS.items()):
            literal = next((each for each in get_args(field.annotation) if get_origin(each) is Literal), None)
            command = click.option(
                *(period if name == "period" else [flag(name)]),
                f"read_{name}",
                type=click.Choice(get_args(literal)) if literal else bool if field.annotation is bool else str,
                multiple=get_origin(field.annotation) is list,
                help=field.description,
            )(command)
        return command

    return decorate


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def take_reading_options(flags: dict[str, Any]) -> dict[str, Any]:
    given = {name: flags.pop(f"read_{name}") for name in OPTIONS}
    return {name: value for name, value in given.items() if value not in (None, ())}


def team_file_option(command: Command) -> Command:
    """It arrives as `team`."""

    def load(context: click.Context, option: click.Parameter, file: IO[bytes] | None) -> TeamFile | None:
        return read_team_file(file.read(), file.name) if file else None

    described = "With FILE: your team's words and waivers, in TOML."
    return click.option("--team-file", "team", type=click.File("rb"), callback=load, help=described)(command)


def read(file: IO[bytes], options: dict[str, Any], dates: Declared, team: TeamFile | None) -> Counted:
    declared = replace(dates, vocabulary=team.words) if team else dates
    try:
        upload = read_file(file.read(Limits.upload_bytes + 1), ReadOptions(**options), declared=declared)
    except Ambiguous as doubt:
        raise InvalidInput("\n".join([doubt.cause, *map(_as_flags, doubt.readings)])) from None
    series = upload.series
    tags = upload.dates.tags if upload.dates else None
    if tags and tags.in_doubt:
        raise InvalidInput(f"{tags.summary} Give it as --tag-pattern.")
    if tags and tags.passed_over:
        upload.warn(Notice("tags_chosen", tags.summary))
    if dates.ship_dates and not series.shipping:
        version = options["affected_version"][0]
        raise InvalidInput(
            f"Version {version!r} has no ship date, or the file is no export of defects. Give --ships-on."
        )
    upload.warn(*old_data(date_at(series.start, series.time_unit, series.end), ReadOptions(**options).until))
    return upload


def as_reply(answer: Any, upload: Counted) -> Any:
    """As the service would send it, with the file's warnings first."""
    answer = replace(answer, warnings=list(dict.fromkeys([*upload.warnings, *answer.warnings])))
    return TypeAdapter(type(answer)).dump_python(answer, mode="json")


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        errors.print(f"Warning: {message}", style="yellow", soft_wrap=True)


def compute(upload: Counted, settings: JobSettings) -> Analysis:
    series = upload.series.window(settings.range.since, settings.range.until) if settings.range else upload.series
    started = reported = time.monotonic()
    with Progress(console=errors, transient=True, disable=not errors.is_terminal) as progress:
        bar = progress.add_task("Fitting", total=1)

        def show(share: float) -> None:
            nonlocal reported
            progress.update(bar, completed=share)
            # A log cannot show a bar, so it gets a line now and then.
            if not errors.is_terminal and (now := time.monotonic()) - reported > LOG_SECONDS:
                errors.print(f"Fitting: {share:.0%} after {(reported := now) - started:.0f} s")

        fit_settings = settings.fit_settings()
        with one_off(work(len(series), fit_settings, forecast=settings.forecast)):
            return analyse(series, fit_settings, forecast=settings.forecast, on_progress=show)


def forecast_of(upload: Counted) -> Forecast:
    with one_off(Auto().work(len(upload.series))):
        return make_forecast(upload.series)


def _as_flags(reading: Alternative) -> str:
    return (
        f"  Add {' '.join(f'{flag(name)} {value}' for name, value in reading.options.items())} for "
        f"{reading.description}."
    )
