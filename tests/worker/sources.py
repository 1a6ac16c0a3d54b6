"""A source on a stand-in tracker, and its bugs."""

from datetime import timedelta

import pytest

from tests.service import eventually
from tests.stand_ins import (
    MONDAY,
    Issue,
)

WEEKLY = [12, 9, 7, 5, 3, 2, 2, 1, 0, 0]
QUICK_JOB = {"models": ["goel_okumoto", "delayed_s"], "forecast": False}
YEARLY = "0 0 1 1 *"


def history():
    """The weekly bugs, each week's all at one moment, and among them a wish and a duplicate."""
    moments = [MONDAY + timedelta(weeks=week, hours=2) for week, count in enumerate(WEEKLY) for _ in range(count)]
    issues = [Issue(number, moment, moment) for number, moment in enumerate([moments[0]] * 2 + moments, 1)]
    issues[1].bug, issues[2].duplicate, issues[-1].version = False, True, "2.0"
    return issues


class Source:
    def __init__(self, project, tracker):
        self.project, self.tracker = project, tracker

    def put(self, **changes):
        self.project.put("/sources/s", json=self.tracker.source | {"job": QUICK_JOB, "schedule": YEARLY} | changes)
        return self.ended()

    def sync(self, **query):
        self.project.post("/sources/s/syncs", 202, params=query)
        return self.ended()

    def ended(self):
        return eventually(lambda: (sync := self.state["last_sync"])["finished_at"] and sync)

    @property
    def state(self):
        return self.project.get("/sources/s")

    @property
    def counts(self):
        totals = self.project.get("/datasets/bugs/observations")["cumulative"]
        return [after - before for before, after in zip([0, *totals], totals, strict=False)]


def only(*trackers):
    return pytest.mark.parametrize("source", trackers, indirect=True, ids=lambda tracker: tracker.__name__)
