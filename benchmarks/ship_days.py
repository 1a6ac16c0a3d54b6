"""Releases of real trackers as they stood around their ship days, and the reports that followed."""

import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path

from benchmarks.harness import read_json
from faultcurve.core.releases.history import WEEK, ReleaseHistory, ShipDate
from faultcurve.core.releases.ship_day import Shipping

HORIZONS, LEAST_REPORTS, RIVALS = (4, 13), 30, 3


@dataclass(frozen=True)
class ShipCase:
    """`actual` and `rival` are by horizon in weeks. The rival is the median of the last three releases at that age."""

    project: str
    day: date
    shipping: Shipping
    actual: dict[int, int]
    rival: dict[int, float]


def read_release_histories(data: Path) -> dict[str, ReleaseHistory]:
    histories = {}
    for path in sorted((data / "trackers").glob("*.json")):
        tracker = read_json(path)
        start = date.fromisoformat(tracker["start"])
        reports, product = defaultdict(Counter), Counter()
        for created, _, _, versions in tracker["defects"]:
            product[day := start + timedelta(int(created))] += 1
            for version in versions:
                reports[version][day] += 1
        dates = {version: ShipDate(start + timedelta(day)) for version, day in tracker["shipped"].items()}
        end = datetime.combine(start + timedelta(tracker["days"]), time(), UTC)
        if dates:
            histories[path.stem] = ReleaseHistory(dict(reports), product, dates, min(product), end)
    return histories


def ship_cases(project: str, history: ReleaseHistory, weeks_on: int) -> list[ShipCase]:
    """Each release so many weeks from the Monday of its ship week. Before that, its true day stands for the plan."""
    mondays = {name: ship.date - timedelta(ship.date.weekday()) for name, ship in history.dates.items()}

    def reports(name: str, weeks: int) -> int:
        first = mondays[name] + weeks_on * WEEK
        return history.reports_between(name, first, first + weeks * WEEK)

    cases = []
    for name, monday in mondays.items():
        day, actual, rival = monday + weeks_on * WEEK, {}, {}
        for weeks in HORIZONS:
            earlier = [reports(other, weeks) for other in mondays if mondays[other] + weeks * WEEK <= monday]
            if earlier and day + weeks * WEEK <= history.end.date():
                actual[weeks], rival[weeks] = reports(name, weeks), statistics.median(earlier[-RIVALS:])
        if actual and sum(count for reported, count in history.product.items() if reported < day) >= LEAST_REPORTS:
            cases.append(ShipCase(project, day, history.on(day).shipping(name), actual, rival))
    return cases
