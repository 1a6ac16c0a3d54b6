"""Comparing models over several files, with no server."""

from typing import Any

import click
from pydantic_core import to_json
from rich import box
from rich.console import Console
from rich.table import Column, Table

from faultcurve import files
from faultcurve.cli.file_input import reading_options, take_reading_options, warn
from faultcurve.core import FitSettings, InvalidInput
from faultcurve.core.estimation.objectives import OBJECTIVES
from faultcurve.core.ranking import METHODS

ANSWERS = {True: "no", False: "yes", None: "-"}


@click.command()
@click.argument("paths", metavar="FILES...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON, in the API's own shape.")
@click.option("--method", type=click.Choice(list(METHODS)), default="predictive", help="How each file ranks them.")
@click.option("--models", default="classic", help="classic (the default), all, extended, or ids with commas.")
@click.option("--objective", type=click.Choice(list(OBJECTIVES)), default="least_squares")
@reading_options()
def leaderboard(paths: tuple[str, ...], as_json: bool, method: str, models: str, objective: str, **flags: Any) -> None:
    """Fit each of FILES, and order the models by their mean rank over all of them."""
    settings = FitSettings(models=[name.strip() for name in models.split(",")], objective=objective)
    board = files.leaderboard(paths, method, settings, files.ReadOptions(**take_reading_options(flags)))
    if not board.entries:
        raise InvalidInput(" ".join(f"{each.dataset}: {each.reason}" for each in board.left_out))
    if as_json:
        click.echo(to_json(board, indent=2))
        return
    warn(
        [
            *(each.message for each in board.warnings),
            *(f"{each.dataset} is left out. {each.reason}" for each in board.left_out),
        ]
    )
    numbers = (Column(name, justify="right") for name in ("mean rank", "wins", "skipped"))
    table = Table("model", *numbers, "worse than the leader", box=box.SIMPLE_HEAD)
    for each in board.entries:
        table.add_row(
            each.model, f"{each.mean_rank:.2f}", str(each.wins), str(each.skipped), ANSWERS[each.as_good_as_leader]
        )
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(table)
    console.print(board.summary, style="bold", soft_wrap=True)
