"""Telling webhooks when the gate of a dataset decides otherwise."""

from datetime import timedelta

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from faultcurve.services.answers.overview import overview
from faultcurve.services.plumbing.events import announce
from faultcurve.store.tables import Dataset, Project, Summary, now

# New data makes the gate undecided until its job ends. That passing state is news only if no job follows.
GRACE = timedelta(minutes=1)


def announce_gate_changes(session: Session, project: Project, *which: ColumnElement[bool]) -> None:
    """The caller holds the project's lock."""
    gated = (Summary.findings.is_not(None) | Summary.announced.is_not(None), Dataset.project_id == project.id, *which)
    summaries = dict(session.execute(select(Dataset.name, Summary).join(Summary).where(*gated)).all())
    for item in overview(session, project.id, *gated) if summaries else ():
        summary, waiting = summaries[item.dataset], item.updating or now() - item.changed_at < GRACE
        passing = waiting and all(each.code in ("stale", "not_recounted") for each in item.warnings)
        if item.gate == summary.announced or (item.stale and passing):
            continue
        names = {"project": project.name, "dataset": item.dataset, "dataset_version": item.dataset_version}
        change = {"job": item.job, "previous": summary.announced, "decision": item.gate, "reasons": item.gate_reasons}
        details = {**names, **change, "open_counts": item.open_counts, "open_defects": item.open_defects}
        details["in_words"] = item.gate_in_words
        announce(session, project.id, "gate.changed", details.copy, for_people=item.is_news)
        summary.announced = item.gate
