"""Storing a count with its parts and its job, and counting stored defects again. The caller holds the lock."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from faultcurve.core import Notice
from faultcurve.core.doubts import doubts_among
from faultcurve.intake.counted import Counted
from faultcurve.intake.defects.count import count_defects
from faultcurve.intake.defects.periods import NothingCounts
from faultcurve.intake.reading import LeftOut, Notes, Reading
from faultcurve.services.answers.summaries import follow_targets
from faultcurve.services.counting.backlogs import store_backlogs
from faultcurve.services.counting.parts import store_parts
from faultcurve.services.counting.versions import draft_of, reading_of, store_version
from faultcurve.services.defects.reading import counting_of, knowledge_of, tag_rules_of
from faultcurve.services.defects.records import stored_defects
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
    session: Session, runtime: Runtime, origin: Origin, counted: Counted, file: bytes | None = None, *, fit: bool = True
) -> StoredCount:
    """A version is made only if the series has changed."""
    draft, job = draft_of(origin, counted, file), None
    version = store_version(session, origin, draft)
    before = _shared_evidence(origin)
    origin.counted, origin.reading_warnings = True, counted.reading_warnings
    origin.warnings, origin.as_of = for_the_gate(counted.warnings), counted.as_of or version.as_of or now()
    changed_releases = store_releases(session, origin, counted.releases)
    origin.history, origin.stored_release = counted.history, releases_of(session, origin).get(counted.release or "")
    origin.unclosed, origin.chosen_dates = counted.unclosed, counted.dates
    waivers_ended = counted.unclosed is not None and end_overtaken_waivers(session, origin, counted.unclosed)
    if fit and not session.scalar(select(exists().where(Job.version_id == version.id))):
        job = submit_job(session, runtime.settings, version, JobSettings(**origin.job), automatic=True)
    warnings = [*draft.warnings, *store_parts(session, runtime.settings, origin, counted, changed_releases)]
    all_changed = bool(changed_releases) or waivers_ended or _shared_evidence(origin) != before
    store_backlogs(session, origin, counted.backlogs, all_changed=all_changed)
    follow_targets(session, version.dataset)
    left_out = counted.reading.left_out if counted.reading else []
    return StoredCount(version.total_failures, warnings, left_out, version, version is draft, job)


def _shared_evidence(whole: Origin) -> object:
    """What the gate of each part rests on, besides its own data. The day says which releases are out."""
    reports = whole.history and (whole.history.reports, whole.history.product)
    return whole.unclosed, reports, doubts_among(whole.warnings), whole.as_of and whole.as_of.date()


def for_the_gate(warnings: Iterable[Notice]) -> list[Notice]:
    """Not those about the whole's own series, which a part does not share."""
    return [
        each for each in warnings if not each.code.startswith(("scope_", "unfinished_period", "constant_covariate"))
    ]


def recount(session: Session, runtime: Runtime, origin: Origin) -> StoredCount:
    """From the stored defects of an export, of pushes or of a source."""
    notes = Notes(Reading("records", meaning="defects"), list(origin.reading_warnings))
    try:
        counted = count_defects(
            lambda: stored_defects(session, origin),
            counting_of(origin),
            notes,
            runtime.limits,
            origin.ship_dates,
            knowledge_of(session, origin.project_id, origin),
            vanished=list(stored_defects(session, origin, vanished=True)),
            live=not origin.is_file,
            complete_to=origin.complete_to,
            tag_rules=tag_rules_of(session, origin),
        )
    except NothingCounts as nothing:
        origin.counted = False
        store_backlogs(session, origin, {})
        notes.warnings.insert(0, Notice("nothing_counts", f"{nothing} The dataset was left as it was."))
        return StoredCount(0, notes.warnings, notes.reading.left_out)
    if origin.is_file and (upload := newest_version(session, origin)):
        # The file and the account of its rows still hold.
        return store_count(session, runtime, origin, replace(counted, reading=reading_of(upload)), upload.upload)
    return store_count(session, runtime, origin, counted)


def recount_if_complete(session: Session, runtime: Runtime, origin: Origin) -> None:
    """A source that is still reading its tracker anew has only some of the records, and counts when it has all."""
    if origin.counted or origin.kind != "source":
        recount(session, runtime, origin)
