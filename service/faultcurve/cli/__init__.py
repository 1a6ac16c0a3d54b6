"""The faultcurve command. Each subcommand is imported only when it is run, so that `--help` loads nothing."""

import gc
import os
import pkgutil
import traceback
from typing import Any

import click

# Where each is, and its line in the help.
COMMANDS = {
    "serve": ("faultcurve.cli.serve:serve", "Run the API, the dashboard, the workers and the database."),
    "worker": ("faultcurve.cli.worker:worker", "Run workers alone."),
    "fit": ("faultcurve.cli.fit:fit", "Fit, rank and forecast the failure data in a file."),
    "leaderboard": (
        "faultcurve.cli.leaderboard:leaderboard",
        "Order the models by their mean rank over several files.",
    ),
    "gate": ("faultcurve.cli.gate:gate", "Decide whether to release."),
    "backlog": ("faultcurve.cli.backlog:backlog", "Say how many defects are open, and when they will be cleared."),
    "push": ("faultcurve_client.cli.push:push", "Send test reports to a service."),
    "ship-dates": ("faultcurve.cli.ship_dates:ship_dates", "Send ship dates to a service."),
    "keys": ("faultcurve.cli.keys:keys", "Make, list and revoke API keys."),
    "migrate": ("faultcurve.cli.database:migrate", "Bring the database up to this release's schema."),
    "backup": ("faultcurve.cli.database:backup", "Write the whole database to a file."),
    "restore": ("faultcurve.cli.database:restore", "Load a backup."),
    "rotate-secret-key": ("faultcurve.cli.database:rotate_secret_key", "Encrypt the stored credentials again."),
    "openapi": ("faultcurve.cli.openapi:openapi", "Print the OpenAPI document."),
}


def import_for_good(name: str) -> Any:
    """What is imported stays. Searching it for garbage would only slow the start, the exit and requests."""
    gc.disable()
    try:
        return pkgutil.resolve_name(name)
    finally:
        gc.freeze()
        gc.enable()


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        # The arrays are small, so NumPy's threads would only spin.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        return import_for_good(COMMANDS[cmd_name][0])

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, line) for name, (_, line) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            raise Failure(_explanation(error)) from None


class Failure(click.ClickException):
    # 1 and 3 are decisions of the gate, and an error must never pass for one.
    exit_code = 2


def _explanation(error: Exception) -> str:
    if isinstance(error, ImportError):
        return f"{error}. Install faultcurve again. Removing faultcurve-client takes a part of it away."
    from pydantic import ValidationError

    from faultcurve.core import InvalidInput
    from faultcurve.errors import Refusal, SetupError
    from faultcurve.intake.fields import explain

    if isinstance(error, ValidationError):
        return explain(error.errors())
    return str(error) if isinstance(error, InvalidInput | Refusal | SetupError) else traceback.format_exc()


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="faultcurve")
def main() -> None:
    """How many failures are still to come, and when you can ship."""
