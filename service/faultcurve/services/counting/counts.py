"""Storing a count with its parts and its job, and counting stored defects again. The caller holds the lock."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache

from sqlalchemy import exists, select
from sqlalchemy.orm import Session
from sqlalchemy.orm.attributes import flag_modified

from faultcurve.core import Notice
from faultcurve.intake.counted import Counted
from faultcurve.intake.defects.count import count_sums
from faultcurve.intake.defects.counters import commonest
from faultcurve.intake.defects.membership import WHOLE, spellings_of
from faultcurve.intake.defects.periods import NothingCounts
from faultcurve.intake.reading import LeftOut, Notes, Reading
from faultcurve.services.answers.summaries import follow_targets
from faultcurve.services.counting.backlogs import follow_count, forget_backlogs, forget_stored_backlogs
from faultcurve.services.counting.part_versions import releases_at_rest
from faultcurve.services.counting.parts import parts_of, store_parts
from faultcurve.services.counting.reach import Reach, SharedEvidence
from faultcurve.services.counting.versions import draft_of, reading_of, store_version
from faultcurve.services.defects.reading import counting_of, tag_rules_of
from faultcurve.services.defects.sums import sum_records
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.services.fitting.jobs import submit_job
from faultcurve.services.gate.waivers import end_overtaken_waivers
from faultcurve.services.runtime import Runtime
from faultcurve.store.datasets import newest_version
from faultcurve.store.releases import releases_of, store_releases
from faultcurve.store.tables import Job, Origin, Version, now


@dataclass(frozen=True)
class StoredCount:
    counted: int
    warnings: list[Notice]
    left_out: list[LeftOut]
    version: Version | None = None
    """None if nothing counts."""
    is_new: bool = False
    job: Job | None = None
    """Only if the series had none."""


def store_count(
    session: Session,
    runtime: Runtime,
    origin: Origin,
    counted: Counted,
    file: bytes | None = None,
    *,
    fit: bool = True,
    touched: set[str] | None = None,
) -> StoredCount:
    """A version is made only if the series has changed. `touched` are the parts with a changed record, if known."""
    draft, job = draft_of(origin, counted, file), None
    version = store_version(session, origin, draft)
    before = SharedEvidence.of(origin)
    origin.counted, origin.reading_warnings = True, counted.reading_warnings
    origin.warnings, origin.as_of = for_the_gate(counted.warnings), counted.as_of or version.as_of or now()
    changed_releases = store_releases(session, origin, counted.releases)
    origin.history, origin.stored_release = counted.history, releases_of(session, origin).get(counted.release or "")
    origin.chosen_dates = counted.dates
    waivers_ended = _store_open_defects(session, origin, counted, touched)
    is_touched = _is_touched(origin, touched)
    parts = store_parts(session, runtime.settings, origin, counted, changed_releases, is_touched)
    _end_retirement_of_the_whole(session, origin)
    if fit and not session.scalar(select(exists().where(Job.version_id == version.id))):
        job = submit_job(session, runtime.settings, version, JobSettings(**origin.job), automatic=True)

    def has_changed(each: Origin) -> bool:
        release = each.release or origin.release
        is_redated = release is not None and release.name in changed_releases
        return waivers_ended or is_redated or each in parts.changed or is_touched(each.value or WHOLE)

    reach = Reach(origin, before, SharedEvidence.of(origin))
    if counted.backlog_basis or parts.changed or reach.is_everyone:
        follow_count(session, origin, has_changed, reach)
    follow_targets(session, version.dataset)
    left_out = counted.reading.left_out if counted.reading else []
    return StoredCount(
        version.total_failures, [*draft.warnings, *parts.warnings], left_out, version, version is draft, job
    )


def _store_open_defects(session: Session, whole: Origin, counted: Counted, touched: set[str] | None) -> bool:
    """Returns whether a waiver has ended."""
    if counted.unclosed is None:
        forget_backlogs(session, whole)
        return False
    if touched is None:
        forget_stored_backlogs(session, whole)
    whole.unclosed, whole.backlog_basis = counted.unclosed, counted.backlog_basis
    if touched != set():
        # Remembered answers go by this row, and not by the entries.
        flag_modified(whole, "backlog_basis")
    return end_overtaken_waivers(session, whole, counted.unclosed)


def _end_retirement_of_the_whole(session: Session, whole: Origin) -> None:
    """A whole that is narrowed to a release takes its row. Only a part can be retired, and only a part woken."""
    if (release := whole.stored_release) and release.retired_by_hand:
        release.retired_by_hand = any(
            part.kept_up and part.stored_release is release for part in parts_of(session, whole)
        )


def _is_touched(whole: Origin, touched: set[str] | None) -> Callable[[str], bool]:
    if touched is None:
        return lambda _: True
    counting = counting_of(whole)
    return cache(lambda part: part in touched or bool(spellings_of(part, touched, counting)))


def for_the_gate(warnings: Iterable[Notice]) -> list[Notice]:
    """Not those about the whole's own series, which a part does not share."""
    return [
        each for each in warnings if not each.code.startswith(("scope_", "unfinished_period", "constant_covariate"))
    ]


def recount(session: Session, runtime: Runtime, origin: Origin) -> StoredCount:
    """From the stored defects of an export, of pushes or of a source. It reads only those that have changed."""
    summed = sum_records(session, origin, origin.unclosed, runtime.limits)
    left_out = [LeftOut(reason, count) for reason, count in commonest(summed.sums.left_out)]
    notes = Notes(Reading("records", meaning="defects", left_out=left_out), list(origin.reading_warnings))
    try:
        counted = count_sums(
            summed.sums,
            counting_of(origin),
            notes,
            runtime.limits,
            origin.ship_dates,
            tag_rules_of(session, origin),
            live=not origin.is_file,
            complete_to=origin.complete_to,
            at_rest={} if summed.touched is None else releases_at_rest(session, origin, summed.touched),
        )
    except NothingCounts as nothing:
        origin.counted = False
        forget_backlogs(session, origin)
        notes.warnings.insert(0, Notice("nothing_counts", f"{nothing} The dataset was left as it was."))
        return StoredCount(0, notes.warnings, left_out)
    counted, file = replace(counted, unclosed=summed.unclosed), None
    if origin.is_file and (upload := newest_version(session, origin)):
        # The file and the account of its rows still hold.
        counted, file = replace(counted, reading=reading_of(upload)), upload.upload
    return store_count(session, runtime, origin, counted, file, touched=summed.touched)


def recount_if_complete(session: Session, runtime: Runtime, origin: Origin) -> None:
    """A source that is still reading its tracker anew has only some of the records, and counts when it has all."""
    if origin.counted or origin.kind != "source":
        recount(session, runtime, origin)
