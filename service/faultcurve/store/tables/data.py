"""Projects and their versioned datasets."""

from datetime import datetime
from typing import Any, cast

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from faultcurve.core import Notice, Series
from faultcurve.core.arrays import Array
from faultcurve.core.data.calendar import date_at
from faultcurve.core.data.series import Kind, Scope
from faultcurve.core.releases.ship_day import Shipping
from faultcurve.store.tables.base import Base, Created, Document, Floats, Id, owned_by
from faultcurve.store.tables.origins import Origin


class Project(Base):
    __tablename__ = "projects"

    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    title: Mapped[str | None]
    description: Mapped[str | None]
    tracker_url: Mapped[str | None]
    targets: Mapped[dict[str, Any] | None] = mapped_column(Document())
    words: Mapped[dict[str, dict[str, str]]] = mapped_column(Document(), default=dict, server_default="{}")
    """The team's own readings of statuses, severities, types and versions."""
    created_at: Mapped[Created]


class Dataset(Base):
    __tablename__ = "datasets"
    __table_args__ = (UniqueConstraint("project_id", "name"),)

    id: Mapped[Id]
    project_id: Mapped[int] = owned_by("projects")
    origin_id: Mapped[int] = owned_by("origins", unique=True)
    name: Mapped[str]
    newest_version: Mapped[int]
    targets: Mapped[dict[str, Any] | None] = mapped_column(Document())
    job_range: Mapped[dict[str, Any] | None] = mapped_column(Document())
    """The range of a writer's last forecast. The jobs that no writer asks for keep to it."""

    project: Mapped[Project] = relationship()
    origin: Mapped[Origin] = relationship(lazy="joined", innerjoin=True)


class Version(Base):
    """One state of a dataset. It never changes."""

    __tablename__ = "dataset_versions"
    __table_args__ = (UniqueConstraint("dataset_id", "version"),)

    id: Mapped[Id]
    dataset_id: Mapped[int] = owned_by("datasets")
    version: Mapped[int]
    kind: Mapped[str]
    time: Mapped[Array] = mapped_column(Floats, deferred=True, deferred_group="series")
    cumulative: Mapped[Array] = mapped_column(Floats, deferred=True, deferred_group="series")
    covariates: Mapped[list[str]] = mapped_column(Document(list[str]), server_default="[]")
    covariate_values: Mapped[Array | None] = mapped_column(Floats, deferred=True, deferred_group="series")
    """A row for each of those names."""
    shipping: Mapped[Shipping | None] = mapped_column(Document(Shipping), deferred=True, deferred_group="series")
    time_unit: Mapped[str | None]
    start: Mapped[datetime | None]
    scope: Mapped[str] = mapped_column(server_default="test")
    scope_assumed: Mapped[bool] = mapped_column(server_default="true")
    points: Mapped[int]
    total_failures: Mapped[int]
    end: Mapped[float]
    series_digest: Mapped[str]
    warnings: Mapped[list[Notice]] = mapped_column(Document(list[Notice]))
    reading: Mapped[Any | None] = mapped_column(Document())
    upload: Mapped[bytes | None] = mapped_column(deferred=True)
    upload_digest: Mapped[str | None]
    automatic: Mapped[bool] = mapped_column(default=False, server_default="false")
    """Its origin was no file when it was made, so it is deleted when it is old and replaced."""
    created_at: Mapped[Created]

    dataset: Mapped[Dataset] = relationship(lazy="joined", innerjoin=True)

    @property
    def name(self) -> str:
        return self.dataset.name

    @property
    def stale(self) -> bool:
        return self.version < self.dataset.newest_version

    @property
    def as_of(self) -> datetime | None:
        return date_at(self.start, self.time_unit, self.end)

    @property
    def series(self) -> Series:
        kind, scope = cast(Kind, self.kind), cast(Scope, self.scope)
        efforts = dict(
            zip(self.covariates, () if self.covariate_values is None else self.covariate_values, strict=True)
        )
        axis = self.time_unit, self.start
        return Series(kind, self.time, self.cumulative, *axis, scope=scope, covariates=efforts, shipping=self.shipping)
