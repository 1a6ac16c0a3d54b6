"""Real faultcurve processes for tests and benchmarks.

They use the embedded database, or a new database on the server that FAULTCURVE_DATABASE_URL names.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

import httpx
import psutil
import psycopg
from psycopg.conninfo import make_conninfo

from faultcurve.store.database import conninfo_of
from faultcurve.store.embedded import running_url

EXTERNAL_URL = os.environ.get("FAULTCURVE_DATABASE_URL")
COMMAND = [sys.executable, "-m", "faultcurve"]
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("FAULTCURVE_")}
# Generous: these only stop a broken test from hanging.
PATIENCE = 180


def eventually(condition, seconds=PATIENCE, longest_pause=0.2):
    started = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - started
        assert waited < seconds, "the condition never came true"
        # Asking takes the processor from the work that is awaited.
        time.sleep(min(0.05 + waited / 10, longest_pause))
    return result


def variables(settings):
    return ENVIRONMENT | {f"FAULTCURVE_{name.upper()}": str(value) for name, value in settings.items()}


def run(*arguments, stdin=None, **settings):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(
        command, env=variables(settings), input=stdin, capture_output=True, text=True, timeout=PATIENCE
    )


@contextmanager
def data_folder():
    """pytest's own folders are closed to the user that root's PostgreSQL runs as."""
    folder = Path(tempfile.mkdtemp(prefix="faultcurve test ", dir="/tmp"))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def new_database(server_url):
    name = f"faultcurve_test_{uuid4().hex}"
    with psycopg.connect(conninfo_of(server_url), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield make_conninfo(conninfo_of(server_url), dbname=name)
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Process:
    """A faultcurve command in a process group of its own, as a shell would start it."""

    def __init__(self, arguments, settings):
        self.output = tempfile.NamedTemporaryFile("a")  # noqa: SIM115
        self.popen = psutil.Popen(
            [*COMMAND, *arguments],
            env=variables(settings),
            stdout=self.output,
            stderr=self.output,
            start_new_session=True,
        )

    @property
    def log(self):
        return Path(self.output.name).read_text()

    @property
    def events(self):
        return [json.loads(line) for line in self.log.splitlines(keepends=True) if line[0] == "{" and line[-1] == "\n"]

    def await_line(self, pattern):
        def found():
            assert self.popen.poll() is None, self.log
            return re.search(pattern, self.log)

        return eventually(found)

    def family(self):
        return [self.popen, *self.popen.children(recursive=True)]

    def find(self, text):
        """The oldest descendant with this in its command line."""
        for process in sorted(self.family(), key=lambda process: process.pid):
            with suppress(psutil.Error):
                if text in " ".join(process.cmdline()):
                    return process
        return None

    def computing(self):
        """The children that are running jobs."""
        return [process for process in self.family() if _is_job(process)]

    def stop(self, number=signal.SIGINT):
        if self.popen.poll() is None:
            os.killpg(self.popen.pid, number)
        return self.popen.wait(PATIENCE)


def _is_job(process):
    with suppress(psutil.Error):
        return alive(process) and process.nice() > psutil.Process().nice()
    return False


class Service(ExitStack):
    """`faultcurve serve` on a free port. Keywords are settings."""

    def __init__(self, *arguments, embedded=False, **settings):
        super().__init__()
        self.arguments, self.embedded, self.workers = arguments, embedded or not EXTERNAL_URL, []
        self.settings = {"port": 0, "workers": 2, "secret_key": "a key for tests, of 32 characters"} | settings

    def __enter__(self):
        with ExitStack() as on_failure:
            on_failure.push(self)
            if self.embedded:
                self.folder = self.settings.setdefault("data_dir", self.enter_context(data_folder()))
            elif "database_url" not in self.settings:
                self.settings["database_url"] = self.enter_context(new_database(EXTERNAL_URL))
            self.start()
            on_failure.pop_all()
        return self

    def start(self):
        self.process = self._spawn(["serve", *self.arguments], self.settings)
        self.url = self.process.await_line(r"running at (http://[^,]+)")[1]
        self.database_url = self.settings.get("database_url") or running_url(self.folder)
        self.http = self.client(self.settings.get("admin_key"))

    def client(self, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        client = httpx.Client(base_url=self.url, headers=headers, timeout=PATIENCE, trust_env=False, verify=False)
        return self.enter_context(client)

    def add_worker(self, workers=1, **settings):
        worker = self._spawn(
            ["worker"], self.settings | {"database_url": self.database_url, "workers": workers} | settings
        )
        self.workers.append(worker)
        worker.await_line("worker started")
        return worker

    def sql(self, statement, *parameters):
        with psycopg.connect(self.database_url, application_name="test") as connection:
            cursor = connection.execute(statement, parameters or None)
            return cursor.fetchall() if cursor.description else None

    def project(self, name=None):
        return Project(self, name or f"p-{uuid4().hex[:8]}")

    def _spawn(self, arguments, settings):
        process = Process(arguments, settings)
        self.callback(process.stop)
        return process


class Project:
    """Requests under one project. Each asserts its status, which is any success unless `status` is given."""

    def __init__(self, service, name):
        self.service, self.name, self.path = service, name, f"/v1/projects/{name}"
        self.put("", json={})

    def request(self, method, path, status=None, **options):
        reply = self.service.http.request(method, self.path + path, **options)
        assert reply.status_code == status if status else reply.is_success, f"{reply.status_code} {reply.text[:500]}"
        return reply.json() if "json" in reply.headers.get("content-type", "") else reply

    def get(self, path, status=None, **query):
        return self.request("GET", path, status, params=query)

    def put(self, path, status=None, **options):
        return self.request("PUT", path, status, **options)

    def post(self, path, status=None, **options):
        return self.request("POST", path, status, **options)

    def delete(self, path, status=204):
        return self.request("DELETE", path, status)

    def submit(self, dataset="data", **settings):
        return self.post("/jobs", 202, json={"dataset": dataset, "forecast": False, **settings})["id"]

    def await_job(self, job):
        return self.get(f"/jobs/{job}", wait=PATIENCE - 10)

    def settle(self):
        """Wait until it has no unfinished job."""
        lists = [{"status": status, "limit": 1} for status in ("queued", "running")]
        eventually(lambda: not any(self.request("GET", "/jobs", params=query)["items"] for query in lists))

    def fit(self, body, dataset="data", **settings):
        """Store a dataset, run a job on it, and give the job's path."""
        self.put(f"/datasets/{dataset}", json=body)
        job = self.await_job(self.submit(dataset, **settings))
        assert job["status"] == "succeeded", job
        return f"/jobs/{job['id']}"
