"""Making a track record, in a child process."""

from functools import partial

from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput, TrackRecord
from faultcurve.services.plumbing.child_process import Allowance, Crashed, OverLimit, run_in_child
from faultcurve.services.plumbing.events import wake_waiters
from faultcurve.store.tables import StoredTrackRecord
from faultcurve.worker.attempts import Attempt, Task
from faultcurve.worker.child_functions import replay


async def _run(attempt: Attempt[StoredTrackRecord]) -> None:
    series, horizon, level = await attempt.begin(lambda _, row: (row.version.series, row.horizon, row.level))
    settings = attempt.runtime.settings
    try:
        record = await run_in_child(
            partial(replay, series, horizon, level),
            Allowance(settings.job_seconds, settings.job_megabytes),
            lambda share: attempt.note(progress=share),
        )
    except OverLimit as limit:
        await attempt.fail(f"The track record needed {limit}, which is the limit.")
    except InvalidInput as error:
        await attempt.fail(str(error))
    except Crashed as crash:
        await attempt.recover(str(crash))
    else:
        await attempt.write(partial(_succeed, record))


def _succeed(record: TrackRecord, session: Session, row: StoredTrackRecord) -> None:
    row.result, row.progress = record, 1.0
    _end(session, row, None)


def _end(session: Session, row: StoredTrackRecord, error: str | None) -> None:
    row.end("failed" if error else "succeeded", error)
    wake_waiters(session, row.uuid)


REPLAY = Task(StoredTrackRecord, _run, _end)
