"""What a release meeting signs off, besides the forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

from faultcurve.core.backlog.questions import BacklogForecast
from faultcurve.core.decision.answers import Gate
from faultcurve.core.decision.news import News


@dataclass(frozen=True)
class VerdictPage:
    gate: Gate | None = None
    no_verdict: str = "No targets are set, so there is no verdict."
    backlog: BacklogForecast | None = None
    shipment: Sequence[str] = ()
    """The record of its shipping, in sentences."""
    is_signed: bool = False
    news: News | None = None
