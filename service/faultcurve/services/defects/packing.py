"""An export's records, packed by the process that reads it, so that the one that stores them need not."""

from collections.abc import Sequence
from operator import attrgetter

from sqlalchemy.orm import Session

from faultcurve.intake.defects.records import Defect
from faultcurve.services.defects.records import COLUMNS, MOMENTS, short
from faultcurve.store.bulk import array, copy_rows, in_batches, pack_rows
from faultcurve.store.tables import Origin, Record

LISTS = ("severities", "versions", "fix_versions", "components", "labels")
PLAIN = [name for name in COLUMNS if name not in ("id", *MOMENTS, *LISTS)]
LIST_VALUES, PLAIN_VALUES = attrgetter(*LISTS), attrgetter(*PLAIN)


def pack_defects(defects: Sequence[Defect]) -> list[bytes]:
    return [pack_rows(map(_packed_row, batch)) for batch in in_batches(defects)]


def save_packed_defects(session: Session, origin: Origin, batch: bytes) -> None:
    copy_rows(session, Record.__tablename__, ["id", *MOMENTS, *LISTS, *PLAIN], origin.id, batch)


def _packed_row(defect: Defect) -> tuple[object, ...]:
    moments = defect.created, defect.updated or defect.created, defect.closed
    return short(defect.id), *moments, *map(array, LIST_VALUES(defect)), *PLAIN_VALUES(defect)
