"""The demo: a finished test with real data, and an invented product that is still being developed."""

import threading
import time
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np
from sqlalchemy.dialects.postgresql import insert

from faultcurve.core import Series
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
# Each release's age in weeks, the bugs that it will ever get, and the weeks until they come fastest.
RELEASES = {
    "1.0": (104, 150, 5),
    "1.1": (86, 90, 4),
    "2.0": (66, 210, 7),
    "2.1": (47, 110, 5),
    "2.2": (29, 120, 6),
    "2.3": (17, 80, 4),
    "3.0": (9, 330, 8),
    "3.0.1": (1, 200, 6),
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
        save_defects(session, origin.id, _invented_bugs(now()))
        recount(session, runtime, origin)
        find_version(session, project, "bugs").dataset.targets = targets | {"max_failures": 150}


def _invented_bugs(today: datetime) -> Iterator[Defect]:
    random = np.random.default_rng(0)
    for version, (age, total, peak) in RELEASES.items():
        for number, weeks in enumerate(random.gamma(2, peak, total)):
            if weeks < age:
                yield Defect(f"{version}-{number}", today - timedelta(weeks=age - weeks), "bug", versions=(version,))


def await_demo(runtime: Runtime, job_id: int, stopping: threading.Event) -> None:
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline and not stopping.wait(0.1):
        with runtime.database.read() as session:
            if not (job := session.get(Job, job_id)) or job.finished_at:
                return
