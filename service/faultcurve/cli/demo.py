"""The demo: a finished test with real data, and an invented product that is still being developed."""

import threading
import time
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np
from sqlalchemy.dialects.postgresql import insert

from faultcurve.core import Series
from faultcurve.core.releases.dates import GivenDate
from faultcurve.intake.counted import Counted
from faultcurve.intake.defects.records import Defect
from faultcurve.services.access.callers import Caller
from faultcurve.services.counting.counts import recount, store_count
from faultcurve.services.counting.origins import claim
from faultcurve.services.counting.records import save_defects
from faultcurve.services.runtime import Runtime
from faultcurve.store.datasets import find_origin, find_version, lock_project
from faultcurve.store.tables import Job, Project, now

PROJECT, DATASET = "demo", "tandem"
# Failures per week in the test of Release 1 at Tandem Computers (Wood, 1996).
TANDEM = [16, 8, 3, 6, 8, 8, 5, 4, 11, 6, 6, 5, 4, 3, 3, 2, 1, 1, 0, 0]
SHOP = "invented-shop"
# The weeks since each release shipped, the bugs that it gets in the eight weeks before that, and those that follow.
RELEASES = {
    "1.0": (96, 30, 120),
    "1.1": (78, 15, 70),
    "2.0": (58, 45, 160),
    "2.1": (39, 20, 85),
    "2.2": (21, 22, 90),
    "2.2.1": (17, 0, 9),
    "2.3": (5, 18, 75),
    "3.0": (-2, 50, 170),
}


def load_demo(runtime: Runtime) -> int | None:
    """The id of the job that fits it. A dataset of that name is left as it is."""
    with runtime.database.write() as session:
        row = insert(Project).values(name=PROJECT, description="Tandem Computers, Release 1 (Wood, 1996)")
        session.execute(row.on_conflict_do_nothing())
        project = lock_project(session, PROJECT)
        if find_origin(session, project.id, DATASET):
            return None
        origin = claim(session, Caller(), project, DATASET, "upload")
        job = store_count(session, runtime, origin, Counted(Series.from_counts(TANDEM, time_unit="week"))).job
        return job.id if job else None


def load_invented_shop(runtime: Runtime) -> None:
    """A project of that name is left as it is."""
    targets = {"max_failures": 3, "period": 4, "time_unit": "week", "confidence": 0.9}
    row = insert(Project).values(
        name=SHOP, description="An invented web shop: none of its data is real", targets=targets
    )
    with runtime.database.write() as session:
        if not session.scalar(row.on_conflict_do_nothing().returning(Project.id)):
            return
        project = lock_project(session, SHOP)
        origin = claim(session, Caller(), project, "bugs", "pushes")
        origin.counting, origin.complete_to = {"split_by": "affected_version"}, now()
        # Nothing will be pushed again, and the demo should not turn undecided in a week.
        origin.overdue_after_days = 3650
        origin.ship_dates = {"hand": [_ship_date(version, age) for version, (age, _, _) in RELEASES.items()]}
        save_defects(session, origin.id, _invented_bugs(now()))
        recount(session, runtime, origin)
        find_version(session, project, "bugs").dataset.targets = targets | {"max_failures": 150}


def _ship_date(version: str, age: int) -> GivenDate:
    return GivenDate(version, (now() - timedelta(weeks=age)).date(), planned=age < 0)


def _invented_bugs(today: datetime) -> Iterator[Defect]:
    random = np.random.default_rng(0)
    for version, (age, before, after) in RELEASES.items():
        for number, weeks in enumerate([*random.uniform(-8, 0, before), *random.exponential(6, after)]):
            if weeks < age:
                yield Defect(f"{version}-{number}", today - timedelta(weeks=age - weeks), "bug", versions=(version,))


def await_demo(runtime: Runtime, job_id: int, stopping: threading.Event) -> None:
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline and not stopping.wait(0.1):
        with runtime.database.read() as session:
            if not (job := session.get(Job, job_id)) or job.finished_at:
                return
