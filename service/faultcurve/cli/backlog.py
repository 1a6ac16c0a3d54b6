"""The open defects and their forecast, from a file or a service."""

import json
from datetime import datetime
from typing import IO, Any

import click

from faultcurve import core
from faultcurve.cli.file_input import (
    as_reply,
    forecast_of,
    read,
    reading_options,
    take_reading_options,
    team_file_option,
)
from faultcurve.cli.ship_dates import date_options, take_dates
from faultcurve.intake.declared import Declared
from faultcurve.intake.team_file import TeamFile
from faultcurve_client.cli.remote import RemoteProject, service_options, warn_of


@click.command()
@click.argument("file", type=click.File("rb"), required=False)
@click.option("--project", help="With --dataset: ask a running service, in place of reading FILE.")
@click.option("--dataset")
@service_options
@click.option("--until-date", type=click.DateTime(["%Y-%m-%d"]), help="By default 13 weeks on.")
@click.option("--open-severity", "severity", multiple=True, help='Only these, such as "Blocker, Critical".')
@click.option("--down-to", type=int, help="The number to give dates for. 0 by default.")
@click.option("--pace", type=float, help="What if defects were closed so many times as fast?")
@click.option("--level", type=float, help="Of the interval. 0.9 by default.")
@click.option("--json", "as_json", is_flag=True, help="Print the whole answer as JSON.")
@date_options
@team_file_option
@reading_options()
def backlog(
    file: IO[bytes] | None,
    project: str | None,
    dataset: str | None,
    url: str,
    key: str | None,
    until_date: datetime | None,
    as_json: bool,
    team: TeamFile | None,
    **flags: Any,
) -> None:
    """How many defects are open, how many will be on a date, and when they will be cleared."""
    options = take_reading_options(flags)
    dates = take_dates(flags, options)
    query = {name: value for name, value in flags.items() if value not in (None, ())}
    if file and not (project or dataset):
        answer = _ask_here(file, options, dates, team, until_date, query)
    elif project and dataset and not (file or options or team):
        query["until_date"] = until_date and until_date.isoformat()
        answer = RemoteProject(url, key, project).ask(
            "GET", "datasets", dataset, "backlog", holding="open_now", **query
        )
    else:
        raise click.UsageError("Give either FILE and how to read it, or --project and --dataset.")
    warn_of(answer)
    lines = [answer["summary"], *map(_line, answer["defects"])]
    click.echo(json.dumps(answer, indent=2) if as_json else "\n  ".join(lines))


def _ask_here(
    file: IO[bytes],
    options: dict[str, Any],
    dates: Declared,
    team: TeamFile | None,
    until: datetime | None,
    query: dict[str, Any],
) -> Any:
    upload = read(file, options, dates, team)
    if upload.backlog is None:
        raise core.InvalidInput("The file holds counts or times, which say nothing of what is open. Give an export.")
    answer = core.forecast_backlog(upload.backlog, forecast_of(upload), until, **query)
    return as_reply(answer, upload)


def _line(defect: dict[str, Any]) -> str:
    cells = defect["id"], *defect["severities"], f"since {defect['created_at'][:10]}", defect["title"], defect["url"]
    return "".join(filter(str.isprintable, "  ".join(filter(None, cells))))
