"""Many rows at a time. Those for COPY can be packed in another process, before their origin is known."""

import csv
import io
import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, TypeVar, cast

import psycopg
from pydantic_core import to_jsonable_python
from sqlalchemy import ARRAY, ColumnElement, SQLColumnExpression, Text, any_, literal
from sqlalchemy.orm import Session

T = TypeVar("T")

BATCH = 2000
# It stands for the origin's id. PostgreSQL can store no text that has it.
ORIGIN = "\0"


def pack_rows(rows: Iterable[Sequence[object]]) -> bytes:
    """Arrays must have been through `array`."""
    # It spells moments several times as fast as they do themselves.
    spelt = to_jsonable_python([(ORIGIN, *row) for row in rows])
    csv.writer(content := io.StringIO()).writerows(spelt)
    return zlib.compress(content.getvalue().encode(), 1)


def copy_rows(session: Session, table: str, columns: Sequence[str], origin_id: int, packed: bytes) -> None:
    """Empty text is taken for null, but in the first column."""
    names = ", ".join(columns)
    statement = f"COPY {table} (origin_id, {names}) FROM STDIN (FORMAT csv, FORCE_NOT_NULL ({columns[0]}))"
    connection = cast(psycopg.Connection, session.connection().connection.driver_connection)
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        copy.write(zlib.decompress(packed).replace(ORIGIN.encode(), b"%d" % origin_id))


@lru_cache(maxsize=4096)
def array(names: tuple[str, ...]) -> str:
    escaped = (name.replace("\\", "\\\\").replace('"', '\\"') for name in names)
    return "{" + ",".join(f'"{name}"' for name in escaped) + "}"


def among(column: SQLColumnExpression[Any], values: Iterable[str]) -> ColumnElement[bool]:
    """As one parameter, however many they are."""
    return column == any_(literal(list(values), ARRAY(Text)))


def in_batches(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
