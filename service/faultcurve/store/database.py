"""Connections and transactions."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

import psycopg
import sqlalchemy
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from pydantic_core import to_json
from sqlalchemy.orm import Session, sessionmaker
from sqlalchemy.pool import ConnectionPoolEntry

from faultcurve.errors import SetupError
from faultcurve.store.poolers import is_pooled

# An InternalError is also what a session that the server ended, or a standby after a failover, gives.
UNAVAILABLE = (
    sqlalchemy.exc.OperationalError,
    sqlalchemy.exc.InternalError,
    sqlalchemy.exc.TimeoutError,
    psycopg.OperationalError,
)
# Without these, a server that vanishes holds its clients for as long as the operating system likes.
TIMEOUTS = {"connect_timeout": "5", "tcp_user_timeout": "15000", "keepalives_idle": "10", "keepalives_interval": "5"}
# A process that hangs inside a transaction must not keep its project locked for ever.
IDLE_LIMIT = "idle_in_transaction_session_timeout = '60s'"


def conninfo_of(url: str) -> str:
    """Any address that libpq takes, and SQLAlchemy's spelling too."""
    try:
        given = conninfo_to_dict(re.sub(r"^postgres(ql)?\+\w+:", "postgresql:", url))
    except psycopg.ProgrammingError:
        raise SetupError("FAULTCURVE_DATABASE_URL is malformed. Write postgresql://user:password@host/name.") from None
    return make_conninfo("", **{**TIMEOUTS, "application_name": "faultcurve", "client_encoding": "utf8", **given})


def _set_up_connection(connection: psycopg.Connection, record: ConnectionPoolEntry) -> None:
    """Behind a pooler nothing may be left in the session: the next transaction may get another, and others this one."""
    record.info["pooled"] = is_pooled(connection)
    if record.info["pooled"]:
        connection.prepare_threshold = None
    else:
        connection.execute(f"SET {IDLE_LIMIT}")
    connection.commit()


def _set_up_transaction(session: Session, transaction: object, connection: sqlalchemy.Connection) -> None:
    if connection.info["pooled"]:
        connection.exec_driver_sql(f"SET LOCAL {IDLE_LIMIT}")


class Database:
    def __init__(self, url: str) -> None:
        self.conninfo = conninfo_of(url)
        self.engine = sqlalchemy.create_engine(
            "postgresql+psycopg://",
            connect_args=conninfo_to_dict(self.conninfo),
            pool_size=10,
            max_overflow=5,
            pool_timeout=20,
            pool_pre_ping=True,
            # The connection that was used last has its statements prepared, and the tables' pages mapped.
            pool_use_lifo=True,
            hide_parameters=True,
            json_serializer=lambda value: to_json(value, inf_nan_mode="null").decode(),
        )
        sqlalchemy.event.listen(self.engine, "connect", _set_up_connection)
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)
        sqlalchemy.event.listen(self._sessions, "after_begin", _set_up_transaction)
        self._snapshots = self.engine.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
        self._statements = self.engine.execution_options(isolation_level="AUTOCOMMIT")

    def glance(self) -> sqlalchemy.Connection:
        """For one statement, which needs neither a transaction nor a session. It is for what every request asks."""
        return self._statements.connect()

    def write(self) -> AbstractContextManager[Session]:
        """One transaction, committed when the block ends without an error."""
        return self._sessions.begin()

    @contextmanager
    def read(self) -> Iterator[Session]:
        """One snapshot, so that several queries agree even while rows are being deleted."""
        with self._sessions(bind=self._snapshots) as session:
            yield session
            # A rollback would make psycopg forget its prepared statements.
            session.commit()

    def answers(self) -> bool:
        with suppress(*UNAVAILABLE), self.glance() as connection:
            connection.exec_driver_sql("SELECT 1")
            return True
        return False

    def close(self) -> None:
        self.engine.dispose()
