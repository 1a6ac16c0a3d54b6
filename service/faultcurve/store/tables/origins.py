"""Where each dataset comes from, and who changed how it is judged."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ColumnElement, ForeignKey, Index, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from faultcurve.core import Backlog, Doubt, Notice
from faultcurve.core.backlog.backlog import OpenCounts
from faultcurve.core.backlog.basis import BacklogBasis
from faultcurve.core.data.series import Scope
from faultcurve.core.releases.dates import ChosenDates, Release
from faultcurve.core.releases.given_dates import GivenDate, Giver
from faultcurve.core.releases.history import ReleaseHistory
from faultcurve.core.releases.names import is_folded, is_release, parse_version
from faultcurve.core.standing.red_tests import NewestRun
from faultcurve.core.standing.unclosed import Unclosed
from faultcurve.store.tables.base import Base, Created, Document, Id, Packed, owned_by
from faultcurve.store.tables.packed_unclosed import PackedUnclosed
from faultcurve.store.tables.releases import StoredRelease, StoredShipDate

OriginKind = Literal["upload", "export", "pushes", "source", "runs", "part"]
Subject = Literal[
    "targets",
    "scope",
    "counting",
    "job",
    "overdue_after_days",
    "origin",
    "ship_dates",
    "retired_by_hand",
    "shipment",
    "range",
    "words",
    "waiver",
    "placements",
    "tag_patterns",
]
WARNINGS = Document(list[Doubt | Notice])


class Origin(Base):
    """The one owner of a dataset's name. It exists before the dataset does, while no record counts yet."""

    __tablename__ = "origins"
    __table_args__ = (UniqueConstraint("project_id", "dataset"),)

    id: Mapped[Id]
    project_id: Mapped[int] = owned_by("projects")
    dataset: Mapped[str]
    kind: Mapped[OriginKind] = mapped_column(Text)
    """An `upload` is a series as it was sent. An `export`, `pushes` and a `source` keep defect records."""

    counting: Mapped[dict[str, Any]] = mapped_column(Document(), default=dict)
    scope: Mapped[Scope | None] = mapped_column(Text)
    """As someone declared it."""
    job: Mapped[dict[str, Any]] = mapped_column(Document(), default=dict)
    reading_warnings: Mapped[list[Notice]] = mapped_column(WARNINGS, default=list, server_default="[]")
    """What was noticed while the records were read, which holds for every count of them."""
    warnings: Mapped[list[Notice]] = mapped_column(WARNINGS, default=list, server_default="[]")
    """Those and the last count's own. The gates of the whole and of each part hear them."""
    counted: Mapped[bool] = mapped_column(default=False)
    """Whether the dataset's newest version is a count of the present records, in the present way."""

    complete_to: Mapped[datetime | None]
    """What a sync or a push has said."""
    as_of: Mapped[datetime | None]
    """How far the data is known to be complete: that, or else the newest record or run."""
    overdue_after_days: Mapped[float | None]
    kept_up: Mapped[bool] = mapped_column(default=True, server_default="true")
    """False for a part that its split has left behind, and once a source is removed."""

    split_totals: Mapped[dict[str, int]] = mapped_column(Document(), default=dict, server_default="{}", deferred=True)
    """The failures of each value of its split, whether or not that has a dataset."""
    small_parts: Mapped[dict[str, OpenCounts | None]] = mapped_column(
        Document(dict[str, OpenCounts | None]), default=dict, server_default="{}", deferred=True
    )
    """The open defects of the values that have too few failures for a dataset."""
    whole_id: Mapped[int | None] = owned_by("origins", index=True)
    split_by: Mapped[str | None]
    value: Mapped[str | None]
    """These three are a part's. They are null for one whose link to its whole was not kept, until it is taken up."""

    history: Mapped[ReleaseHistory | None] = mapped_column(Packed(ReleaseHistory, shared=4, quick=True), deferred=True)
    """Of the last count, where any release has a date."""
    release_id: Mapped[int | None] = mapped_column(
        ForeignKey("releases.id", ondelete="SET NULL", use_alter=True), index=True
    )
    """Where its dataset is one release."""
    lacks_closings: Mapped[bool] = mapped_column(default=False, server_default="false")
    """Its records were read without closing times and fix versions, and make no backlog until read again."""
    backlog: Mapped[Backlog | None] = mapped_column(Packed(Backlog), deferred=True)
    """As an earlier release stored it. The next count puts a basis and entries in its place."""
    backlog_basis: Mapped[BacklogBasis | None] = mapped_column(
        Packed(BacklogBasis, shared=4, quick=True), deferred=True
    )
    """Of the last count, on the whole alone. A closing changes it without making a version."""
    unclosed: Mapped[Unclosed | None] = mapped_column(PackedUnclosed(), deferred=True)
    """Of the last count, on the whole alone: the gate of each part reads it."""

    tag_patterns: Mapped[list[str]] = mapped_column(Document(), default=list, server_default="[]")
    """Which tags are the product's own, where the team has said so."""
    chosen_dates: Mapped[ChosenDates | None] = mapped_column(Packed(ChosenDates), deferred=True)
    """Of the last count."""
    placements: Mapped[dict[str, str]] = mapped_column(Document(), default=dict, server_default="{}")
    """By id, the release that the team says a defect with no version was found in."""
    newest_run: Mapped[NewestRun | None] = mapped_column(Packed(NewestRun, shared=4), deferred=True)
    """Where it is counted from test runs."""

    whole: Mapped["Origin | None"] = relationship(remote_side="Origin.id")
    stored_release: Mapped[StoredRelease | None] = relationship(
        foreign_keys=release_id, lazy="joined", post_update=True
    )
    given_dates: Mapped[list[StoredShipDate]] = relationship(cascade="all, delete-orphan", order_by=StoredShipDate.id)

    @property
    def release(self) -> Release | None:
        return self.stored_release.as_release() if self.stored_release else None

    @property
    def ship_dates(self) -> dict[Giver, list[GivenDate]]:
        by_giver: dict[Giver, list[GivenDate]] = {}
        for row in self.given_dates:
            by_giver.setdefault(row.given_by, []).append(row.as_given())
        return by_giver

    @property
    def has_tags(self) -> bool:
        return any(each.is_tag for each in self.given_dates)

    def give_dates(self, giver: Giver, dates: Iterable[GivenDate]) -> None:
        """In place of that giver's earlier ones."""
        others = [row for row in self.given_dates if row.given_by != giver]
        self.given_dates = [*others, *(StoredShipDate(given_by=giver, **vars(each)) for each in dates)]

    @property
    def owner(self) -> "Origin":
        """The origin that the data arrives at."""
        return self.whole or self

    @property
    def and_its_parts(self) -> ColumnElement[bool]:
        """As a condition for a query."""
        return (Origin.id == self.id) | (Origin.whole_id == self.id)

    @property
    def is_file(self) -> bool:
        """Whether the data comes only when someone uploads it."""
        return self.owner.kind in ("upload", "export")

    @property
    def is_kept_up(self) -> bool:
        return self.kept_up and self.owner.kept_up

    @property
    def is_retired(self) -> bool:
        return bool(self.release and self.release.state == "retired")

    @property
    def is_beside_releases(self) -> bool:
        """A whole that is split into releases, or a part of it such as "Unknown"."""
        by_version = (self.split_by if self.whole else self.counting.get("split_by")) == "affected_version"
        # Retiring such a part gives it a state, and does not make it a release.
        return by_version and (self.release is None or (self.value is not None and not is_release(self.value)))

    @property
    def is_candidate(self) -> bool:
        """A part that was made for a candidate, whose failures are now in its release."""
        if self.split_by != "affected_version" or not parse_version(value := self.value or "").is_preview:
            return False
        return is_folded(value, self.owner.split_totals) and value not in self.owner.counting.get("split_only", ())

    @property
    def has_backlog(self) -> bool:
        if self.owner.backlog_basis is None:
            return self.backlog is not None
        return self.kept_up and not self.owner.lacks_closings

    @property
    def unit_assumed(self) -> bool:
        """An export's unit of time is chosen from its span, unless it was given."""
        return self.owner.kind == "export" and not self.owner.counting.get("period")

    @property
    def has_defects(self) -> bool:
        return self.kept_up and self.kind in ("export", "pushes", "source")


class Change(Base):
    """By names, so that it outlasts the dataset and the key."""

    __tablename__ = "changes"
    __table_args__ = (Index(None, "project_id", "id"),)

    id: Mapped[Id]
    project_id: Mapped[int] = owned_by("projects")
    dataset: Mapped[str | None]
    subject: Mapped[Subject] = mapped_column(Text)
    before: Mapped[Any | None] = mapped_column(Document())
    after: Mapped[Any | None] = mapped_column(Document())
    detail: Mapped[str | None]
    """What was done, in words that follow the name of whoever did it. Without it, `before` and `after` say that."""
    key_id: Mapped[int | None]
    key_name: Mapped[str | None]
    created_at: Mapped[Created]
