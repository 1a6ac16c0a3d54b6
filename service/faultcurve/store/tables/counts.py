"""What a count of defect records keeps, so that the next one need only read the records that have changed."""

from datetime import datetime
from typing import Any

from sqlalchemy import ARRAY, ForeignKey, Index, Text, text
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column

from faultcurve.core.backlog.defects import DefectState
from faultcurve.store.tables.base import Base, Document, owned_by


class StoredSums(Base):
    """It may be deleted at any time: the next count then starts from nothing."""

    __tablename__ = "defect_sums"

    origin_id: Mapped[int] = owned_by("origins", primary_key=True)
    rules: Mapped[str]
    """A digest of the options, the words and the program that read the records. No others may use these sums."""
    placements: Mapped[dict[str, str]] = mapped_column(Document())
    sums: Mapped[bytes]


class ReplacedRecord(Base):
    """A record that was written since those sums were, as it is in them."""

    __tablename__ = "replaced_defects"

    origin_id: Mapped[int] = mapped_column(ForeignKey("defect_sums.origin_id", ondelete="CASCADE"), primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    before: Mapped[Any | None] = mapped_column(JSONB)
    """Null if it is new."""


class StoredEntry(Base):
    """A record as the last count read it: once for the whole, and once for each part that it bears on."""

    __tablename__ = "defect_entries"
    __table_args__ = (
        Index(
            "defect_entries_not_closed_idx", "origin_id", "part", "created", postgresql_where=text("state <> 'closed'")
        ),
    )

    origin_id: Mapped[int] = mapped_column(primary_key=True)
    """A trigger deletes them with their origin. With a foreign key, storing them takes nearly twice as long."""
    part: Mapped[str] = mapped_column(primary_key=True)
    created: Mapped[datetime] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    state: Mapped[DefectState] = mapped_column(Text)
    closed: Mapped[datetime | None]
    severities: Mapped[list[str]] = mapped_column(ARRAY(Text))
    components: Mapped[list[str]] = mapped_column(ARRAY(Text))
    left_out: Mapped[bool]
    in_backlog: Mapped[bool]
    """In the tracker's."""
    found: Mapped[bool]
    reported: Mapped[bool]
    planned: Mapped[bool]
    """These three say how it is in this part."""
    name: Mapped[str | None]
    url: Mapped[str | None]
    title: Mapped[str | None]
    """These three only where it is not closed."""
