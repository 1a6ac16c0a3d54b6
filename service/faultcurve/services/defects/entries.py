"""Storing how a count read each record, by part, so that a question about one release reads only its own."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import itemgetter

from pydantic_core import to_json
from sqlalchemy import ColumnElement, bindparam, delete, literal_column, select
from sqlalchemy.orm import Session

from faultcurve.core.backlog.basis import BacklogBasis
from faultcurve.intake.defects.counters import OutOfStep
from faultcurve.intake.defects.membership import Entry, spellings_of
from faultcurve.intake.defects.records import Counting
from faultcurve.intake.files.series.identities import number_in_the_file
from faultcurve.services.defects.records import short
from faultcurve.store.bulk import array, copy_rows, in_batches, pack_rows
from faultcurve.store.tables import Origin, StoredEntry

COLUMNS = ["part", "found", "reported", "planned", "id", "created", "state", "closed", "severities", "components"]
COLUMNS += ["left_out", "in_backlog", "name", "url", "title"]
STATE_AND_PART = itemgetter(COLUMNS.index("state"), COLUMNS.index("part"))
DELETE = delete(StoredEntry).filter_by(**{name: bindparam(name) for name in ("origin_id", "part", "created", "id")})
# Spelt out, since the planner does not match a parameter with the index of these.
NOT_CLOSED = StoredEntry.state != literal_column("'closed'")


def pack_entries(entries: Iterable[Entry]) -> list[bytes]:
    """A gate reads the entries of one part, and all that are not closed. In this order they lie on few pages."""
    batches = (chain.from_iterable(map(_rows, batch)) for batch in in_batches(entries))
    return [pack_rows(sorted(rows, key=STATE_AND_PART)) for rows in batches]


def save_packed_entries(session: Session, whole: Origin, batch: bytes) -> None:
    copy_rows(session, StoredEntry.__tablename__, COLUMNS, whole.id, batch)


def replace_entries(session: Session, whole: Origin, old: Sequence[Entry], new: Iterable[Entry]) -> None:
    keys = [
        {"origin_id": whole.id, "part": short(part), "created": entry.defect.created_at, "id": entry.id}
        for entry in old
        for part in entry.parts
    ]
    if keys and session.connection().execute(DELETE, keys).rowcount != len(keys):
        raise OutOfStep
    for batch in pack_entries(new):
        save_packed_entries(session, whole, batch)


def delete_entries(session: Session, whole: Origin) -> None:
    session.execute(delete(StoredEntry).filter_by(origin_id=whole.id).execution_options(synchronize_session=False))


def in_part(whole: Origin, *parts: str) -> ColumnElement[bool]:
    return (StoredEntry.origin_id == whole.id) & StoredEntry.part.in_(set(map(short, parts)))


def in_backlog_of(whole: Origin, part: str, basis: BacklogBasis, counting: Counting) -> ColumnElement[bool]:
    """A defect that is there under two spellings matches twice."""
    reported = StoredEntry.reported & (StoredEntry.part == short(part))
    return in_part(whole, part, *spellings_of(part, basis.planned, counting)) & (StoredEntry.planned | reported)


def digest_of_failures(session: Session, whole: Origin, part: str) -> str:
    """Of their ids and their times, since a file may have no ids, or give one to another defect."""
    query = select(StoredEntry.id, StoredEntry.created).where(in_part(whole, part))
    failures = session.execute(query.where(StoredEntry.found, ~StoredEntry.left_out))
    marks = sorted((number_in_the_file(record_id), created) for record_id, created in failures)
    return hashlib.sha256(to_json(marks)).hexdigest()


def _rows(entry: Entry) -> Iterator[tuple[object, ...]]:
    defect = entry.defect
    times = entry.id, defect.created_at, defect.state, defect.closed_at
    kind = array(defect.severities), array(defect.components), bool(entry.left_out), entry.in_backlog
    shown = (None, None, None) if defect.state == "closed" else (defect.id, defect.url, defect.title)
    for part in entry.parts:
        how = part in entry.found_in, part in entry.reported_in, part in entry.planned_in
        yield short(part), *how, *times, *kind, *shown
