"""The demo's invented product, which is still being developed."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from sqlalchemy.dialects.postgresql import insert

from faultcurve.core import Evidence, judge, make_forecast
from faultcurve.core.releases.dates import GivenDate
from faultcurve.core.releases.outcomes import keep_forecasts
from faultcurve.intake.defects.count import count_defects
from faultcurve.intake.defects.records import Defect, LiveCounting
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import Notes
from faultcurve.services.access.callers import Caller
from faultcurve.services.counting.counts import recount
from faultcurve.services.counting.origins import claim
from faultcurve.services.defects.records import save_defects
from faultcurve.services.gate.targets import StoredTargets
from faultcurve.services.runtime import Runtime
from faultcurve.store.datasets import find_version, lock_project
from faultcurve.store.tables import Origin, Project, SignOff, now

SHOP = "invented-shop"
# The weeks since each release shipped, the defects that it gets in the eight weeks before that, and those that follow.
RELEASES = {
    "1.0": (128, 30, 90),
    "1.1": (104, 15, 55),
    "2.0": (80, 35, 110),
    "2.1": (56, 20, 65),
    "2.2": (33, 22, 70),
    "2.2.1": (27, 0, 9),
    "2.3": (6, 18, 60),
    "3.0": (-2, 50, 170),
}
TARGETS: dict[str, Any] = {"max_open": 0, "open_severity": ["Blocker", "Critical"], "max_failures": 150, "period": 4}
TARGETS |= {"time_unit": "week", "confidence": 0.9, "releases_only": True}
# Its shipping is put on record, with the data as it was that day.
RECORDED = "2.3"
# The share of the defects, and the usual days until one is closed.
SEVERITIES = {"Blocker": (0.04, 2), "Critical": (0.08, 4), "Major": (0.48, 9), "Minor": (0.4, 20)}
COMPONENTS = ("Cart", "Checkout", "Search", "Accounts")
# What holds up the next release: its version, days ago, severity and title.
HOLDING_UP = (
    ("3.0", 9, "Blocker", "A second click on Pay charges twice"),
    ("3.0", 4, "Critical", "Vouchers are ignored at checkout"),
    ("2.2", 30, "Major", "Saved cards are listed out of order"),
)


def load_invented_shop(runtime: Runtime) -> None:
    """A project of that name is left as it is."""
    about = {"title": "Invented shop", "description": "A web shop: none of its data is real"}
    row = insert(Project).values(name=SHOP, targets=TARGETS, **about)
    with runtime.database.write() as session:
        if not session.scalar(row.on_conflict_do_nothing().returning(Project.id)):
            return
        project, today = lock_project(session, SHOP), now()
        origin = claim(session, Caller(), project, "defects", "pushes")
        origin.counting = {"split_by": "affected_version", "keep_titles": True}
        # Nothing will be pushed again, and the demo should not turn undecided in a week.
        origin.overdue_after_days = 3650
        origin.give_dates("hand", [_ship_date(version, age) for version, (age, _, _) in RELEASES.items()])
        origin.complete_to = today
        save_defects(session, origin.id, defects := list(_invented_defects(today)))
        recount(session, runtime, origin)
        session.add(_sign_off(find_version(session, project, f"defects.{RECORDED}").dataset.origin, defects))


def _ship_date(version: str, age: int) -> GivenDate:
    return GivenDate(version, (now() - timedelta(weeks=age)).date(), planned=age < 0)


def _sign_off(part: Origin, defects: list[Defect]) -> SignOff:
    """As it would have been recorded that day, from the defects as they stood."""
    day = _ship_date(RECORDED, RELEASES[RECORDED][0]).date
    morning, stored = datetime.combine(day, datetime.min.time(), UTC), StoredTargets(**TARGETS)
    counting = LiveCounting(split_by="affected_version", until=morning)
    then = count_defects(lambda: defects, counting, Notes(), Limits(), part.owner.ship_dates, complete_to=morning)
    forecast, backlog = make_forecast(then.parts[RECORDED]), then.backlogs[RECORDED]
    return SignOff(
        project_id=part.project_id,
        dataset=part.dataset,
        whole=part.owner.dataset,
        action="signed",
        release=RECORDED,
        date=day,
        created_at=morning,
        as_of=morning,
        targets=TARGETS,
        gate=judge(Evidence(forecast=forecast, defects=then.defect_evidence(counting, RECORDED)), stored.as_targets()),
        open_counts=asdict(backlog.counts),
        forecasts=keep_forecasts(forecast, day, 0),
    )


def _invented_defects(today: datetime) -> Iterator[Defect]:
    random, names = np.random.default_rng(0), list(SEVERITIES)
    found = []
    for version, (age, before, after) in RELEASES.items():
        weeks_ago = age - np.array([*random.uniform(-8, 0, before), *random.exponential(5, after)])
        found += [(7 * weeks, version) for weeks in weeks_ago if weeks > 0]
    found += [(days, "unknown") for days in random.uniform(0, 900, 25)] + [(days, "3.1") for days in (2.5, 6, 11)]
    for number, (days, version) in enumerate(sorted(found, reverse=True), 101):
        severity = names[random.choice(len(names), p=[share for share, _ in SEVERITIES.values()])]
        closed = days - SEVERITIES[severity][1] * random.lognormal(0, 0.9)
        is_open = closed < 0 or (severity == "Minor" and random.random() < 0.1)
        # The new checkout is where the next release has its trouble.
        component = COMPONENTS[1 if version == "3.0" and random.random() < 0.75 else random.integers(len(COMPONENTS))]
        yield Defect(
            f"SHOP-{number}",
            today - timedelta(days),
            "bug",
            severities=(severity,),
            versions=(version,),
            components=(component,),
            is_open=is_open,
            closed=None if is_open else today - timedelta(closed),
        )
    for number, (version, days, severity, title) in enumerate(HOLDING_UP, 101 + len(found)):
        yield Defect(
            f"SHOP-{number}",
            today - timedelta(days),
            "bug",
            severities=(severity,),
            versions=(version,),
            components=("Checkout",),
            is_open=True,
            fix_versions=("3.0",),
            url=f"https://tracker.example/browse/SHOP-{number}",
            title=title,
        )
