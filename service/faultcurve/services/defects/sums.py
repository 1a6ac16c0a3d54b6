"""Bringing an origin's stored sums up to date with its records. The caller holds the project's lock."""

import hashlib
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path

from pydantic import TypeAdapter
from pydantic_core import to_json
from sqlalchemy import exists, insert, select
from sqlalchemy.orm import Session

import faultcurve
from faultcurve.core.backlog.basis import SummedReports
from faultcurve.core.backlog.shifts import earlier_span
from faultcurve.core.standing.unclosed import Unclosed, UnclosedDefect
from faultcurve.intake.defects.counters import OutOfStep
from faultcurve.intake.defects.records import Defect
from faultcurve.intake.defects.selection import Habits
from faultcurve.intake.defects.sums import Summing, Sums, learns_from_other_releases
from faultcurve.intake.defects.unclosed import UnclosedRules
from faultcurve.intake.defects.vocabulary import Knowledge
from faultcurve.intake.limits import Limits
from faultcurve.services.defects.backlog_queries import BacklogEntries
from faultcurve.services.defects.duplicates import with_relatives
from faultcurve.services.defects.entries import delete_entries, replace_entries
from faultcurve.services.defects.reading import counting_of, knowledge_of
from faultcurve.services.defects.records import drop_sums, remember_as_summed, replaced_defects, stored_defects
from faultcurve.store.bulk import among, in_batches
from faultcurve.store.tables import Origin, Record, ReplacedRecord, StoredSums

SUMS = TypeAdapter(Sums)
# One more than the largest push has.
BATCHES_HELD = 6

Changes = list[tuple[Defect, int]]
"""Records as they are read, each with -1 to take it out or 1 to put it in. Those that go out come first."""


@dataclass(frozen=True)
class Summed:
    sums: Sums
    unclosed: Unclosed
    touched: set[str] | None
    """The parts that have a changed record. None if any may have."""


def sum_records(session: Session, whole: Origin, unclosed: Unclosed | None, limits: Limits) -> Summed:
    """From the records that have changed, if the sums can follow them, and else from nothing.

    `unclosed` are those that go with the stored sums.
    """
    knowledge = knowledge_of(session, whole.project_id, whole)
    follow = partial(_follow, session, whole, knowledge, limits)
    stored = _usable(session, whole, knowledge)
    if stored and unclosed is not None and not (sums := _unpack(stored)).is_due:
        if _are_current(session, whole, stored, sums):
            return Summed(sums, unclosed, set())
        _remember_placed(session, whole, stored.placements)
        as_summed = knowledge.model_copy(update={"placements": stored.placements})
        with suppress(OutOfStep):
            return follow(sums, unclosed, partial(_changes, session, whole, as_summed, knowledge))
    drop_sums(session, whole.id)
    delete_entries(session, whole)
    return replace(follow(Sums(), Unclosed(), partial(_everything, session, whole, knowledge)), touched=None)


def stored_sums(session: Session, whole: Origin, knowledge: Knowledge) -> Sums | None:
    """None unless they, and so the entries, were made by the present rules."""
    stored = _usable(session, whole, knowledge)
    return _unpack(stored) if stored else None


def save_sums(session: Session, whole: Origin, sums: Sums) -> None:
    """They must hold every record as it is now."""
    drop_sums(session, whole.id)
    rules = _rules(whole, knowledge_of(session, whole.project_id, whole))
    packed = zlib.compress(SUMS.dump_json(sums), 1)
    session.execute(
        insert(StoredSums).values(origin_id=whole.id, rules=rules, placements=whole.placements, sums=packed)
    )


def _follow(
    session: Session,
    whole: Origin,
    knowledge: Knowledge,
    limits: Limits,
    sums: Sums,
    unclosed: Unclosed,
    changes: Callable[[], Iterable[Changes]],
) -> Summed:
    """It goes through the changes twice. Where they are too many to hold, it reads them twice."""
    counting, census, dates = counting_of(whole), sums.census, whole.ship_dates
    records, versions = census.records, set(census.versions)
    held = deque[Changes](maxlen=BATCHES_HELD)
    for batch in changes():
        held.append(batch)
        for record, sign in batch:
            if not record.vanished:
                census.add(record, counting, sign)
    if census.records > records:
        limits.check_defects(census.records)
    sums.adopt(Habits.of(census, dates), versions if records else None)

    summing, touched = Summing(sums, counting, dates), set[str]()
    rules = UnclosedRules(summing.selection, knowledge)
    kept = {each.record_id: each for each in (*unclosed.defects, *unclosed.later)}
    found: dict[str, UnclosedDefect] = {}
    for batch in held if len(held) < BATCHES_HELD else changes():
        entries = summing.add(batch)
        old, new = ([entry for entry, sign in entries if sign == wanted] for wanted in (-1, 1))
        replace_entries(session, whole, old, new)
        touched.update(*(entry.parts for entry, _ in entries))
        family = with_relatives(session, whole, knowledge, batch)
        for record in (*family, *(record for record, _ in batch)):
            kept.pop(record.id, None)
            found.pop(record.id, None)
        found |= {each.record_id: each for each in rules.among(family)}
    sums.finish()
    _move_earlier_reports(session, whole, sums)
    save_sums(session, whole, sums)
    return Summed(sums, rules.listed(found.values(), sums.severities, list(kept.values())), touched)


def _move_earlier_reports(session: Session, whole: Origin, sums: Sums) -> None:
    """Once for each day that has a report."""
    if newest := sums.census.newest.moment:
        since, until = earlier_span(newest.replace(hour=0, minute=0, second=0, microsecond=0))
        if sums.backlog.earlier is None or sums.backlog.earlier.until != until:
            reports = BacklogEntries(session, whole.id).reports(since, until)
            sums.backlog.earlier = SummedReports(since, until, tuple(reports.items()))


def _everything(session: Session, whole: Origin, knowledge: Knowledge) -> Iterator[Changes]:
    return in_batches((knowledge.read(each), 1) for each in stored_defects(session, whole))


def _changes(session: Session, whole: Origin, as_summed: Knowledge, knowledge: Knowledge) -> Iterator[Changes]:
    for batch in map(dict, in_batches(replaced_defects(session, whole))):
        old = {key: as_summed.read(each) for key, each in batch.items() if each}
        new = {each.id: knowledge.read(each) for each in stored_defects(session, whole, among(Record.id, batch))}
        yield [
            *((each, -1) for each in old.values() if each != new.get(each.id)),
            *((each, 1) for each in new.values() if each != old.get(each.id)),
        ]


def _are_current(session: Session, whole: Origin, stored: StoredSums, sums: Sums) -> bool:
    same_reading = stored.placements == whole.placements and sums.habits == Habits.of(sums.census, whole.ship_dates)
    return same_reading and not session.scalar(select(exists().where(ReplacedRecord.origin_id == whole.id)))


def _remember_placed(session: Session, whole: Origin, summed: dict[str, str]) -> None:
    if names := {name for name, _ in summed.items() ^ whole.placements.items()}:
        named = (stored_defects(session, whole, among(column, names)) for column in (Record.id, Record.key))
        remember_as_summed(session, whole.id, [each.id for each in chain(*named)])


def _usable(session: Session, whole: Origin, knowledge: Knowledge) -> StoredSums | None:
    query = select(StoredSums).filter_by(origin_id=whole.id, rules=_rules(whole, knowledge))
    return session.scalar(query.execution_options(populate_existing=True))


def _unpack(stored: StoredSums) -> Sums:
    return SUMS.validate_json(zlib.decompress(stored.sums))


def _rules(whole: Origin, knowledge: Knowledge) -> str:
    counting = counting_of(whole)
    options, words = counting.model_dump(exclude={"scope"}), knowledge.model_dump(exclude={"placements"})
    with_others = learns_from_other_releases(counting, whole.ship_dates)
    return hashlib.sha256(to_json([PROGRAM, options, words, with_others])).hexdigest()


def _digest_of_the_program() -> str:
    """A release that reads one word otherwise would take out of the sums what was never put in."""
    package, digest = Path(faultcurve.__file__).parent, hashlib.sha256()
    for folder in ("core", "intake", "services/defects"):
        for file in sorted(each for each in (package / folder).rglob("*") if each.suffix in (".py", ".tsv")):
            digest.update(file.read_bytes())
    return digest.hexdigest()


# On import, since an upgrade may replace the files under a process that is running.
PROGRAM = _digest_of_the_program()
