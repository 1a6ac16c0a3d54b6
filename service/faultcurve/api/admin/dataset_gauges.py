"""Each dataset's state as Prometheus gauges."""

import math
from collections import defaultdict
from collections.abc import Iterator

from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from faultcurve.services.answers.overview import OverviewItem, overview
from faultcurve.store.tables import Dataset, Project, Version, now

GATE = {"fail": -1, "undecided": 0, "pass": 1}
HELP = {
    "failures": "Failures so far.",
    "failure_rate": "Failures per unit of the dataset's time, now, with the 90% interval.",
    "further_failures": "Failures forecast within the horizon, with the 90% interval.",
    "horizon": "How far that forecast looks, in the dataset's time.",
    "gate": "Under the stored targets: 1 is pass, 0 undecided and -1 fail.",
    "open_defects": "Open now: all, the severe, and those that the stored max_open counts. NaN where it is unknown.",
    "stale": "1 if there may be newer data than the forecast saw.",
    "age_seconds": "Since the data was last known to be complete, or else since it changed.",
}


class DatasetGauges(Collector):
    """The labels are only project, dataset, bound and which, and only the datasets that changed last are shown."""

    def __init__(self, session: Session, project: str | None, most: int) -> None:
        query = (
            select(Project.id, Project.name, Dataset.id, func.count().over())
            .join(Dataset)
            .join(Version, (Version.dataset_id == Dataset.id) & (Version.version == Dataset.newest_version))
            .where(Project.name == func.coalesce(project, Project.name))
        )
        rows = session.execute(query.order_by(Version.id.desc()).limit(most)).all()
        chosen = defaultdict(list)
        for project_id, name, dataset_id, _ in rows:
            chosen[project_id, name].append(dataset_id)
        self._left_out = rows[0][3] - len(rows) if rows else 0
        self._items = [
            (name, item)
            for (at, name), ids in chosen.items()
            for item in overview(session, at, Dataset.id.in_(ids), candidates=True)
        ]

    def text(self) -> bytes:
        return generate_latest(self)

    def collect(self) -> list[Metric]:
        families = {name: GaugeMetricFamily(f"faultcurve_dataset_{name}", text) for name, text in HELP.items()}
        for project, item in self._items:
            for name, labels, value in _samples(item):
                families[name].add_sample(
                    families[name].name, {"project": project, "dataset": item.dataset} | labels, value
                )
        left_out = GaugeMetricFamily("faultcurve_datasets_left_out", "Those beyond the limit.", self._left_out)
        return [*families.values(), left_out]


def _samples(item: OverviewItem) -> Iterator[tuple[str, dict[str, str], float]]:
    age = (now() - (item.synced_at or item.as_of or item.changed_at)).total_seconds()
    plain = {"failures": item.total_failures, "horizon": item.horizon, "stale": item.stale, "age_seconds": max(age, 0)}
    for name, value in (plain | {"gate": GATE.get(item.gate or "")}).items():
        if value is not None:
            yield name, {}, float(value)
    for name, estimate in (("failure_rate", item.failure_rate), ("further_failures", item.further_failures)):
        for bound, value in vars(estimate).items() if estimate else ():
            yield name, {"bound": bound}, math.inf if value is None else value
    if counts := item.open_counts:
        yield "open_defects", {"which": "all"}, math.nan if counts.state_unknown else counts.known_open
        yield "open_defects", {"which": "severe"}, math.nan if counts.state_unknown else counts.severe
    if judged := item.open_defects:
        yield "open_defects", {"which": "target"}, math.nan if judged.state_unknown else judged.known_open
