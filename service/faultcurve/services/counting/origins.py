"""Who may write to a dataset, and who may change how it is counted. The caller holds the project's lock."""

from typing import Any

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from faultcurve.core.data.series import Scope
from faultcurve.errors import Conflict
from faultcurve.intake.defects.records import Counting
from faultcurve.intake.runs.breaks import RunCounting
from faultcurve.services.access.callers import Caller
from faultcurve.services.access.changes import SUBJECTS, difference, record_change
from faultcurve.services.answers.gate_changes import follow_runs, judge_again
from faultcurve.services.counting.backlogs import forget_backlogs, forget_titles
from faultcurve.services.defects.reading import counting_of
from faultcurve.services.defects.records import delete_defects
from faultcurve.services.fitting.job_settings import JobSettings
from faultcurve.store.datasets import append_version, dataset_of, draft_version, find_origin, newest_version
from faultcurve.store.sign_offs import signed_dates
from faultcurve.store.tables import Origin, Project, Source
from faultcurve.store.tables.origins import OriginKind, Subject

ARRIVALS = {"pushes": "pushes", "runs": "test runs", "source": "a source", "upload": "an upload", "export": "an upload"}


def claim(session: Session, caller: Caller, project: Project, name: str, kind: OriginKind) -> Origin:
    """The origin that data of this kind may be written to. Data of another kind would vanish at the next count."""
    if (origin := find_origin(session, project.id, name)) is None:
        session.add(origin := Origin(project_id=project.id, dataset=name, kind=kind))
        origin.give_dates("hand", signed_dates(session, project.id, name))
        session.flush()
    elif origin.kind == kind != "source" or (origin.kind, kind) == ("upload", "export"):
        origin.kind = kind
    elif kind not in ("pushes", "runs") and ((origin.is_file and not origin.whole) or not origin.is_kept_up):
        _take_over(session, caller, origin, kind)
    else:
        holds = _holding(session, origin)
        raise Conflict(
            f"Dataset {name!r} holds other data, which {ARRIVALS[kind]} would replace: {holds}. Use another name."
        )
    return origin


def source_of(session: Session, origin: Origin) -> Source | None:
    return session.scalar(select(Source).filter_by(origin_id=origin.owner.id))


def abandon(session: Session, origin: Origin) -> None:
    """For a source that is removed, or pointed at another dataset. What it has counted stays."""
    delete_defects(session, origin)
    origin.kept_up = False
    forget_backlogs(session, origin)
    if not dataset_of(session, origin):
        session.execute(delete(Origin).filter_by(id=origin.id))


def delete_origin(session: Session, caller: Caller, origin: Origin) -> None:
    """With its dataset, its records and its parts."""
    if origin.whole and origin.is_kept_up and not origin.is_file:
        raise Conflict(
            f"The split of {origin.whole.dataset!r} would make this dataset again. Narrow it with split_only."
        )
    if not origin.whole and (source := source_of(session, origin)):
        raise Conflict(f"Source {source.name!r} would make this dataset again. Delete the source first.")
    record_change(session, caller, origin.project_id, origin.dataset, "origin", origin.kind, None)
    project, name, had_runs = session.get_one(Project, origin.project_id), origin.dataset, origin.kind == "runs"
    session.execute(delete(Origin).filter_by(id=origin.id))
    if had_runs:
        follow_runs(session, project, name)


def set_counting(session: Session, caller: Caller, origin: Origin, counting: Counting) -> None:
    """A scope stays declared until another is."""
    stored, options = counting_of(origin), set(Counting.model_fields) - {"scope"}
    asked = type(stored)(**counting.model_dump(include=options))
    before, after = (each.model_dump(mode="json", include=options, exclude_defaults=True) for each in (stored, asked))
    if origin.is_file and before | {"until": None} == after | {"until": None}:
        # That is the day of the export, which is news of the data and not a way to count it.
        origin.counting = after
        record_change(session, caller, origin.project_id, origin.dataset, "counting", before, after)
    else:
        _amend(session, caller, origin, "counting", before, after)
    if stored.keep_titles and not counting.keep_titles:
        forget_titles(session, origin)
    if counting.scope:
        declare_scope(session, caller, origin, counting.scope)


def set_run_counting(session: Session, caller: Caller, origin: Origin, counting: RunCounting) -> None:
    given = counting.model_dump(include=set(RunCounting.model_fields), exclude_none=True)
    _amend(session, caller, origin, "counting", origin.counting, origin.counting | given)


def set_job(session: Session, caller: Caller, origin: Origin, job: JobSettings) -> None:
    before, after = (each.model_dump(mode="json", exclude_defaults=True) for each in (JobSettings(**origin.job), job))
    _amend(session, caller, origin, "job", before, after)
    if before.get("range") != after.get("range") and (newest := newest_version(session, origin)):
        newest.dataset.job_range = None
        # The same series as a new version: the old range's forecast is then stale, and the next count starts a job.
        again = draft_version(newest.series, newest.warnings, newest.reading, scope_assumed=newest.scope_assumed)
        append_version(session, newest.dataset, again)


def declare_scope(session: Session, caller: Caller, origin: Origin, scope: Scope) -> None:
    _amend(session, caller, origin, "scope", origin.scope, scope)


def set_overdue_limit(session: Session, caller: Caller, origin: Origin, days: float | None) -> None:
    if origin.whole:
        raise Conflict(f"A part is overdue when its whole is. Set the limit on {origin.whole.dataset!r}.")
    if days != origin.overdue_after_days:
        _amend(session, caller, origin, "overdue_after_days", origin.overdue_after_days, days)
        judge_again(session, origin)


def require_rights(caller: Caller, origin: Origin, cause: str = "") -> None:
    """To change how it is counted. What a source keeps, whole and parts, is an admin's as the source itself is."""
    caller.require("admin" if origin.owner.kind == "source" and origin.owner.kept_up else "writer", cause)


def _amend(session: Session, caller: Caller, origin: Origin, subject: Subject, before: Any, after: Any) -> None:
    """Whoever sends a dataset's first data says how it is counted."""
    if before == after:
        return
    if dataset_of(session, origin):
        cause = f"This would change the {SUBJECTS[subject]} of {origin.dataset!r}: {difference(before, after)}."
        require_rights(caller, origin, cause)
    setattr(origin, subject, after)
    record_change(session, caller, origin.project_id, origin.dataset, subject, before, after)


def _take_over(session: Session, caller: Caller, origin: Origin, kind: OriginKind) -> None:
    """Its versions, its parts and a declared scope stay."""
    caller.require("writer", f"Dataset {origin.dataset!r} holds other data, which {ARRIVALS[kind]} would replace.")
    record_change(session, caller, origin.project_id, origin.dataset, "origin", origin.kind, kind)
    delete_defects(session, origin)
    origin.kind, origin.kept_up, origin.counted = kind, True, False
    origin.whole = origin.split_by = origin.value = origin.complete_to = origin.stored_release = None
    origin.give_dates("tracker", [])
    origin.counting, origin.job, origin.reading_warnings, origin.warnings = {}, {}, [], []
    forget_backlogs(session, origin)


def _holding(session: Session, origin: Origin) -> str:
    if origin.whole:
        return f"it is a part of {origin.whole.dataset!r}"
    if source := source_of(session, origin):
        return f"it is counted from source {source.name!r}"
    return {"pushes": "it is counted from pushed defects", "runs": "it is counted from test runs"}.get(
        origin.kind, "it was stored in another way"
    )
