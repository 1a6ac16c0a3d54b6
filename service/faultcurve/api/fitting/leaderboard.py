"""Which model suits a project: as JSON, as CSV and as a chart."""

from typing import Annotated

from fastapi import Depends, Query, Request

from faultcurve.api.forecasts.reports import Svg, Width
from faultcurve.api.http.csv_reply import Csv
from faultcurve.api.http.parameters import CommaSeparated, Db, ProjectName, split
from faultcurve.api.http.routing import project_router
from faultcurve.core import Leaderboard
from faultcurve.core.catalogue import select_fits
from faultcurve.core.ranking import METHODS, get_method
from faultcurve.intake.fields import Text
from faultcurve.services.fitting.leaderboard import project_leaderboard
from faultcurve.store.datasets import find_project

router = project_router("", "rankings")

COLUMNS = ["model", "mean_rank", "wins", "skipped", "as_good_as_leader"]


def _leaderboard(
    db: Db,
    project: ProjectName,
    method: Annotated[Text, Query(description=f"One of {', '.join(METHODS)}.")] = "predictive",
    datasets: Annotated[CommaSeparated | None, Query(description="Only these, comma-separated.")] = None,
    exclude: Annotated[CommaSeparated | None, Query(description="All datasets but these, comma-separated.")] = None,
    models: Annotated[
        CommaSeparated | None,
        Query(description="Comma-separated. By default, those that most datasets were fitted with."),
    ] = None,
) -> Leaderboard:
    chosen = select_fits(split(models) or ()) if models else None
    with db.read() as session:
        return project_leaderboard(
            session,
            find_project(session, project),
            get_method(method).id,
            split(datasets),
            split(exclude) or (),
            chosen,
        )


Board = Annotated[Leaderboard, Depends(_leaderboard)]


@router.get("/leaderboard")
def get_leaderboard(board: Board) -> Leaderboard:
    """Each model's mean rank and wins over the datasets, and which of them cannot be told apart."""
    return board


@router.get("/leaderboard.csv", response_class=Csv)
def export_leaderboard(project: ProjectName, board: Board) -> Csv:
    """A row per model."""
    test = [getattr(board.friedman, name, None) for name in ("p_value", "critical_difference")]
    rows = (
        [*(getattr(each, name) for name in COLUMNS), board.method, len(board.datasets), *test] for each in board.entries
    )
    return Csv.of(f"leaderboard-{project}", [*COLUMNS, "method", "datasets", "p_value", "critical_difference"], rows)


@router.get("/leaderboard.svg", response_class=Svg)
async def get_leaderboard_chart(request: Request, board: Board, width: Width = 800) -> Svg:
    """The mean ranks. Models whose bars overlap cannot be told apart."""
    key = repr((board.method, board.entries, board.friedman, len(board.datasets))), width
    function = "faultcurve.web.leaderboard_chart:leaderboard_chart"
    return Svg(await request.app.state.drawings.draw(key, function, lambda: (board, width)))
