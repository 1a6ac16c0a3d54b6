"""Counting only what has changed always gives what a count from nothing gives."""

import random
from collections import Counter
from dataclasses import asdict, replace
from datetime import timedelta

import pytest
from sqlalchemy import select

from faultcurve.core.backlog.shifts import earlier_span
from faultcurve.core.releases.rest import Rest
from faultcurve.intake.defects import counters
from faultcurve.intake.defects.count import count_defects
from faultcurve.intake.defects.lists import WhichDefects, list_defects
from faultcurve.intake.defects.selection import Selection
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import Notes
from faultcurve.services.answers.summaries import judged_now
from faultcurve.services.counting import counts
from faultcurve.services.defects.backlog_queries import BacklogEntries
from faultcurve.services.defects.backlogs import backlog_of
from faultcurve.services.defects.lists import listed_defects
from faultcurve.services.defects.reading import counting_of, knowledge_of
from faultcurve.services.defects.records import stored_defects
from faultcurve.services.defects.sums import sum_records
from faultcurve.store.database import Database
from faultcurve.store.datasets import find_project, newest_version
from faultcurve.store.tables import Dataset, Origin, Summary
from tests.api.data.changes import NOW, Tracker
from tests.in_process import InProcess

BY_VERSION = {"split_by": "affected_version", "split_min_failures": 3}
COUNTINGS = [
    BY_VERSION,
    BY_VERSION | {"split_depth": 1, "severity": ["Blocker", "Minor"], "period": "month"},
    BY_VERSION | {"since": (NOW - timedelta(800, 5000)).isoformat(), "until": (NOW - timedelta(25)).isoformat()},
    {"split_by": "component", "affected_version": ["3.0"], "closed_status": ["Done"]},
]
STEPS = 10
LISTS = [WhichDefects(), WhichDefects("open"), WhichDefects("closed"), WhichDefects(left_out="any")]


@pytest.fixture(scope="module")
def idle():
    with InProcess(workers=0, requests_per_minute=10**6) as service:
        yield service


@pytest.fixture
def steps(monkeypatch):
    """How many counts followed the changes, and how many began from nothing."""
    seen = Counter()

    def watched(*arguments):
        summed = sum_records(*arguments)
        seen["from nothing" if summed.touched is None else "followed"] += 1
        return summed

    monkeypatch.setattr(counts, "sum_records", watched)
    return seen


def reading(project):
    database = Database(project.service.database_url)
    project.service.callback(database.close)
    return database.read


def flat(value):
    if isinstance(value, dict | list | tuple):
        return [each for item in (value.values() if isinstance(value, dict) else value) for each in flat(item)]
    return [value]


def nearly(backlog):
    """Its sums are rounded to five digits, and their terms may have been added in another order."""
    return [
        pytest.approx(each, rel=2e-4, abs=1e-8) if isinstance(each, float) else each for each in flat(asdict(backlog))
    ]


def failures(series):
    return series.start, series.scope, [(at, count) for at, count in enumerate(series.counts) if count]


def assert_as_from_nothing(session, name):
    origins = session.scalars(select(Origin).filter_by(project_id=find_project(session, name).id)).all()
    [whole] = [each for each in origins if each.whole is None]
    counting, knowledge = counting_of(whole), knowledge_of(session, whole.project_id, whole)
    records = list(stored_defects(session, whole, in_order=True))
    fresh = count_defects(
        records, counting, Notes(), Limits(), whole.ship_dates, knowledge, live=True, complete_to=whole.complete_to
    )
    assert (whole.unclosed, whole.history, whole.as_of) == (fresh.unclosed, fresh.history, fresh.as_of)
    assert (whole.split_totals, whole.warnings) == (fresh.totals, counts.for_the_gate(fresh.warnings))
    assert whole.small_parts == {value: fresh.backlogs[value].counts for value in whole.small_parts}
    everyone, span = BacklogEntries(session, whole.id), earlier_span(whole.backlog_basis.as_of)
    assert everyone.reports_from(whole.backlog_basis.earlier, *span) == everyone.reports(*span)
    read, selection = list(map(knowledge.read, records)), Selection(counting, fresh.sums.habits)
    for origin in origins:
        part, version = origin.value or "", newest_version(session, origin)
        assert origin.kept_up == (part in fresh.backlogs)
        if not origin.kept_up:
            continue
        series, backlog = fresh.parts.get(part, fresh.series), fresh.backlogs[part]
        assert failures(version.series) == failures(series)
        # For a retired release, quiet time is no change.
        assert origin.is_retired or (version.end, version.shipping) == (series.end, series.shipping)
        assert Rest(version.as_of, version.shipping).lasts(fresh.as_of, series.shipping)
        assert session.get(Summary, version.dataset_id).open_counts == asdict(backlog.counts)
        for past in (True,) if part else (True, False):
            stored, expected = (
                backlog_of(session, origin, shifts=True, past=past),
                replace(backlog, past=backlog.past * past),
            )
            assert flat(asdict(stored)) == nearly(expected)
    for origin in [whole, *[each for each in origins if each.kept_up][-2:]]:
        for which in LISTS:
            expected = list_defects(read, selection, origin.value or "", which)
            assert list(listed_defects(session, origin, which)) == list(expected)


@pytest.mark.parametrize("seed", range(len(COUNTINGS)))
def test_any_changes_give_what_a_count_from_nothing_gives(idle, steps, monkeypatch, seed):
    # So few that the latest of them are sometimes all taken out.
    monkeypatch.setattr(counters, "KEPT", 2)
    tracker = Tracker(project := idle.project(), random.Random(seed), COUNTINGS[seed % len(COUNTINGS)])
    read = reading(project)
    tracker.file(80)
    tracker.give_dates()
    for _ in range(STEPS):
        tracker.change()
        with read() as session:
            assert_as_from_nothing(session, project.name)
    assert steps["followed"] > steps["from nothing"]


@pytest.mark.slow
def test_a_verdict_that_is_not_judged_again_would_have_been_the_same(project):
    tracker, read = Tracker(project, random.Random(2), BY_VERSION), reading(project)
    project.put("/targets", json={"max_open": 0, "open_severity": "Blocker", "failure_budget": 9})
    tracker.file(60)
    tracker.give_dates()
    for _ in range(STEPS):
        tracker.change()
        project.settle()
        with read() as session:
            query = select(Dataset, Summary).join(Summary).where(Dataset.project == find_project(session, project.name))
            for dataset, summary in session.execute(query):
                assert summary.findings == judged_now(session, dataset).findings, dataset.name
