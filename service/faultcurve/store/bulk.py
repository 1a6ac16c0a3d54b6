"""Many rows at a time. Those for COPY can be packed in another process, before their origin is known."""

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
NULL = r"\N"


def pack_rows(rows: Iterable[Sequence[object]]) -> bytes:
    """In COPY's text format. Arrays must have been through `array`."""
    columns = map(_spelt, zip(*rows, strict=True))
    lines = [f"{ORIGIN}\t{line}\n" for line in map("\t".join, zip(*columns, strict=True))]
    return zlib.compress("".join(lines).encode(), 1)


def _spelt(column: Sequence[object]) -> Iterator[str]:
    """Most columns have few values, and each is spelt once."""
    values = list(set(column) - {None})
    # It spells moments several times as fast as they do themselves.
    texts = list(map(str, to_jsonable_python(values)))
    if (together := "".join(texts)) != _escaped(together):
        texts = list(map(_escaped, texts))
    spellings = dict(zip(values, texts, strict=True)) | {None: NULL}
    return map(spellings.__getitem__, column)


def _escaped(text: str) -> str:
    return text.replace("\\", r"\\").replace("\t", r"\t").replace("\n", r"\n").replace("\r", r"\r")


def copy_rows(session: Session, table: str, columns: Sequence[str], origin_id: int, packed: bytes) -> None:
    statement = f"COPY {table} (origin_id, {', '.join(columns)}) FROM STDIN"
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
