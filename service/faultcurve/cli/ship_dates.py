"""Ship dates in the command: sending them to a running service, and giving them with a file."""

import json
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path
from typing import IO, Any, TypeVar

import click

from faultcurve.core.releases.dates import GivenDate, GivenDates, Giver
from faultcurve.intake.limits import Limits
from faultcurve.intake.releases.date_files import read_ship_dates
from faultcurve.intake.releases.git_tags import read_git_tags
from faultcurve_client.cli.remote import RemoteProject, service_options, warn_of

Command = TypeVar("Command", bound=Callable[..., Any])

git_tags_option = click.option(
    "--git-tags",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Take ship dates from the tags of the git checkout in this folder.",
)


@click.command("ship-dates")
@click.argument("file", type=click.File("rb"), required=False)
@git_tags_option
@click.option("--project", required=True)
@click.option("--dataset", required=True, help="The whole, not one of its parts.")
@click.option("--date-order", type=click.Choice(["day_first", "month_first", "year_first"]))
@service_options
def ship_dates(
    file: IO[bytes] | None,
    git_tags: Path | None,
    project: str,
    dataset: str,
    date_order: str | None,
    url: str,
    key: str | None,
) -> None:
    """Send ship dates from FILE, which has a version and a date in each row, or from git tags."""
    if file and not git_tags:
        content, giver = file.read(), "hand"
    elif git_tags and not file:
        content, giver = json.dumps(read_git_tags(git_tags), default=str).encode(), "tags"
    else:
        raise click.UsageError("Give either FILE or --git-tags.")
    path, query = ("datasets", dataset, "ship-dates"), {"given_by": giver, "date_order": date_order}
    reply = RemoteProject(url, key, project).ask("PUT", *path, holding="items", content=content, **query)
    warn_of(reply)
    for each in reply["items"]:
        click.echo(
            f"{each['version']}\t{each['date']}\t{'planned' if each['planned'] else 'shipped'}\t{each['given_by']}"
        )


def date_options(command: Command) -> Command:
    """For a command that reads an export narrowed with --affected-version."""
    file = click.option("--ship-dates", type=click.File("rb"), help="A file with a version and its date in each row.")
    day = click.option("--ships-on", type=click.DateTime(["%Y-%m-%d"]), help="The day of --affected-version itself.")
    return file(day(git_tags_option(command)))


def take_dates(flags: dict[str, Any], reading: dict[str, Any]) -> GivenDates:
    file, folder, day = (flags.pop(name) for name in ("ship_dates", "git_tags", "ships_on"))
    if not (file or folder or day):
        return {}
    if len(versions := reading.get("affected_version", ())) != 1:
        raise click.UsageError("Ship dates go with an export of defects and one --affected-version.")
    by_hand: dict[str, date] = read_ship_dates(reading.get("date_order"), file.read(), Limits()) if file else {}
    if isinstance(day, datetime):
        by_hand[versions[0]] = day.date()
    found: dict[Giver, dict[str, date]] = {"hand": by_hand, "tags": read_git_tags(folder) if folder else {}}
    return {
        giver: [GivenDate(version, each, is_tag=giver == "tags") for version, each in dates.items()]
        for giver, dates in found.items()
    }
