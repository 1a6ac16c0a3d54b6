"""Comparing models over several files of failure data, with no server."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from faultcurve import core
from faultcurve.core import FitSettings, InvalidInput, Leaderboard, Notice
from faultcurve.core.analysis import work
from faultcurve.core.estimation.engines import one_off
from faultcurve.core.ranking import get_method
from faultcurve.core.ranking.leaderboard import DatasetLeftOut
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
    """Read and fit each file, and order the models by their mean rank. Files with the same data count once."""
    settings = settings or FitSettings()
    if get_method(method).id == "prequential":
        settings = replace(settings, predictive_validity=True)
    forecast = method in ("predictive", "backtest")
    uploads: dict[str, Counted] = {}
    first_with: dict[bytes, str] = {}
    copies = []
    for name in dict.fromkeys(map(str, paths)):
        upload = _read(name, options or ReadOptions())
        first = first_with.setdefault(upload.series.time.tobytes() + upload.series.cumulative.tobytes(), name)
        if first == name:
            uploads[name] = upload
        else:
            copies.append(DatasetLeftOut(name, f"It has the same data as {first}."))
    rankings = {}
    with one_off(sum(work(len(each.series), settings, forecast=forecast) for each in uploads.values())):
        for name, upload in uploads.items():
            try:
                rankings[name] = core.analyse(upload.series, settings, forecast=forecast).ranking(method)
            except InvalidInput as error:
                raise InvalidInput(f"{name}: {error}") from None
    board = core.leaderboard(rankings)
    of_files = [Notice(each.code, f"{name}: {each.message}") for name in uploads for each in uploads[name].warnings]
    return replace(board, left_out=[*board.left_out, *copies], warnings=[*board.warnings, *of_files])


def _read(name: str, options: ReadOptions) -> Counted:
    try:
        with Path(name).open("rb") as file:
            return read_file(file.read(Limits.upload_bytes + 1), options)
    except OSError as error:
        raise InvalidInput(f"Cannot read {name}: {error.strerror}.") from None
    except InvalidInput as error:
        raise InvalidInput(f"{name}: {error}") from None
