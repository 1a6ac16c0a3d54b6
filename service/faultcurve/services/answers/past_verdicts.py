"""Each dataset's verdicts over time, and what is new since one of them."""

from datetime import datetime, timedelta

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from faultcurve.core import judge
from faultcurve.core.decision.news import News, PastVerdict, news_since
from faultcurve.core.decision.snapshots import Snapshot
from faultcurve.services.answers.overview import OverviewItem
from faultcurve.services.gate.evidence import LoadedForecast
from faultcurve.store.tables import KeptVerdict, now

USUALLY_SINCE = timedelta(weeks=1)


def keep_verdict(session: Session, dataset_id: int, item: OverviewItem, snapshot: Snapshot | None) -> None:
    """`snapshot` is None where only the clock has moved. A forecast that moves by itself is kept once a day."""
    last = session.scalar(_newest(dataset_id))
    if item.gate is None or (snapshot := snapshot or (last.snapshot if last else None)) is None:
        return
    stands = last and (last.decision, last.snapshot.obstacles) == (item.gate, snapshot.obstacles)
    if last and stands and (last.snapshot.forecast == snapshot.forecast or last.created_at.date() == now().date()):
        return
    as_of = item.open_defects.as_of if item.open_defects else item.as_of
    session.add(
        KeptVerdict(
            dataset_id=dataset_id, as_of=as_of, decision=item.gate, in_words=item.gate_in_words, snapshot=snapshot
        )
    )


def news_of(session: Session, loaded: LoadedForecast, since: datetime | None = None) -> News | None:
    """None where no targets are stored. By default, since the beginning of the day a week ago."""
    if loaded.stored_targets is None:
        return None
    since = since or (now() - USUALLY_SINCE).replace(hour=0, minute=0, second=0, microsecond=0)
    dataset_id, targets = loaded.job.dataset_id, loaded.stored_targets.as_targets()
    later = select(KeptVerdict).where(KeptVerdict.dataset_id == dataset_id, KeptVerdict.created_at > since)
    rows = [
        *session.scalars(_newest(dataset_id).where(KeptVerdict.created_at <= since)),
        *session.scalars(later.order_by(KeptVerdict.id)),
    ]
    past = [PastVerdict(row.created_at, row.decision, row.snapshot) for row in rows]
    return news_since(since, past, loaded.evidence, targets, judge(loaded.evidence, targets, advise=False))


def _newest(dataset_id: int) -> Select[KeptVerdict]:
    return select(KeptVerdict).filter_by(dataset_id=dataset_id).order_by(KeptVerdict.id.desc()).limit(1)
