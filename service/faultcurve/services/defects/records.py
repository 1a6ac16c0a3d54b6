"""Storing defect records, and reading them back."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any

from pydantic_core import to_json
from sqlalchemy import ARRAY, ColumnElement, Text, any_, delete, literal, select, text, tuple_, update
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from faultcurve.intake.defects.records import Defect
from faultcurve.store.tables import Origin, Record, Sync

COLUMNS = [field.name for field in fields(Defect) if field.name not in ("row", "taught_open", "taught_bug", "releases")]
BATCH, LONGEST_ID = 2000, 200
INSERT = insert(Record)
INSERT_PACKED = text(
    f"INSERT INTO defects (origin_id, {', '.join(COLUMNS)}) SELECT :origin_id, {', '.join(COLUMNS)}"
    " FROM json_populate_recordset(NULL::defects, CAST(:batch AS json))"
    f" ON CONFLICT (origin_id, id) DO UPDATE SET {', '.join(f'{name} = excluded.{name}' for name in COLUMNS)}"
)


def save_defects(session: Session, origin_id: int, defects: Iterable[Defect], sync_id: int | None = None) -> None:
    """A sync brings the present state. Pushed records may be late, so there the later wins, and then a deletion."""
    in_order = sorted(defects, key=lambda defect: (defect.updated or defect.created, defect.deleted))
    later = tuple_(Record.updated, Record.deleted) <= tuple_(INSERT.excluded.updated, INSERT.excluded.deleted)
    _upsert(session, origin_id, in_order, sync_id, None if sync_id else later)


def save_first_sightings(session: Session, defects: Iterable[Defect], sync: Sync) -> None:
    """The earliest wins. A full pass starts afresh, in case that one has been deleted."""
    earlier = INSERT.excluded.created <= Record.created
    replaces = earlier | (Record.last_sync_id != sync.id) if sync.full else earlier
    latest_first = sorted(defects, key=lambda each: each.created, reverse=True)
    _upsert(session, sync.source.origin_id, latest_first, sync.id, replaces)


def pack_defects(defects: Sequence[Defect]) -> list[str]:
    """Batches of JSON, which PostgreSQL unpacks. So the process that stores a large export never walks through it."""
    batches = (defects[at : at + BATCH] for at in range(0, len(defects), BATCH))
    return [to_json([_row(each) | {"id": _short(each.id)} for each in batch]).decode() for batch in batches]


def replace_defects(session: Session, origin: Origin, packed: Sequence[str], unclosed: Collection[str]) -> None:
    """An export is the whole picture, but a record that was `unclosed` does not close by being left out of it."""
    remove_defects(session, origin, unclosed)
    for batch in packed:
        session.execute(INSERT_PACKED, {"origin_id": origin.id, "batch": batch})


def remove_defects(session: Session, origin: Origin, unclosed: Collection[str], *which: ColumnElement[bool]) -> int:
    """Those that are `unclosed` stay, as vanished. Returns how many are newly gone in either way."""
    chosen = Record.origin_id == origin.id, *which
    is_unclosed = Record.id == any_(literal([*unclosed, *map(_short, unclosed)], ARRAY(Text)))
    deleted = session.scalars(delete(Record).where(*chosen, ~is_unclosed).returning(Record.vanished)).all()
    marked = session.connection().execute(update(Record).where(*chosen, ~Record.vanished).values(vanished=True))
    return deleted.count(False) + marked.rowcount


def delete_defects(session: Session, origin: Origin) -> None:
    session.execute(delete(Record).filter_by(origin_id=origin.id))


def stored_defects(
    session: Session, origin: Origin, *which: ColumnElement[bool], in_order: bool = False, vanished: bool = False
) -> Iterator[Defect]:
    query = select(*(getattr(Record, name) for name in COLUMNS))
    query = query.where(Record.origin_id == origin.id, ~Record.deleted, Record.vanished == vanished, *which)
    query = query.order_by(Record.created, Record.id) if in_order else query
    for row in session.execute(query.execution_options(yield_per=BATCH)):
        yield Defect(**dict(zip(COLUMNS, row, strict=True)))


def _upsert(
    session: Session, origin_id: int, defects: list[Defect], sync_id: int | None, replaces: ColumnElement[bool] | None
) -> None:
    """Of the copies of one defect in the list, the last is taken."""
    last_copies = {each.id: each for each in defects}.values()
    rows = [_row(defect) | {"origin_id": origin_id, "last_sync_id": sync_id} for defect in last_copies]
    changes = {name: INSERT.excluded[name] for name in (*COLUMNS, "last_sync_id") if name != "id"}
    upsert = INSERT.on_conflict_do_update(index_elements=["origin_id", "id"], set_=changes, where=replaces)
    if rows:
        session.connection().execute(upsert, rows)


def _row(defect: Defect) -> dict[str, Any]:
    return {name: getattr(defect, name) for name in COLUMNS} | {"updated": defect.updated or defect.created}


def _short(key: str) -> str:
    """A file's ids may be too long for an index, and must stay distinct."""
    return key if len(key) <= LONGEST_ID else f"{key[:LONGEST_ID]}…{hashlib.sha256(key.encode()).hexdigest()[:16]}"
