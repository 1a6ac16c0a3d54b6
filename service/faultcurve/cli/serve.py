"""The commands that run the service."""

import ctypes
import os
import platform
import signal
import socket
import threading
from contextlib import ExitStack
from types import FrameType
from typing import Any

import click
import uvicorn
from fastapi import FastAPI

from faultcurve.api.http.auth import is_loopback
from faultcurve.cli import import_for_good
from faultcurve.cli.configuration import data_dir_option, load_settings, reachable, with_embedded
from faultcurve.cli.demo import DATASET, PROJECT, await_demo, load_demo
from faultcurve.cli.demo_shop import SHOP, load_invented_shop
from faultcurve.cli.supervisor import Supervisor, end_helpers
from faultcurve.errors import SetupError
from faultcurve.logs import configure_logging
from faultcurve.services.plumbing.child_process import prepare_children
from faultcurve.services.runtime import Runtime
from faultcurve.settings import Settings
from faultcurve.store.embedded import EmbeddedPostgres
from faultcurve.store.keys import adopt_admin_key, keys_in_use
from faultcurve.store.migrations import migrate

CHILD_MODULES = (
    "faultcurve.cli",
    "faultcurve.intake.runs.archives",
    "faultcurve.intake.releases.date_files",
    "faultcurve.services.answers.effort_outlooks",
    "faultcurve.services.releases.ship_day_records",
    "faultcurve.services.counting.uploads",
    "faultcurve.services.plumbing.file_reader",
)
# From glibc's malloc.h.
M_ARENA_MAX = -8


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI, stopping: threading.Event) -> None:
        config = uvicorn.Config(
            app, log_config=None, access_log=False, server_header=False, timeout_graceful_shutdown=5
        )
        super().__init__(config)
        self._waiters, self._stopping = app.state.waiters, stopping

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._stopping.set()
        self._waiters.closing = self.should_exit = True


@click.command()
@click.option("--host", help="The address to listen on: 127.0.0.1 by default. Any other needs a key.")
@click.option("--port", type=int, help="8000 by default.")
@data_dir_option
@click.option("--workers", type=int, help="Jobs to compute at once: one per core by default, 0 for the API alone.")
@click.option("--demo", is_flag=True, help="Add a project with real data and an invented one, and fit them.")
def serve(demo: bool, **flags: Any) -> None:
    """Run the API, the dashboard, the workers and the database."""
    settings, stopping = load_settings(**flags), threading.Event()
    configure_logging(settings)
    _share_one_heap()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ExitStack() as stack:
        stack.callback(end_helpers)
        listener = stack.enter_context(_listen(settings))
        postgres = None if settings.database_url else stack.enter_context(EmbeddedPostgres(settings.data_dir))
        runtime = Runtime(with_embedded(settings, postgres.url, postgres.folder) if postgres else settings)
        stack.callback(runtime.database.close)
        with reachable():
            migrate(runtime.database)
            _check_access(runtime, listener.getsockname()[0])
            demo_job = load_demo(runtime) if demo else None
            if demo:
                load_invented_shop(runtime)
        stack.enter_context(Supervisor(runtime.settings, postgres, stopping))
        prepare_children(*CHILD_MODULES)
        # Imported last: the worker starts meanwhile, and a mistake in the settings is reported without the wait.
        app = import_for_good("faultcurve.api.app:create_app")(runtime)
        stack.callback(app.state.drawings.close)
        server = Server(app, stopping)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, server.handle_exit)
        if demo_job and settings.workers:
            await_demo(runtime, demo_job, stopping)
        _announce(settings, listener, embedded=bool(postgres), demo=demo)
        server.run([listener])


def _share_one_heap() -> None:
    """glibc gives each thread its own, and each would keep room for the largest tracker that it has ever counted."""
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)


def _listen(settings: Settings) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        listener = socket.create_server((settings.host, settings.port), family=family, backlog=2048)
    except OSError as error:
        raise SetupError(
            f"Cannot listen on {settings.host}:{settings.port}: {error.strerror}. Choose with --host and --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _check_access(runtime: Runtime, address: str) -> None:
    with runtime.database.write() as session:
        if runtime.settings.admin_key:
            adopt_admin_key(session, runtime.settings.admin_key.get_secret_value())
        if not is_loopback(address) and not (keys_in_use(session) or runtime.settings.oidc_issuer):
            raise SetupError(
                f"Serving on {address} needs a key. Run `faultcurve keys create` first, or set FAULTCURVE_ADMIN_KEY."
            )


def _announce(settings: Settings, listener: socket.socket, *, embedded: bool, demo: bool) -> None:
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    url = f"http://{host}:{listener.getsockname()[1]}"
    click.echo(f"faultcurve is running at {url}, with the API's reference at {url}/docs. Stop it with Ctrl-C.")
    if embedded:
        click.echo(f"Its data is in {settings.data_dir}")
    if demo:
        click.echo(f"The demo's ranking: {url}/v1/projects/{PROJECT}/rankings?method=weighted_criteria")
        click.echo(f"The demo's forecast: {url}/#/{PROJECT}/{DATASET}")
        click.echo(f"An invented product with many releases: {url}/#/{SHOP}")
