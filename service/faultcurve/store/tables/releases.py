"""Releases, and the ship dates that were given for them."""

import datetime

from sqlalchemy import Date, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from faultcurve.core.releases.dates import Release
from faultcurve.core.releases.given_dates import GivenDate, Giver
from faultcurve.core.releases.history import State
from faultcurve.store.tables.base import Base, Id, owned_by


class StoredRelease(Base):
    """One release of the product whose defects an origin keeps, whether or not it has a dataset of its own."""

    __tablename__ = "releases"
    __table_args__ = (UniqueConstraint("origin_id", "name"),)

    id: Mapped[Id]
    origin_id: Mapped[int] = owned_by("origins")
    name: Mapped[str]
    state: Mapped[State | None] = mapped_column(Text)
    """As its dates and its reports have it."""
    retired_by_hand: Mapped[bool] = mapped_column(default=False, server_default="false")
    failures_at_retirement: Mapped[str | None]
    """A digest of its failures when it was retired by hand. If it is missing, the next count notes it."""
    ship_date: Mapped[datetime.date | None] = mapped_column(Date)
    """The one that holds, of those that were given."""
    planned: Mapped[bool] = mapped_column(default=False)
    given_by: Mapped[Giver | None] = mapped_column(Text)

    def as_release(self) -> Release:
        state = "retired" if self.retired_by_hand else self.state
        return Release(state, self.ship_date, self.planned, self.given_by, self.name)


class StoredShipDate(Base):
    """A date as someone gave it. Several may be about one release, each in its giver's spelling."""

    __tablename__ = "ship_dates"

    id: Mapped[Id]
    origin_id: Mapped[int] = owned_by("origins", index=True)
    given_by: Mapped[Giver] = mapped_column(Text)
    version: Mapped[str]
    date: Mapped[datetime.date] = mapped_column(Date)
    planned: Mapped[bool]
    is_tag: Mapped[bool]

    def as_given(self) -> GivenDate:
        return GivenDate(self.version, self.date, self.planned, self.is_tag)
