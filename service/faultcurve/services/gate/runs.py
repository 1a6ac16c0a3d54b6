"""The evidence of a project's test runs."""

from datetime import timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core.decision.evidence import RunEvidence
from faultcurve.core.standing.red_tests import NewestRun
from faultcurve.intake.runs.breaks import RunCounting, tally
from faultcurve.intake.runs.newest import newest_run
from faultcurve.services.gate.freshness import days_allowed
from faultcurve.services.gate.waivers import waivers_of_tests
from faultcurve.store.datasets import find_origin
from faultcurve.store.tables import Dataset, Origin, SuiteRun


def runs_origin(session: Session, judged: Origin, name: str | None) -> Origin | None:
    """The one that `tests_from` names, or else the judged one itself, if it has test runs."""
    found = find_origin(session, judged.project_id, name) if name else judged
    return found if found and found.kind == "runs" else None


def run_evidence(session: Session, judged: Origin, name: str | None) -> RunEvidence | None:
    if not (origin := runs_origin(session, judged, name)) or not (newest := newest_run_of(session, origin)):
        return None
    waivers = [row.as_test_waiver() for row in waivers_of_tests(session, judged, origin)]
    overdue_after = timedelta(days=days_allowed(origin) or 0)
    return RunEvidence(dataset=origin.dataset, newest=newest, waivers=waivers, overdue_after=overdue_after)


def newest_run_of(session: Session, origin: Origin) -> NewestRun | None:
    """A release without red tests did not store it."""
    if origin.newest_run or not (runs := runs_in_order(session, origin)):
        return origin.newest_run
    return newest_run(runs, tally(runs, RunCounting(**origin.counting)).flaky)


def runs_in_order(session: Session, origin: Origin) -> list[SuiteRun]:
    runs = session.scalars(select(SuiteRun).join(Dataset).where(Dataset.origin_id == origin.id))
    return sorted(runs, key=lambda run: (run.at, len(run.name), run.name))
