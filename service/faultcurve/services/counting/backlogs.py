"""Following a count with the lines of the overview that it bears on. The caller holds the project's lock."""

from collections.abc import Callable

from sqlalchemy import select, update
from sqlalchemy.orm import Session, contains_eager

from faultcurve.services.answers.gate_changes import announce_gate_changes
from faultcurve.services.answers.summaries import summarise_backlogs
from faultcurve.services.counting.reach import Reach
from faultcurve.services.defects.entries import delete_entries
from faultcurve.services.defects.records import drop_sums
from faultcurve.store.tables import Dataset, Origin, Project, Record


def follow_count(
    session: Session, whole: Origin, is_touched: Callable[[Origin], bool], reach: Reach | None = None
) -> None:
    """A closing makes no version and no job, so the gates that it bears on are judged again here."""
    project = session.get_one(Project, whole.project_id)
    query = select(Dataset).join(Dataset.origin).options(contains_eager(Dataset.origin)).where(whole.and_its_parts)
    datasets = session.scalars(query).all()
    changed = [each for each in datasets if is_touched(each.origin) or (reach and reach.includes(each))]
    if changed:
        summarise_backlogs(session, changed)
        announce_gate_changes(session, project, Dataset.id.in_([each.id for each in changed]))


def forget_stored_backlogs(session: Session, whole: Origin) -> bool:
    """Those of an earlier release. Returns whether there were any."""
    forget = update(Origin).where(whole.and_its_parts, Origin.backlog.is_not(None)).values(backlog=None)
    return bool(session.scalars(forget.returning(Origin.id)).all())


def forget_backlogs(session: Session, whole: Origin) -> None:
    """Where its records are gone, or do not count."""
    had_any = forget_stored_backlogs(session, whole) or whole.backlog_basis is not None
    whole.unclosed = whole.backlog_basis = None
    drop_sums(session, whole.id)
    delete_entries(session, whole)
    if had_any:
        follow_count(session, whole, lambda _: True)


def forget_titles(session: Session, whole: Origin) -> None:
    """The backlogs have some too, and come back with the next count."""
    session.execute(update(Record).where(Record.origin_id == whole.id, Record.title.is_not(None)).values(title=None))
    forget_backlogs(session, whole)
