"""Syncing a tracker that is split into releases, and the overview of many datasets beside that of one."""

import time
from collections.abc import Iterator
from datetime import timedelta
from functools import partial

from benchmarks.harness import arguments, print_table, seconds
from tests.service import Process, Project, Service, eventually
from tests.stand_ins import MONDAY, GitHub, Issue
from tests.worker.sources import YEARLY


def rows_since(service: Service, transaction: int) -> int:
    """The rows that later transactions have inserted or changed."""
    tables = ("defects", "origins", "sources", "syncs", "datasets", "dataset_versions", "summaries", "jobs")
    return sum(
        service.sql(f"SELECT count(*) FROM {each} WHERE xmin::text::bigint > %s", transaction)[0][0] for each in tables
    )


def measured_sync(project: Project, worker: Process, start: partial) -> str:
    service, peak = project.service, 0
    before, started = service.sql("SELECT txid_current()")[0][0], time.monotonic()
    start()

    def ended() -> dict | None:
        nonlocal peak
        peak = max(peak, worker.popen.memory_info().rss // 2**20)
        time.sleep(0.1)
        return (last := project.get("/sources/s")["last_sync"])["finished_at"] and last

    last = eventually(ended, 900)
    assert last["status"] == "succeeded", last
    return f"{time.monotonic() - started:.1f} s, {peak} MB, {rows_since(service, before):,} rows"


def measure(defects: int, releases: int) -> Iterator[str]:
    """A release every week, each with defects for ten weeks, of which a tenth stay open."""
    each = defects // releases
    created = sorted(
        (MONDAY - timedelta(weeks=n // each - 10 * (n % each / each) ** 2), f"{n // each}.0") for n in range(defects)
    )
    issues = [
        Issue(n, at, at, version=version, fix_version=version, closed=at + timedelta(n % 7) if n % 10 else None)
        for n, (at, version) in enumerate(created, 1)
    ]
    with Service(workers=0, allowed_outbound_hosts="127.0.0.1") as service, GitHub(issues, page_size=100) as tracker:
        worker, project, single = service.add_worker(2), service.project(), service.project()
        source = tracker.source | {"split_by": "affected_version", "schedule": YEARLY}
        sync = partial(project.post, "/sources/s/syncs")
        yield f"{defects:,} in {releases}"
        yield measured_sync(project, worker, partial(project.put, "/sources/s", json=source))
        single.fit(project.get("/datasets/bugs.0.0/observations"), forecast=True)
        eventually(lambda: not service.sql("SELECT 1 FROM jobs WHERE finished_at IS NULL"), 900)
        yield measured_sync(project, worker, sync)
        issues[9].closed = issues[9].updated = tracker.now
        yield measured_sync(project, worker, sync)
        tracker.now += timedelta(days=1)
        yield measured_sync(project, worker, sync)
        for target in (project, single):
            target.put("/targets", json={"max_failures": 5})
        many, one = (seconds(partial(service.http.get, f"{target.path}/overview"), 51) for target in (project, single))
        yield f"{1000 * many:.0f} ms, {many / one:.1f}× one dataset's"
        yield f"{1000 * seconds(partial(project.get, '/datasets/bugs/backlog'), 11):.0f} ms"


def main() -> None:
    arguments(__doc__).parse_args()
    header = ["Defects and releases", "First sync", "No change", "One closing", "A day later", "Overview", "Backlog"]
    print_table(header, (list(measure(*size)) for size in ((10_000, 20), (100_000, 200))))


if __name__ == "__main__":
    main()
