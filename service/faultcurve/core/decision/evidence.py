"""All that a verdict rests on."""

from collections.abc import Sequence
from dataclasses import dataclass

from faultcurve.core.backlog.backlog import Backlog
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.results import Notice


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What is known of one release, or of any other dataset."""

    forecast: Forecast
    backlog: Backlog | None = None
    """None where the data has no defect records."""
    warnings: Sequence[Notice] = ()
    """About the data: how it was read, and how old it is. Each `Doubt` among them keeps its targets from passing."""
    unit_assumed: bool = False
    """Nobody chose the data's unit of time."""
