"""Turning stored defect records into a dataset, for tracker syncs and for pushed records alike."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, fields

from sqlalchemy import ColumnElement, select, tuple_
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from faultcurve.core import Notice
from faultcurve.intake.defects.periods import DailyCounts, NothingCounts
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.selection import Selection
from faultcurve.intake.reading import LeftOut, Notes, Period, Reading
from faultcurve.services.counting.parts import Split, store_parts
from faultcurve.services.counting.versions import store_version
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import submit_job
from faultcurve.services.runtime import Runtime
from faultcurve.store.datasets import draft_version
from faultcurve.store.tables import DefectSet, Job, Project, Record, Sync, Version

COLUMNS = [field.name for field in fields(Defect) if field.name != "row"]
BATCH = 2000
INSERT = insert(Record)


# Clients that were generated from the OpenAPI document know it by this name.
class FeedCounting(Counting):
    """Which defects count, and over what periods. Names are compared without regard to case."""

    period: Period = "week"
    """Not chosen from the span, as it is for a file: the unit of time must not change as the data grows."""


@dataclass(frozen=True)
class Recount:
    counted: int
    warnings: list[Notice]
    left_out: list[LeftOut]
    version: Version | None = None
    job: Job | None = None
    """Only if the series changed."""


def find_defect_set(session: Session, project: Project, dataset: str) -> DefectSet | None:
    return session.scalar(select(DefectSet).where(DefectSet.project_id == project.id, DefectSet.dataset == dataset))


def save_defects(session: Session, feed_id: int, defects: Iterable[Defect], sync_id: int | None = None) -> None:
    """A sync brings the present state. Pushed records may be late, so there the later wins, and then a deletion."""
    in_order = sorted(defects, key=lambda defect: (defect.updated or defect.created, defect.deleted))
    later = tuple_(Record.updated, Record.deleted) <= tuple_(INSERT.excluded.updated, INSERT.excluded.deleted)
    _upsert(session, feed_id, in_order, sync_id, None if sync_id else later)


def save_first_sightings(session: Session, defects: Iterable[Defect], sync: Sync) -> None:
    """The earliest wins. A full pass starts afresh, in case that one has been deleted."""
    earlier = INSERT.excluded.created <= Record.created
    replaces = earlier | (Record.last_sync_id != sync.id) if sync.full else earlier
    _upsert(
        session, sync.source.feed_id, sorted(defects, key=lambda each: each.created, reverse=True), sync.id, replaces
    )


def _upsert(
    session: Session, feed_id: int, defects: list[Defect], sync_id: int | None, replaces: ColumnElement[bool] | None
) -> None:
    """Of the copies of one defect in the list, the last is taken."""
    rows = [
        {name: getattr(defect, name) for name in COLUMNS}
        | {"feed_id": feed_id, "updated": defect.updated or defect.created, "last_sync_id": sync_id}
        for defect in {each.id: each for each in defects}.values()
    ]
    changes = {name: INSERT.excluded[name] for name in (*COLUMNS, "last_sync_id") if name != "id"}
    upsert = INSERT.on_conflict_do_update(index_elements=["feed_id", "id"], set_=changes, where=replaces)
    if rows:
        session.connection().execute(upsert, rows)


def recount(session: Session, runtime: Runtime, defect_set: DefectSet, caveats: Sequence[Notice] = ()) -> Recount:
    """If the series has changed, store it and start a job. The caller holds the project's lock."""
    counting, notes = (
        FeedCounting.model_validate(defect_set.counting),
        Notes(Reading("records", meaning="defects"), list(caveats)),
    )
    selection = Selection(counting, lambda: _stored_defects(session, defect_set), notes)
    try:
        counts = DailyCounts(selection, counting, notes)
    except NothingCounts as nothing:
        defect_set.counted = False
        notes.warnings.insert(0, Notice("nothing_counts", f"{nothing} The dataset was left as it was."))
        return Recount(0, notes.warnings, notes.reading.left_out)
    defect_set.counted = True
    if defect_set.complete_to:
        series = counts.as_of(end := max(defect_set.complete_to, counts.newest), runtime.limits)
    else:
        series = counts.up_to(newest := selection.newest or counts.newest, runtime.limits)
        end = counts.export_end(newest)
    parts, asked = counts.part_series(series, end, runtime.limits, live=True), JobSettings(**defect_set.job)
    draft = draft_version(
        series, notes.warnings, asdict(notes.reading), scope_assumed=not counting.scope, automatic=True
    )
    version = store_version(session, defect_set.project, defect_set.dataset, draft)
    job = submit_job(session, runtime.settings, version, asked, automatic=True) if version is draft else None
    ended = store_parts(session, runtime.settings, version.dataset, Split(counting, parts, asked, automatic=True))
    return Recount(series.total, [*draft.warnings, *ended], notes.reading.left_out, version, job)


def _stored_defects(session: Session, defect_set: DefectSet) -> Iterator[Defect]:
    query = select(*(getattr(Record, name) for name in COLUMNS)).where(Record.feed_id == defect_set.id, ~Record.deleted)
    for row in session.execute(query.execution_options(yield_per=BATCH)):
        yield Defect(**dict(zip(COLUMNS, row, strict=True)))
