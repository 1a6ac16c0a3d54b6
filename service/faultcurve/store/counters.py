"""Running totals for the metrics, written in the same transaction as the event that they count."""

from collections import defaultdict

from sqlalchemy import event, select, text
from sqlalchemy.orm import Session

from faultcurve.store.tables import Counter

SECONDS_BUCKETS = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, float("inf"))
ADD = text(
    "INSERT INTO counters (name, label, value) VALUES (:name, :label, :value)"
    " ON CONFLICT (name, label) DO UPDATE SET value = counters.value + excluded.value"
)


def count(session: Session, name: str, label: str, amount: float = 1) -> None:
    """Takes effect at the commit, since all projects share these rows and must not wait long for each other."""
    session.info.setdefault("counts", defaultdict(float))[name, label] += amount


def count_seconds(session: Session, name: str, seconds: float) -> None:
    count(session, name, str(next(bound for bound in SECONDS_BUCKETS if seconds <= bound)))
    count(session, name, "sum", seconds)


def read_counters(session: Session, name: str) -> dict[str, float]:
    return {row.label: row.value for row in session.scalars(select(Counter).where(Counter.name == name))}


@event.listens_for(Session, "before_commit")
def _write_counts(session: Session) -> None:
    if session.in_nested_transaction() or not (counts := session.info.pop("counts", None)):
        return
    session.flush()
    # In one order, so that two transactions cannot each hold a row that the other wants.
    for (name, label), amount in sorted(counts.items()):
        session.execute(ADD, {"name": name, "label": label, "value": amount})
