"""The service under load and under faults, on loopback. Name the parts to run; all by default."""

import itertools
import os
import signal
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

import numpy as np
import psutil

from benchmarks.harness import arguments, print_table, seconds
from tests.data import LONG_JOB, TANDEM_BODY
from tests.service import Project, Service, eventually
from tests.stand_ins import MONDAY, TRACKERS, GitHub, Issue

UNLIMITED = {"requests_per_minute": 10**9, "max_queued_jobs": 10**6}
FEW_MODELS = ["goel_okumoto", "delayed_s", "logistic"]
ROLES = {"forkserver": "its child", "postgres": "PostgreSQL", "faultcurve serve": "the API"}
Row = tuple[str, str]


def filled(service: Service) -> Project:
    project = service.project()
    project.put("/datasets/data", json=TANDEM_BODY)
    return project


def unfinished(service: Service) -> int:
    return service.sql("SELECT count(*) FROM jobs WHERE finished_at IS NULL")[0][0]


def chaos() -> Iterator[Row]:
    with Service(workers=0, **UNLIMITED) as service:
        for project in itertools.islice(itertools.cycle([filled(service) for _ in range(50)]), 2000):
            project.submit(models=FEW_MODELS)
        workers, kills, deadline = [service.add_worker(), service.add_worker()], 0, time.monotonic() + 600
        while unfinished(service) and time.monotonic() < deadline:
            workers.pop(0).popen.kill()
            workers.append(service.add_worker())
            kills += 1
            time.sleep(2)
        [(succeeded, retried)] = service.sql(
            "SELECT count(*), count(*) FILTER (WHERE attempts > 1) FROM jobs WHERE status = 'succeeded'"
        )
        [(written,)] = service.sql("SELECT value FROM counters WHERE name = 'jobs' AND label = 'succeeded'")
        [(fits,)] = service.sql("SELECT count(*) FROM fits")
    yield (
        "2,000 jobs over 50 projects, with a worker killed every few seconds",
        f"{kills} kills, {retried} jobs run again; {2000 - succeeded} lost, {written - succeeded:.0f} doubled,"
        f" {succeeded * len(FEW_MODELS) - fits} fits missing",
    )


def recovery() -> Iterator[Row]:
    def kill_worker(service: Service) -> None:
        service.process.find("faultcurve worker").kill()

    def kill_all(service: Service) -> None:
        postgres = service.process.find("bin/postgres -D")
        for group in (service.process.popen.pid, postgres.pid):
            os.killpg(group, signal.SIGKILL)
        service.process.popen.wait()
        service.start()

    faults = {"the child": lambda service: service.process.computing()[0].kill(), "a worker": kill_worker}
    with Service(embedded=True, **UNLIMITED) as service:
        project = filled(service)
        for victim, fault in (faults | {"everything, database too": kill_all}).items():
            job = project.submit(forecast=True)
            eventually(service.process.computing)
            started = time.monotonic()
            fault(service)
            status = project.await_job(job)["status"]
            yield f"From kill -9 of {victim} to the job's end", f"{time.monotonic() - started:.0f} s, {status}"


def throughput() -> Iterator[Row]:
    def rate(jobs: int) -> float:
        return jobs / seconds(
            lambda: [project.await_job(job) for job in [project.submit(forecast=True) for _ in range(jobs)]]
        )

    rounds = []
    with Service(workers=0, **UNLIMITED) as service:
        project = filled(service)
        service.add_worker()
        # In turns, since the machine's own speed drifts.
        for _ in range(5):
            one, second = rate(30), service.add_worker()
            rounds.append((one, rate(60)))
            second.stop()
    one, two = map(statistics.median, zip(*rounds, strict=True))
    yield "Default jobs a second, one worker and two", f"{one:.2f} and {two:.2f}: {two / one:.2f}×"


def profile() -> Iterator[Row]:
    def spent() -> Counter[str]:
        total: Counter[str] = Counter()
        for process in service.process.family():
            with suppress(psutil.Error):
                command, times = " ".join(process.cmdline()), process.cpu_times()
                role = next((role for mark, role in ROLES.items() if mark in command), "the worker")
                total[role] += sum(times[:4] if "forkserver" in command else times[:2])
        return total

    with Service(workers=1, **UNLIMITED) as service:
        project = service.project()
        project.fit(TANDEM_BODY, forecast=True)
        before, jobs = spent(), []
        for _ in range(50):
            jobs.append(project.await_job(project.submit(forecast=True)))
            project.get("/rankings", job=jobs[-1]["id"])
        shares = ", ".join(
            f"{role} {1000 * each / len(jobs):.0f} ms" for role, each in (spent() - before).most_common()
        )
    computing = 1000 * statistics.mean(job["compute_seconds"] for job in jobs)
    yield "Processor time of one default job", f"{shares}; the computing is {computing:.0f} ms"


def copy_job(service: Service, total: int) -> None:
    """Fill the one dataset with copies of its first job, with the job's fits and rankings."""
    service.sql(
        "INSERT INTO jobs (uuid, project_id, dataset_id, version_id, settings, progress, status, lane, attempts,"
        " interruptions, created_at, finished_at) SELECT gen_random_uuid(), project_id, dataset_id, version_id, "
        "settings,"
        " progress, status, lane, attempts, interruptions, created_at, finished_at"
        " FROM jobs, generate_series(1, %s - (SELECT count(*) FROM jobs)) WHERE id = 1",
        total,
    )
    for table in ("fits", "rankings"):
        names = service.sql("SELECT column_name FROM information_schema.columns WHERE table_name = %s", table)
        columns = [name for (name,) in names if name != "job_id"]
        service.sql(
            f"INSERT INTO {table} (job_id, {', '.join(columns)}) SELECT jobs.id, first.{', first.'.join(columns)}"
            f" FROM jobs, {table} first WHERE first.job_id = 1 AND jobs.id > (SELECT max(job_id) FROM {table})"
        )
    service.sql("ANALYZE")
    service.sql("CHECKPOINT")


def queries() -> Iterator[Row]:
    with Service(**UNLIMITED) as service:
        project = service.project()
        project.fit(TANDEM_BODY, models=FEW_MODELS)

        def p95() -> float:
            return 1000 * float(
                np.quantile([seconds(lambda: project.get("/rankings")) for _ in range(700)][100:], 0.95)
            )

        copy_job(service, 100)
        small = p95()
        copy_job(service, 100_000)
        idle = p95()
        yield "Rankings p95, 100 stored jobs and 100,000", f"{small:.1f} and {idle:.1f} ms: {idle / small:.2f}×"
        other = filled(service)
        for settings in [LONG_JOB] * 2 + [{}] * 400:
            other.submit(**settings)
        loaded = p95()
        assert unfinished(service) > 4, "the load ended too soon"
        yield "The same, idle and with every place computing", f"{idle:.1f} and {loaded:.1f} ms: {loaded / idle:.2f}×"
        other.delete("")


def sync() -> Iterator[Row]:
    def run(project: Project, sample: list[int]) -> dict:
        def ended() -> dict | None:
            sample.append(worker.popen.memory_info().rss // 2**20)
            time.sleep(0.2)
            return (last := project.get("/sources/s")["last_sync"])["finished_at"] and last

        last = eventually(ended, 900)
        assert last["status"] == "succeeded", last
        return last

    def point(tracker_type: type, count: int) -> tuple[dict, dict, int, float]:
        moments = (MONDAY + timedelta(days=60) * number / count for number in range(count))
        with tracker_type([Issue(number, at, at) for number, at in enumerate(moments, 1)], page_size=100) as tracker:
            project, memory, started = service.project(), [], time.monotonic()
            project.put("/sources/s", json=tracker.source | {"job": {"forecast": False}})
            first, taken = run(project, memory), time.monotonic() - started
            project.post("/sources/s/syncs")
            return first, run(project, memory), max(memory), taken

    with Service(workers=0, allowed_outbound_hosts="127.0.0.1", **UNLIMITED) as service:
        worker = service.add_worker()
        for count in (10_000, 100_000):
            first, again, memory, taken = point(GitHub, count)
            yield (
                f"A first sync of {first['counted']:,} issues from GitHub's stand-in",
                f"{taken:.0f} s, {first['requests']:,} requests, worker at most {memory} MB; with no change, "
                f"{again['requests']} requests",
            )
        counts = (f"{each.settings['tracker']} {point(each, 500)[1]['requests']}" for each in TRACKERS)
        yield "Requests of a sync with no change", ", ".join(counts)


PARTS = {part.__name__: part for part in (chaos, recovery, throughput, profile, queries, sync)}


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("parts", nargs="*", choices=[[], *PARTS], metavar="|".join(PARTS))
    names = parser.parse_args().parts or PARTS
    print_table(["Test", "Result"], (row for name in names for row in PARTS[name]()))


if __name__ == "__main__":
    main()
