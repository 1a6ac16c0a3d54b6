"""Backups in PostgreSQL's own archive format, made and read by the embedded server's tools."""

import os
import subprocess
import tempfile
from pathlib import Path

from psycopg.conninfo import conninfo_to_dict, make_conninfo
from sqlalchemy import inspect

from faultcurve.errors import SetupError
from faultcurve.store.database import Database
from faultcurve.store.embedded import BINARIES


def back_up(database: Database, file: Path) -> None:
    """One consistent snapshot, while the service runs. An earlier file is replaced only by a whole backup."""
    try:
        with tempfile.TemporaryDirectory(dir=file.parent) as folder:
            _run("pg_dump", database, "--format=custom", f"--file={(draft := Path(folder, 'draft'))}")
            draft.chmod(0o600)
            draft.replace(file)
    except OSError as error:
        raise SetupError(f"Cannot write {file}: {error.strerror}.") from None


def restore(database: Database, file: Path) -> None:
    """Whole or not at all, and never over data."""
    if inspect(database.engine).get_table_names():
        raise SetupError("The database already has tables. Restore into a new --data-dir, or into an empty database.")
    _run("pg_restore", database, "--single-transaction", "--no-owner", "--no-privileges", str(file.absolute()))


def _run(program: str, database: Database, *arguments: str) -> None:
    # A password among the arguments would show in the list of processes.
    address = {name: str(value) for name, value in conninfo_to_dict(database.conninfo).items()}
    environment = os.environ | ({"PGPASSWORD": address.pop("password")} if "password" in address else {})
    command = [str(BINARIES / program), f"--dbname={make_conninfo(**address)}", "--no-password", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    if done.returncode:
        raise SetupError(done.stderr.strip())
