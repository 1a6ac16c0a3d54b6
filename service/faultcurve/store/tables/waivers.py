"""Defects and red tests that a writer has accepted as known issues."""

import datetime

from sqlalchemy import ARRAY, Date, Text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from faultcurve.core import Waiver
from faultcurve.core.standing.red_tests import RedTestWaiver
from faultcurve.store.tables.base import Base, Created, Id, owned_by
from faultcurve.store.tables.origins import Origin


class StoredWaiver(Base):
    """One that has ended is kept, with the cause."""

    __tablename__ = "waivers"

    id: Mapped[Id]
    origin_id: Mapped[int] = owned_by("origins", index=True)
    """Of the dataset that it was given on. A whole's holds for its parts too."""
    release: Mapped[str | None]
    """Where that was one release. A dataset may be narrowed to another later."""
    defect: Mapped[str | None]
    defect_created_at: Mapped[datetime.datetime | None]
    test: Mapped[str | None]
    runs_id: Mapped[int | None] = owned_by("origins", index=True)
    """A waiver has these two, for a test and the origin of its runs, or else the two before."""
    severities: Mapped[list[str]] = mapped_column(ARRAY(Text))
    status: Mapped[str | None]
    """A defect's, or a test's state."""
    as_of: Mapped[datetime.datetime]
    reason: Mapped[str]
    expires: Mapped[datetime.date | None] = mapped_column(Date)
    given_by: Mapped[str | None]
    created_at: Mapped[Created]
    ended_at: Mapped[datetime.datetime | None]
    ended_because: Mapped[str | None]

    origin: Mapped[Origin] = relationship(foreign_keys=origin_id)

    @property
    def subject(self) -> str:
        return self.defect or self.test or ""

    def as_test_waiver(self) -> RedTestWaiver:
        return RedTestWaiver(
            test=self.subject,
            reason=self.reason,
            given_by=self.given_by,
            expires=self.expires,
            flaky=self.status == "flaky",
            as_of=self.as_of,
        )

    def as_waiver(self) -> Waiver:
        return Waiver(
            defect=self.subject,
            reason=self.reason,
            given_by=self.given_by,
            expires=self.expires,
            severities=tuple(self.severities),
            status=self.status,
            as_of=self.as_of,
            defect_created_at=self.defect_created_at,
        )
