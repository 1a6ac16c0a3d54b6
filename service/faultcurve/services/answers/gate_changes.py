"""Keeping each new verdict, and telling webhooks of it and of a budget that is probably lost."""

from dataclasses import asdict
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session, undefer

from faultcurve.core.decision.answers import Budget
from faultcurve.services.answers.overview import OverviewItem, overview
from faultcurve.services.answers.past_verdicts import keep_verdict
from faultcurve.services.answers.summaries import summarise_backlogs, summarise_forecast
from faultcurve.services.gate.targets import targets_of
from faultcurve.services.plumbing.events import announce
from faultcurve.store.tables import Dataset, Origin, Project, Summary, now

# New data makes the gate undecided until its job ends. That passing state is news only if no job follows.
GRACE = timedelta(minutes=1)


def announce_gate_changes(session: Session, project: Project, *which: ColumnElement[bool]) -> None:
    """The caller holds the project's lock."""
    gated = (Summary.findings.is_not(None) | Summary.announced.is_not(None), Dataset.project_id == project.id, *which)
    query = select(Dataset.name, Summary).join(Summary).where(*gated).options(undefer(Summary.snapshot))
    summaries = dict(session.execute(query).all())
    for item in overview(session, project.id, *gated, candidates=True) if summaries else ():
        summary, waiting = summaries[item.dataset], item.updating or now() - item.changed_at < GRACE
        if item.stale and waiting and all(each.code in ("stale", "not_recounted") for each in item.warnings):
            continue
        snapshot, summary.snapshot = summary.snapshot, None
        if snapshot or item.gate != summary.announced:
            keep_verdict(session, summary.dataset_id, item, snapshot)
        if item.gate != summary.announced:
            _announce_decision(session, project, item, summary.announced)
            summary.announced = item.gate
        if snapshot:
            _watch_budget(session, project, summary, item, snapshot.budget)


def judge_again(session: Session, origin: Origin) -> None:
    """It, its parts, and all that goes by its test runs."""
    query = select(Dataset).join(Origin).where(origin.and_its_parts)
    summarise_backlogs(session, session.scalars(query).all())
    announce_gate_changes(session, session.get_one(Project, origin.project_id))
    if origin.kind == "runs":
        follow_runs(session, session.get_one(Project, origin.project_id), origin.dataset)


def follow_runs(session: Session, project: Project, name: str) -> None:
    """Judge again all that goes by the test runs of that dataset."""
    query = select(Dataset).join(Summary).where(Dataset.project_id == project.id, Summary.findings.is_not(None))
    followers = [
        dataset
        for dataset in session.scalars(query).all()
        if (targets := targets_of(dataset)) and targets.max_failing_tests is not None
        if (targets.tests_from or dataset.name) == name
    ]
    for dataset in followers:
        summarise_forecast(session, dataset, gate_only=True)
    announce_gate_changes(session, project, Dataset.id.in_([dataset.id for dataset in followers]))


def _about(project: Project, item: OverviewItem) -> dict[str, Any]:
    names = {"project": project.name, "dataset": item.dataset, "title": item.title}
    return names | {"dataset_version": item.dataset_version, "job": item.job}


def _announce_decision(session: Session, project: Project, item: OverviewItem, previous: str | None) -> None:
    details = _about(project, item) | {"previous": previous, "decision": item.gate, "reasons": item.gate_reasons}
    details |= {name: getattr(item, name) for name in ("open_counts", "open_defects", "far_from_shipping")}
    details["in_words"] = item.gate_in_words
    announce(session, project.id, "gate.changed", details.copy, for_people=item.is_news)


def _watch_budget(
    session: Session, project: Project, summary: Summary, item: OverviewItem, budget: Budget | None
) -> None:
    """Once, unless it becomes safe again. Nobody is told of a period that was over before it was watched."""
    if budget is None or (budget.stage == "ahead" and not budget.unconfirmed):
        summary.budget_alarm = "armed" if budget else None
        return
    checks = summary.findings.checks if summary.findings else []
    passes = any(check.target == "failure_budget" and check.decision == "pass" for check in checks)
    if budget.stage != "over" and ((passes and not budget.probably_lost) or summary.budget_alarm is None):
        summary.budget_alarm = "armed"
    if budget.probably_lost and summary.budget_alarm == "armed":
        details = _about(project, item) | {"budget": asdict(budget)}
        announce(session, project.id, "budget.probably_lost", details.copy, for_people=item.is_news)
        summary.budget_alarm = "raised"
