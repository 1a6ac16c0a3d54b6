"""Storing the backlogs of a count. The caller holds the project's lock."""

from collections.abc import Mapping

from sqlalchemy import select, update
from sqlalchemy.orm import Session, undefer

from faultcurve.core import Backlog
from faultcurve.services.answers.gate_changes import announce_gate_changes
from faultcurve.services.answers.summaries import summarise_backlog
from faultcurve.store.datasets import dataset_of
from faultcurve.store.tables import Origin, Project, Record


def store_backlogs(
    session: Session, whole: Origin, backlogs: Mapping[str | None, Backlog], *, all_changed: bool = False
) -> None:
    """A closing makes no version and no job, so the gates that it bears on are judged again here.

    `all_changed` says that something else has changed which each of the gates rests on.
    """
    query = select(Origin).where((Origin.id == whole.id) | (Origin.whole_id == whole.id))
    changed = False
    if not backlogs:
        whole.unclosed = None
    for origin in session.scalars(query.options(undefer(Origin.backlog))).all():
        counted = origin.kept_up and not whole.lacks_closings
        before, origin.backlog = origin.backlog, backlogs.get(origin.value) if counted else None
        differs = all_changed or _as_the_gate_sees(before) != _as_the_gate_sees(origin.backlog)
        if differs and (dataset := dataset_of(session, origin)):
            summarise_backlog(session, dataset)
            changed = True
    if changed:
        announce_gate_changes(session, session.get_one(Project, whole.project_id))


def forget_titles(session: Session, whole: Origin) -> None:
    """The backlogs have some too, and come back with the next count."""
    session.execute(update(Record).where(Record.origin_id == whole.id, Record.title.is_not(None)).values(title=None))
    store_backlogs(session, whole, {})


def _as_the_gate_sees(backlog: Backlog | None) -> object:
    if backlog is None:
        return None
    cohorts = [(each.severities, sum(each.open_by_age), each.unknown, each.listed) for each in backlog.cohorts]
    return backlog.severities, cohorts, backlog.caveats
