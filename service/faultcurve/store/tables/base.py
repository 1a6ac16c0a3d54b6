"""Column types and conventions that all tables share."""

import bz2
import io
import threading
import zlib
from datetime import UTC, datetime
from typing import Annotated, Any, ClassVar

import numpy as np
from cachetools import LRUCache
from pydantic import TypeAdapter
from sqlalchemy import JSON, BigInteger, DateTime, Dialect, Double, ForeignKey, Identity, LargeBinary, MetaData, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column
from sqlalchemy.types import TypeDecorator

from faultcurve.core.arrays import Array


def now() -> datetime:
    return datetime.now(UTC)


class Moment(TypeDecorator[datetime]):
    """Read back in UTC, whatever the server's time zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)


class Floats(TypeDecorator[Array]):
    """An array in NumPy's .npy format: exact, and far quicker to read than a list of numbers."""

    impl = LargeBinary
    cache_ok = True

    def process_bind_param(self, value: Array | None, dialect: Dialect) -> bytes | None:
        if value is None:
            return None
        np.save(content := io.BytesIO(), value, allow_pickle=False)
        return content.getvalue()

    def process_result_value(self, value: bytes | None, dialect: Dialect) -> Array | None:
        return None if value is None else np.load(io.BytesIO(value), allow_pickle=False)

    def compare_values(self, x: Any, y: Any) -> bool:
        return x is y


class Document(TypeDecorator[Any]):
    """A typed value as JSON. Not JSONB, which would reorder a model's parameters."""

    impl = JSON(none_as_null=True)
    cache_ok = True

    def __init__(self, shape: Any = Any) -> None:
        super().__init__()
        self.shape = shape
        self._adapter = TypeAdapter(shape)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        return None if value is None else self._adapter.validate_python(value)


class Packed(TypeDecorator[Any]):
    """The same compressed, for what is bulky and never queried. PostgreSQL itself leaves rows of this size alone."""

    impl = LargeBinary
    cache_ok = True

    def __init__(self, shape: Any, shared: int = 0, quick: bool = False) -> None:
        """The last `shared` values are unpacked once for all who read them, and so must never be changed.

        What is often written anew is `quick`: zlib packs it, which is looser than bzip2 and ten times as fast.
        """
        super().__init__()
        self.shape, self.quick = shape, quick
        self._adapter, self._lock = TypeAdapter(shape), threading.Lock()
        self._shared = LRUCache[bytes, Any](shared)

    def process_bind_param(self, value: Any, dialect: Dialect) -> bytes | None:
        if value is None:
            return None
        # Most values fit in bzip2's smallest block, and a larger one only takes longer to set up.
        packed = (zlib if self.quick else bz2).compress(self._adapter.dump_json(value), 1)
        self._share(packed, value)
        return packed

    def process_result_value(self, value: bytes | None, dialect: Dialect) -> Any:
        if value is None:
            return None
        with self._lock:
            found = self._shared.get(value)
        if found is None:
            found = self._adapter.validate_json((bz2 if value.startswith(b"BZh") else zlib).decompress(value))
            self._share(value, found)
        return found

    def _share(self, packed: bytes, value: Any) -> None:
        if self._shared.maxsize:
            with self._lock:
                self._shared[packed] = value


Id = Annotated[int, mapped_column(BigInteger, Identity(), primary_key=True, sort_order=-1)]
Created = Annotated[datetime, mapped_column(default=now)]


def owned_by(table: str, **options: Any) -> Mapped[Any]:
    """A reference to the row that this one is deleted with."""
    return mapped_column(ForeignKey(f"{table}.id", ondelete="CASCADE"), **options)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "%(table_name)s_pkey",
            "fk": "%(table_name)s_%(column_0_name)s_fkey",
            "uq": "%(table_name)s_%(column_0_N_name)s_key",
            "ix": "%(table_name)s_%(column_0_N_name)s_idx",
        }
    )
    type_annotation_map: ClassVar[Any] = {str: Text, int: BigInteger, float: Double, datetime: Moment}


ACTIVE = ("queued", "running")
IS_ACTIVE = "status IN ('queued', 'running')"


class Work(Base):
    """Something for a worker to do. This row is the truth about it; its row in the queue is only a reminder."""

    __abstract__ = True

    task: ClassVar[str]

    id: Mapped[Id]
    project_id: Mapped[int] = owned_by("projects")
    status: Mapped[str] = mapped_column(default="queued")
    lane: Mapped[str]
    queue_id: Mapped[int | None]
    """Each attempt has a row of its own in the queue. Only the attempt that holds this one may write."""
    attempts: Mapped[int] = mapped_column(default=0)
    interruptions: Mapped[int] = mapped_column(default=0)
    error: Mapped[str | None]
    created_at: Mapped[Created]
    next_attempt_at: Mapped[datetime | None]
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None] = mapped_column(index=True)

    def begin(self) -> None:
        self.status, self.attempts, self.next_attempt_at = "running", self.attempts + 1, None
        self.started_at = self.started_at or now()

    def end(self, status: str, error: str | None = None) -> None:
        self.status, self.error, self.finished_at, self.next_attempt_at = status, error, now(), None
