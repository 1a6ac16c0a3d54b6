"""Ship dates in the command: sending them to a running service, and giving them with a file."""

import json
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path
from typing import IO, Any, TypeVar

import click

from faultcurve.core import InvalidInput
from faultcurve.core.releases.given_dates import GivenDate, Giver
from faultcurve.core.releases.tags import TagRules, pattern_problem
from faultcurve.intake.declared import Declared
from faultcurve.intake.limits import Limits
from faultcurve.intake.releases.date_files import read_ship_dates
from faultcurve.intake.releases.git_tags import is_shallow, read_git_tags
from faultcurve_client.cli.remote import RemoteProject, service_options, warn_of

Command = TypeVar("Command", bound=Callable[..., Any])


def git_tags_options(command: Command) -> Command:
    folder = click.option(
        "--git-tags",
        type=click.Path(exists=True, file_okay=False, path_type=Path),
        help="Take ship dates from the tags of the git checkout in this folder.",
    )
    pattern = click.option("--tag-pattern", multiple=True, help="Which tags are the product's own, such as 'shop-*'.")
    return folder(pattern(command))


@click.command("ship-dates")
@click.argument("file", type=click.File("rb"), required=False)
@git_tags_options
@click.option("--project", required=True)
@click.option("--dataset", required=True, help="The whole, not one of its parts.")
@click.option("--date-order", type=click.Choice(["day_first", "month_first", "year_first"]))
@click.option("--version-column", help="Where FILE has several that may be.")
@click.option("--date-column")
@service_options
def ship_dates(
    file: IO[bytes] | None,
    git_tags: Path | None,
    tag_pattern: tuple[str, ...],
    project: str,
    dataset: str,
    url: str,
    key: str | None,
    **query: Any,
) -> None:
    """Send ship dates from FILE, which has a version and a date in each row, or from git tags.

    The service remembers a --tag-pattern.
    """
    if file and not git_tags:
        content, query["given_by"] = file.read(), "hand"
    elif git_tags and not file:
        content = json.dumps(read_git_tags(git_tags), default=str).encode()
        query |= {"given_by": "tags", "keep_others": is_shallow(git_tags) or None}
    else:
        raise click.UsageError("Give either FILE or --git-tags.")
    service, path = RemoteProject(url, key, project), ("datasets", dataset)
    if tag_pattern:
        patterns = json.dumps({"patterns": tag_pattern}).encode()
        service.ask("PUT", *path, "tag-patterns", holding="items", content=patterns)
    reply = service.ask("PUT", *path, "ship-dates", holding="items", content=content, **query)
    if git_tags and (tags := reply.get("tags")):
        if tags["in_doubt"]:
            raise InvalidInput(f"{tags['summary']} Give it as --tag-pattern.")
        click.echo(tags["summary"], err=True)
    warn_of(reply)
    for each in reply["items"]:
        click.echo(
            f"{each['version']}\t{each['date']}\t{'planned' if each['planned'] else 'shipped'}\t{each['given_by']}"
        )


def date_options(command: Command) -> Command:
    """For a command that reads an export narrowed with --affected-version."""
    file = click.option("--ship-dates", type=click.File("rb"), help="A file with a version and its date in each row.")
    day = click.option("--ships-on", type=click.DateTime(["%Y-%m-%d"]), help="The day of --affected-version itself.")
    return file(day(git_tags_options(command)))


def take_dates(flags: dict[str, Any], reading: dict[str, Any]) -> Declared:
    file, folder, day, patterns = (flags.pop(name) for name in ("ship_dates", "git_tags", "ships_on", "tag_pattern"))
    if problem := next(filter(None, map(pattern_problem, patterns)), None):
        raise click.UsageError(f"--tag-pattern {problem}.")
    if not (file or folder or day):
        return Declared()
    if len(versions := reading.get("affected_version", ())) != 1:
        raise click.UsageError("Ship dates go with an export of defects and one --affected-version.")
    by_hand: dict[str, date] = read_ship_dates(reading.get("date_order"), file.read(), Limits()) if file else {}
    if isinstance(day, datetime):
        by_hand[versions[0]] = day.date()
    found: dict[Giver, dict[str, date]] = {"hand": by_hand, "tags": read_git_tags(folder) if folder else {}}
    given = {
        giver: [GivenDate(version, each, is_tag=giver == "tags") for version, each in dates.items()]
        for giver, dates in found.items()
    }
    return Declared(ship_dates=given, tag_rules=TagRules(patterns, [folder.resolve().name] if folder else []))
