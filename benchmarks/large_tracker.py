"""Everyday work on a tracker of 100,000 defects in 200 releases, against an earlier commit and against a million."""

import csv
import io
import statistics
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import chain

import numpy as np

from benchmarks.harness import arguments, print_table, seconds, source_of
from tests import service as services
from tests.data import ROOT, TANDEM_BODY
from tests.stand_ins.jira import JiraCloud
from tests.stand_ins.server import Answer, Request
from tests.stand_ins.tracker import Issue, Release, parsed
from tests.worker.sources import YEARLY

RELEASES, BATCH, ROUNDS = 200, 10_000, 5
NOW = datetime.now(UTC).replace(microsecond=0)
# One every two weeks, and the next in a week.
SHIP_DAYS = {f"{n // 20 + 1}.{n % 20}": NOW + timedelta(weeks=1 - 2 * (RELEASES - 1 - n)) for n in range(RELEASES)}
NEXT = list(SHIP_DAYS)[-1]
PRESENT = str(ROOT / "service")
NO_BLOCKER = {"max_open": 0, "open_severity": "Blocker"}
COLUMNS = {"id": "Key", "type": "Type", "severity": "Priority", "status": "Status", "created_at": "Created"}
COLUMNS |= {"closed_at": "Resolved", "versions": "Affects Version/s"}


def blocker(**changes: str) -> dict:
    """The only one that is open."""
    record = {"id": "SHOP-0", "type": "Bug", "severity": "Blocker", "status": "Open", "versions": [NEXT]}
    return record | {"created_at": (NOW - timedelta(3)).isoformat()} | changes


def batches(defects: int) -> Iterator[list[dict]]:
    """Reports begin a month before a ship day and fade over 40 days. One takes 60 days to close, and a blocker one."""
    dice, names = np.random.default_rng(0), list(SHIP_DAYS)
    for first in range(0, defects, BATCH):
        batch = [] if first else [blocker()]
        for number in range(first + len(batch), first + BATCH):
            version = names[dice.integers(RELEASES)]
            created = SHIP_DAYS[version] + timedelta(dice.exponential(40) - 30)
            created = min(created, NOW - timedelta(dice.uniform(2, 22)))
            severity = "Blocker" if dice.random() < 0.05 else ("Major", "Minor")[number % 2]
            closed = created + timedelta(1 if severity == "Blocker" else dice.exponential(60))
            state = {"status": "Done", "closed_at": closed.isoformat()} if closed < NOW else {"status": "Open"}
            batch.append(
                blocker(id=f"SHOP-{number}", severity=severity, created_at=created.isoformat(), **state)
                | {"versions": [version]}
            )
        yield batch


def export(defects: int) -> str:
    writer = csv.DictWriter(text := io.StringIO(), COLUMNS)
    writer.writerow(COLUMNS)
    for batch in batches(defects):
        writer.writerows(record | {"versions": record["versions"][0]} for record in batch)
    return text.getvalue()


class Tracker:
    """Each piece of work lasts until the project's jobs have ended and the next release's gate is right."""

    def __init__(self, service: services.Service) -> None:
        self.project, self.changes = service.project(), 0

    def await_gate(self, dataset: str, decision: str) -> None:
        for status in ("queued", "running"):
            while unfinished := self.project.request("GET", "/jobs", params={"status": status, "limit": 1})["items"]:
                self.project.await_job(unfinished[0]["id"])
        assert self.project.get(f"/datasets/{dataset}.{NEXT}/gate", **NO_BLOCKER)["decision"] == decision

    def give_dates(self, dataset: str) -> None:
        dates = {name: day.date().isoformat() for name, day in SHIP_DAYS.items()}
        self.project.put(f"/datasets/{dataset}/ship-dates", json=dates)
        self.await_gate(dataset, "fail")

    def upload(self, content: str) -> None:
        self.project.put("/datasets/file", content=content, params={"split_by": "affected_version", "period": "week"})
        self.give_dates("file")

    def push(self, defects: list[dict]) -> None:
        body = {"defects": defects, "complete_to": NOW.isoformat(), "counting": {"split_by": "affected_version"}}
        self.project.post("/datasets/live/defects", json=body)

    def push_all(self, defects: int) -> float:
        """Without the time that it takes to make them up."""
        pushing = sum(seconds(partial(self.push, batch)) for batch in batches(defects))
        return pushing + seconds(partial(self.give_dates, "live"))

    def move_ship_date(self) -> None:
        self.changes += 1
        day = SHIP_DAYS[NEXT].date() + timedelta(self.changes)
        self.project.put(f"/datasets/live.{NEXT}/ship-date", json={"date": day.isoformat()})
        self.await_gate("live", "fail")

    def list_open(self) -> None:
        assert len(self.project.get(f"/datasets/live.{NEXT}/defects", state="open", limit=20)["items"]) == 20

    def change_blocker(self, status: str) -> None:
        self.changes += 1
        moment = (NOW - timedelta(1, -self.changes)).isoformat()
        self.push([blocker(status=status, updated_at=moment, **({"closed_at": moment} if status == "Done" else {}))])
        self.await_gate("live", "pass" if status == "Done" else "fail")

    def sync(self, decision: str) -> None:
        self.project.post("/sources/jira/syncs")
        while not (last := self.project.get("/sources/jira")["last_sync"])["finished_at"]:
            time.sleep(0.03)
        assert last["status"] == "succeeded", last
        self.await_gate("bugs", decision)

    def closing(self) -> float:
        taken = seconds(partial(self.change_blocker, "Done"))
        self.change_blocker("Open")
        return taken


class TimedJira(JiraCloud):
    """A real one would answer from a machine of its own."""

    busy = 0.0

    def answer(self, request: Request) -> Answer:
        started = time.perf_counter()
        answer = super().answer(request)
        self.busy += time.perf_counter() - started
        return answer


def as_issue(number: int, record: dict) -> Issue:
    created, closed = parsed(record["created_at"]), parsed(record.get("closed_at"))
    [version], severity = record["versions"], record["severity"]
    return Issue(
        number, created, closed or created, closed=closed, version=version, fix_version=version, severity=severity
    )


def syncing(defects: int, rounds: int) -> float:
    """The median time of a sync that brings the blocker's closing, without what the tracker takes to answer."""
    records = chain.from_iterable(batches(defects))
    jira = TimedJira([as_issue(*each) for each in enumerate(records, 1)], page_size=1000)
    jira.now, jira.releases = NOW, [Release(name, day, day < NOW) for name, day in SHIP_DAYS.items()]
    with services.Service(allowed_outbound_hosts="127.0.0.1") as service, jira:
        tracker, issue = Tracker(service), jira.issues[0]

        def sync(*, closed: bool) -> float:
            jira.now += timedelta(seconds=1)
            issue.closed, issue.updated, jira.busy = jira.now if closed else None, jira.now, 0.0
            return seconds(partial(tracker.sync, "pass" if closed else "fail")) - jira.busy

        tracker.project.put("/sources/jira", json=jira.source | {"split_by": "affected_version", "schedule": YEARLY})
        tracker.sync("fail")
        return statistics.median([sync(closed=step % 2 == 0) for step in range(2 * rounds)][::2])


@contextmanager
def watching(look: Callable[[], float]) -> Iterator[list[float]]:
    """What `look` gives, five times a second meanwhile."""
    seen, over = [], threading.Event()

    def watch() -> None:
        while not over.wait(0.2):
            seen.append(look())

    (thread := threading.Thread(target=watch)).start()
    try:
        yield seen
    finally:
        over.set()
        thread.join()


def uploading(defects: int) -> dict[str, float]:
    with services.Service() as service:
        tracker, other, content = Tracker(service), service.project(), export(defects)
        other.fit(TANDEM_BODY, forecast=True)
        ask = partial(other.get, "/datasets/data/gate", max_failure_rate=2)
        with watching(partial(seconds, ask)) as alone:
            time.sleep(5)
        with watching(partial(seconds, ask)) as meanwhile:
            taken = seconds(partial(tracker.upload, content))
    return {
        "Upload the export and give the dates": taken,
        "Another project's gate, alone (ms)": 1000 * statistics.median(alone),
        "The same during that upload (ms)": 1000 * statistics.median(meanwhile),
        "Its 95th percentile (ms)": 1000 * np.percentile(meanwhile, 95),
    }


def measure(source: str, defects: int, rounds: int, *, upload: bool = True) -> dict[str, float]:
    services.ENVIRONMENT["PYTHONPATH"], services.PATIENCE = source, 300
    found = uploading(defects) if upload else {}
    with services.Service() as service, watching(lambda: service.process.popen.memory_info().rss / 2**20) as sizes:
        tracker = Tracker(service)
        found["Push it all in batches of 10,000"] = tracker.push_all(defects)
        found["Push one closed blocker"] = statistics.median(tracker.closing() for _ in range(rounds))
        found["Change one ship date"] = seconds(tracker.move_ship_date, rounds)
        found["List 20 open defects of a release"] = seconds(tracker.list_open, rounds)
        if source == PRESENT:
            tracker.project.put("/targets", json=NO_BLOCKER | {"failure_budget": 10**6})
            found["The push, with stored targets"] = statistics.median(tracker.closing() for _ in range(rounds))
    found["The API's peak memory while pushing (MB)"] = max(sizes)
    print(f"{defects:,} defects, on {source}: {found}", file=sys.stderr)
    return found


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("commit", nargs="?")
    parser.add_argument("--million", action="store_true")
    options = parser.parse_args()
    now = measure(PRESENT, 100_000, ROUNDS) | {"Sync one closed blocker": syncing(100_000, ROUNDS)}
    header, rows = ["Work, in seconds", "Now"], {name: [name, f"{value:.3g}"] for name, value in now.items()}
    if options.commit:
        with source_of(options.commit) as earlier:
            then = measure(earlier, 100_000, 1)
        header += [f"`{options.commit}`", "Then over now"]
        for name, row in rows.items():
            row += [f"{then[name]:.3g}", f"{then[name] / now[name]:.1f}×"] if name in then else ["", ""]
    if options.million:
        large = measure(PRESENT, 1_000_000, ROUNDS, upload=False)
        header += ["A million", "Over 100,000"]
        for name, row in rows.items():
            row += [f"{large[name]:.3g}", f"{large[name] / now[name]:.1f}×"] if name in large else ["", ""]
    print_table(header, rows.values())


if __name__ == "__main__":
    main()
