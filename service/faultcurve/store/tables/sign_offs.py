"""The record that a release shipped, with the verdict and the forecast of that day."""

import datetime
from typing import Any

from sqlalchemy import Date
from sqlalchemy.orm import Mapped, mapped_column, relationship

from faultcurve.core.decision.answers import Gate
from faultcurve.core.releases.outcomes import KeptForecast
from faultcurve.store.tables.base import Base, Created, Document, owned_by
from faultcurve.store.tables.origins import Origin


class Shipment(Base):
    """It names no job and no version, since those are deleted when they are old."""

    __tablename__ = "shipments"

    origin_id: Mapped[int] = owned_by("origins", primary_key=True)
    release: Mapped[str]
    date: Mapped[datetime.date] = mapped_column(Date)
    note: Mapped[str | None]
    recorded_by: Mapped[str | None]
    created_at: Mapped[Created]
    as_of: Mapped[datetime.datetime]
    targets: Mapped[dict[str, Any] | None] = mapped_column(Document())
    gate: Mapped[Gate | None] = mapped_column(Document(Gate))
    open_counts: Mapped[dict[str, int] | None] = mapped_column(Document())
    forecasts: Mapped[list[KeptForecast]] = mapped_column(Document(list[KeptForecast]))

    origin: Mapped[Origin] = relationship()
