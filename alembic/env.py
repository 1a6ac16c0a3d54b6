"""Run by `faultcurve migrate`, which supplies the connection, or by the alembic command, to write a new revision."""

import os

from alembic import context
from sqlalchemy import Connection

from faultcurve.store.database import Database
from faultcurve.store.tables import Base


def is_ours(name: str | None, kind: str, parents: object) -> bool:
    return not (kind == "table" and name and name.startswith("procrastinate_"))


def run(connection: Connection) -> None:
    context.configure(connection, target_metadata=Base.metadata, include_name=is_ours)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with Database(os.environ["FAULTCURVE_DATABASE_URL"]).engine.begin() as own:
        run(own)
