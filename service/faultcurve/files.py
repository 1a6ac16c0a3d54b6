"""Comparing models over several files of failure data, with no server."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from faultcurve import core
from faultcurve.core import FitSettings, InvalidInput, Leaderboard, Notice
from faultcurve.core.analysis import work
from faultcurve.core.estimation.engines import one_off
from faultcurve.core.ranking import get_method
from faultcurve.intake.counted import Counted
from faultcurve.intake.files import ReadOptions, read_file
from faultcurve.intake.limits import Limits

__all__ = ["ReadOptions", "leaderboard"]


def leaderboard(
    paths: Iterable[str | Path],
    method: str = "predictive",
    settings: FitSettings | None = None,
    options: ReadOptions | None = None,
) -> Leaderboard:
    """Read and fit each file, and order the models by their mean rank. A file that is named twice counts once."""
    settings = settings or FitSettings()
    if get_method(method).id == "prequential":
        settings = replace(settings, predictive_validity=True)
    forecast = method in ("predictive", "backtest")
    names = {Path(path).resolve(): str(path) for path in paths}.values()
    uploads = {name: _read(name, options or ReadOptions()) for name in names}
    rankings = {}
    with one_off(sum(work(len(each.series), settings, forecast=forecast) for each in uploads.values())):
        for name, upload in uploads.items():
            try:
                rankings[name] = core.analyse(upload.series, settings, forecast=forecast).ranking(method)
            except InvalidInput as error:
                raise InvalidInput(f"{name}: {error}") from None
    board = core.leaderboard(rankings)
    of_files = [Notice(each.code, f"{name}: {each.message}") for name in uploads for each in uploads[name].warnings]
    return replace(board, warnings=[*board.warnings, *of_files])


def _read(name: str, options: ReadOptions) -> Counted:
    try:
        with Path(name).open("rb") as file:
            return read_file(file.read(Limits.upload_bytes + 1), options)
    except OSError as error:
        raise InvalidInput(f"Cannot read {name}: {error.strerror}.") from None
    except InvalidInput as error:
        raise InvalidInput(f"{name}: {error}") from None
