"""Each dataset's line in the overview, its earlier verdicts, and track records."""

from datetime import datetime
from typing import Any, Literal
from uuid import UUID, uuid4

from sqlalchemy import Index, Text, UniqueConstraint, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from faultcurve.core import TrackRecord
from faultcurve.core.decision.answers import Decision, Findings, OpenDefects
from faultcurve.core.decision.snapshots import Snapshot
from faultcurve.core.forecast.watch import Watch
from faultcurve.store.tables.base import IS_ACTIVE, Base, Created, Document, Id, Packed, Work, owned_by
from faultcurve.store.tables.data import Version


class Summary(Base):
    """It can be made again from the other tables, except for `watch` and what has been announced."""

    __tablename__ = "summaries"

    dataset_id: Mapped[int] = owned_by("datasets", primary_key=True)
    trend: Mapped[str | None]
    sparkline: Mapped[list[float] | None] = mapped_column(Document())
    job_id: Mapped[int | None]
    forecast: Mapped[dict[str, Any] | None] = mapped_column(Document())
    findings: Mapped[Findings | None] = mapped_column(Document(Findings))
    """The judge's, under the stored targets, less the doubts that the clock and newer data bring."""
    findings_expire_at: Mapped[datetime | None]
    open_defects: Mapped[OpenDefects | None] = mapped_column(Document(OpenDefects))
    """Those that a stored `max_open` counts."""
    open_counts: Mapped[dict[str, int] | None] = mapped_column(Document())
    watch: Mapped[Watch | None] = mapped_column(Document(Watch))
    announced: Mapped[str | None]
    """The decision that webhooks were last told."""
    budget_alarm: Mapped[Literal["armed", "raised"] | None] = mapped_column(Text)
    """It is armed while a budget is under way, and raised once webhooks have heard that it is probably lost."""
    snapshot: Mapped[Snapshot | None] = mapped_column(Packed(Snapshot), deferred=True)
    """Of the findings, until it is kept with their verdict."""


class KeptVerdict(Base):
    """A dataset's verdict, from one moment until the next of these."""

    __tablename__ = "verdicts"
    __table_args__ = (Index(None, "dataset_id", "id"),)

    id: Mapped[Id]
    dataset_id: Mapped[int] = owned_by("datasets")
    created_at: Mapped[Created]
    as_of: Mapped[datetime | None]
    decision: Mapped[Decision] = mapped_column(Text)
    in_words: Mapped[list[str]] = mapped_column(Document())
    snapshot: Mapped[Snapshot] = mapped_column(Packed(Snapshot))


class StoredTrackRecord(Work):
    __tablename__ = "track_records"
    __table_args__ = (
        UniqueConstraint("version_id", "horizon", "level"),
        Index("track_records_active_idx", "project_id", postgresql_where=text(IS_ACTIVE)),
    )
    task = "replay"

    uuid: Mapped[UUID] = mapped_column(default=uuid4, unique=True)
    dataset_id: Mapped[int] = owned_by("datasets", index=True)
    version_id: Mapped[int] = owned_by("dataset_versions")
    horizon: Mapped[float]
    level: Mapped[float]
    progress: Mapped[float] = mapped_column(default=0.0)
    result: Mapped[TrackRecord | None] = mapped_column(Document(TrackRecord))

    version: Mapped[Version] = relationship()
