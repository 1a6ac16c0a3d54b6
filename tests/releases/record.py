"""Add a release to the compatibility tests: `python -m tests.releases.record COMMIT`.

It runs that commit's own code, stores one of everything through it, and keeps what it wrote and what it answered.
"""

import base64
import gzip
import json
import subprocess
import sys
import tempfile
from datetime import timedelta
from pathlib import Path

from faultcurve.store.embedded import BINARIES
from tests import service as services
from tests.data import EXAMPLES, ROOT, TANDEM_BODY
from tests.junit import archive, report
from tests.service import Service, eventually
from tests.stand_ins import MONDAY, GitHub, Issue, Server

ADMIN_KEY = "an admin key for recorded releases"
SECRET = "whsec_" + base64.b64encode(b"a secret for recorded releases...").decode()
MODELS = ["goel_okumoto", "logistic"]
QUESTIONS = (
    "forecast?until=40",
    "forecast?until=40&model=goel_okumoto",
    "reliability",
    "testing-needed?target_rate=0.1",
    "cheapest-release?test_cost=1&test_fix_cost=1&field_fix_cost=30",
)


def store_one_of_everything(service):
    """A release that stores something new adds it here, where its routes exist."""
    project = service.project("old")
    job = {"models": MODELS}
    moments = [MONDAY + timedelta(days=n * n // 14) for n in range(30)]
    with GitHub([Issue(n, at, at) for n, at in enumerate(moments, 1)]) as tracker, Server() as receiver:
        project.put("/webhooks/w", json={"url": receiver.url, "secret": SECRET})
        project.fit(TANDEM_BODY | {"start": "2026-01-05T00:00:00Z"}, "counts", forecast=True, **job)
        project.post("/datasets/counts/observations", json={"counts": [1]})
        swarm = {"optimizer": {"name": "firefly"}, "range": {"since": 2}, "train_fraction": 0.8}
        project.await_job(project.submit("counts", bounds={"logistic": {"a": [50, 200]}}, **swarm, **job))
        times = {"kind": "times", "times": [0.1 * n * n / 4 for n in range(1, 25)], "end": 25}
        project.fit(times, "times", forecast=True, objective="max_likelihood", **job)
        project.fit(
            {"kind": "counts", "counts": [60, 5, 40, 3, 50, 8, 4, 45, 2, 6, 30, 4]}, "bursts", forecast=True, **job
        )
        project.put("/datasets/file", content="Key,Type,Created\nA-1,Bug,2026-01-05\nA-2,Task,2026-01-06\n")
        defects = [{"id": n, "created_at": at.isoformat(), "versions": ["1.0"]} for n, at in enumerate(moments)]
        project.await_job(project.post("/datasets/pushed/defects", json={"defects": defects, "job": job})["job"])
        project.put("/sources/s", json=tracker.source | {"job": job})
        project.await_job(eventually(lambda: project.get("/sources/s")["last_sync"]["job"]))
        project.post("/sources/s/pause")
        service.http.post("/v1/keys", json={"name": "board", "role": "reader", "project": "old"}).raise_for_status()
        eventually(lambda: not service.sql("SELECT 1 FROM procrastinate_jobs"))
    return project


def store_parts_runs_and_effort(service):
    """With the parts that a split left behind in each way: by ending, by starting again, and by narrowing."""
    project, export = service.project("split"), (EXAMPLES / "shop_bugs.csv").read_bytes()
    split, job = {"split_by": "affected_version"}, {"models": MODELS}
    project.put("/targets", json={"max_failures": 5, "period": 4, "time_unit": "week"})

    def settle():
        eventually(lambda: not service.sql("SELECT 1 FROM procrastinate_jobs"))

    for name, uploads in {"export": [split], "ended": [split, {}], "again": [split, {}, split]}.items():
        for options in uploads:
            only = {"split_only": "2.1"} if options else {}
            project.put(f"/datasets/{name}", content=export, params={"period": "week", **options, **only})
            settle()
    project.put("/datasets/export.own", json=TANDEM_BODY | {"scope": "release"})
    moments = [MONDAY + timedelta(days=n * n // 14) for n in range(30)]
    defects = [{"id": n, "created_at": at.isoformat(), "versions": ["1.0", "2.0"]} for n, at in enumerate(moments)]
    project.post("/datasets/narrowed/defects", json={"defects": defects, "counting": split, "job": job})
    project.put("/datasets/narrowed.1.0/targets", json={"max_failures": 1})
    project.put("/datasets/narrowed.2.0/scope", json={"scope": "product"})
    settle()
    project.post("/datasets/narrowed/defects", json={"defects": [], "counting": split | {"split_only": ["2.*"]}})
    with GitHub([Issue(n, at, at) for n, at in enumerate(moments, 1)]) as tracker:
        project.put("/sources/gone", json=tracker.source | split | {"dataset": "sourceless", "job": job})
        eventually(lambda: project.get("/sources/gone")["last_sync"]["job"])
        project.delete("/sources/gone")
    runs = {f"{day}.xml": report(range(9 * day, 9 * day + max(5 - day, 0)), day=day) for day in range(1, 10)}
    project.post("/datasets/nightly/runs", content=archive(runs), params={"flaky_window": 5})
    project.put("/datasets/effort", content=(EXAMPLES / "invented_effort.csv").read_bytes())
    project.await_job(project.submit("effort", models=["covariate_geometric"]))
    project.get("/datasets/export/track-record", wait=60)
    settle()
    paths = ["/targets", "/datasets", "/rankings?dataset=export", "/datasets/export/track-record"]
    paths += ["/datasets/export/parts", "/datasets/export.2.1/gate", "/datasets/nightly/runs"]
    paths += ["/datasets/narrowed.1.0/targets", "/datasets/narrowed.2.0/forecast"]
    paths += ["/datasets/effort/effort-allocation?budget=40"]
    paths += [f"/datasets/{each['name']}/observations" for each in project.get("/datasets")["items"]]
    return [project.path + path for path in paths]


def store_releases_and_shipments(service):
    """With a shipment that passed, one that failed, one without targets and one that was taken back."""
    project, export = service.project("shipped"), (EXAMPLES / "shop_bugs.csv").read_bytes()
    query = {"period": "week", "until": "2026-09-14", "keep_titles": True}
    project.put("/datasets/bugs", content=export, params=query | {"split_by": "affected_version"})
    project.put("/datasets/bugs/ship-dates", json={"2.0": "2026-01-12"}, params={"given_by": "tags"})
    project.put("/datasets/bugs/ship-dates", json={"2.1": "2026-04-13", "3.0": "2026-09-21", "4.0": "2027-03-01"})
    project.put("/datasets/bugs.2.0/retirement", json={"retired": True})
    for name in ("one", "bare", "withdrawn"):
        project.put(f"/datasets/{name}", content=export, params=query | {"affected_version": "2.1"})
        project.await_job(project.submit(name, forecast=True, models=MODELS))
    for name in ("bugs.3.0", "bugs.4.0", "one", "withdrawn"):
        project.put(f"/datasets/{name}/targets", json={"max_open": 0, "open_severity": ["Blocker"]})
    project.put("/datasets/bugs.2.1/targets", json={"max_failures": 5, "period": 4, "time_unit": "week"})
    for name, day in {"bugs.3.0": "2026-09-14", "one": "2026-04-13", "bare": None, "withdrawn": None}.items():
        project.settle()
        project.put(f"/datasets/{name}/shipment", json={"date": day, "note": f"The note of {name}"})
    project.delete("/datasets/withdrawn/shipment")
    project.put("/webhooks/chat", json={"url": "http://127.0.0.1:9/", "format": "slack", "events": ["project.digest"]})
    eventually(lambda: not service.sql("SELECT 1 FROM procrastinate_jobs"))
    paths = ["/shipments", "/changes", "/datasets/bugs/ship-dates", "/datasets/bugs/parts", "/datasets/bugs.2.1/gate"]
    paths += ["/datasets/bugs.3.0/shipment", "/datasets/bugs.3.0/backlog", "/datasets/bugs.3.0/defects?state=open"]
    paths += [f"/datasets/{name}/origin" for name in ("bugs", "bugs.2.0", "bugs.4.0", "one")]
    return [project.path + path for path in paths]


def readable_paths(project):
    paths = [
        "",
        "/datasets",
        "/jobs",
        "/rankings",
        "/sources",
        "/sources/s/syncs",
        "/webhooks",
        "/webhooks/w/deliveries",
    ]
    for dataset in project.get("/datasets")["items"]:
        path = f"/datasets/{dataset['name']}"
        paths += [f"{path}/versions", f"{path}/observations", *[f"{path}/upload"] * (dataset["name"] == "file")]
    for job in project.get("/jobs")["items"]:
        path = f"/jobs/{job['id']}"
        paths += [
            f"{path}/fits",
            f"{path}/fits/logistic",
            *(f"{path}/{each}" for each in QUESTIONS if job["settings"]["forecast"]),
        ]
    return ["/v1/keys", *(project.path + path for path in paths)]


def reply_to(service, path):
    reply = service.http.get(path).raise_for_status()
    return reply.json() if "json" in reply.headers["content-type"] else reply.text


def record(commit):
    (folder := Path(__file__).parent / commit).mkdir()

    def keep(name, text):
        (folder / f"{name}.gz").write_bytes(gzip.compress(text.encode(), mtime=0))

    def output(*command):
        return subprocess.run(command, env=services.ENVIRONMENT, capture_output=True, text=True, check=True).stdout

    with tempfile.TemporaryDirectory() as checkout:
        tree = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", checkout], input=tree, check=True)
        services.ENVIRONMENT["PYTHONPATH"] = f"{checkout}/service"
        keep("names.json", output(sys.executable, Path(__file__).with_name("public_names.py")))
        keep("openapi.json", Path(checkout, "openapi/openapi.json").read_text())
        with Service(embedded=True, admin_key=ADMIN_KEY, allowed_outbound_hosts="127.0.0.1") as service:
            paths = readable_paths(store_one_of_everything(service)) + store_parts_runs_and_effort(service)
            paths += store_releases_and_shipments(service)
            keep("replies.json", json.dumps({path: reply_to(service, path) for path in paths}))
            keep("metrics.txt", service.http.get("/metrics").text)
            dump = output(BINARIES / "pg_dump", "--no-owner", "--no-privileges", "--inserts", service.database_url)
            # Lines with a backslash in front are commands for psql.
            keep("database.sql", "".join(line for line in dump.splitlines(keepends=True) if line[0] != "\\"))


if __name__ == "__main__":
    record(sys.argv[1])
