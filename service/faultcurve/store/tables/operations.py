"""API keys, and the counters that all processes share."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from faultcurve.store.tables.base import Base, Created, Id


class Key(Base):
    """Revoked keys are kept: once one has been made, the service never opens again."""

    __tablename__ = "api_keys"

    id: Mapped[Id]
    name: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    role: Mapped[str]
    project: Mapped[str | None]
    """By name, so that a key can be made before its project."""
    created_at: Mapped[Created]
    revoked_at: Mapped[datetime | None]


class Counter(Base):
    """Workers serve no HTTP, so they count here and the API reports it."""

    __tablename__ = "counters"

    name: Mapped[str] = mapped_column(primary_key=True)
    label: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[float]
