"""The record that a release shipped, with the verdict and the forecast of that day."""

import datetime
from typing import Any, Literal

from sqlalchemy import Date, Index, Text
from sqlalchemy.orm import Mapped, mapped_column

from faultcurve.core.decision.answers import Gate
from faultcurve.core.releases.outcomes import KeptForecast
from faultcurve.store.tables.base import Base, Created, Document, Id, owned_by

Action = Literal["signed", "corrected", "withdrawn"]


class SignOff(Base):
    """One entry. Entries are only ever added, and go by names, so that they outlast datasets, jobs and keys."""

    __tablename__ = "sign_offs"
    __table_args__ = (Index(None, "project_id", "dataset"),)

    id: Mapped[Id]
    project_id: Mapped[int] = owned_by("projects")
    dataset: Mapped[str]
    whole: Mapped[str]
    """The dataset that keeps its defects and its ship date."""
    release: Mapped[str]
    action: Mapped[Action] = mapped_column(Text)
    date: Mapped[datetime.date] = mapped_column(Date)
    note: Mapped[str | None]
    key_id: Mapped[int | None]
    recorded_by: Mapped[str | None]
    created_at: Mapped[Created]

    as_of: Mapped[datetime.datetime | None]
    """From here on, only an entry that signs has them."""
    etag: Mapped[str | None]
    """Of the verdict, if the signer said which one they saw."""
    targets: Mapped[dict[str, Any] | None] = mapped_column(Document())
    gate: Mapped[Gate | None] = mapped_column(Document(Gate))
    open_counts: Mapped[dict[str, int] | None] = mapped_column(Document())
    forecasts: Mapped[list[KeptForecast] | None] = mapped_column(Document(list[KeptForecast]))
