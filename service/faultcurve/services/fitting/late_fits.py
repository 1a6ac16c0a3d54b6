"""Having the fits made that jobs put off, now that someone asks for them."""

from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from faultcurve.errors import Conflict
from faultcurve.services.plumbing.queue import enqueue
from faultcurve.store.tables import ACTIVE, Job, LateFits


def request_late_fits(session: Session, job_ids: Sequence[int]) -> None:
    """Those that have failed are not tried again. The caller holds the project's lock."""
    if failed := session.scalar(select(LateFits).where(LateFits.job_id.in_(job_ids)).filter_by(status="failed")):
        name = failed.job.version.name
        raise Conflict(f"The models of {name!r} could not be fitted. {failed.error} Start a job on that dataset.")
    unasked = select(Job).outerjoin(LateFits).where(Job.id.in_(job_ids), Job.fits_put_off, LateFits.id.is_(None))
    for ahead, job in enumerate(session.scalars(unasked).all()):
        enqueue(session, LateFits(project_id=job.project_id, job=job, lane=job.lane), priority=-ahead)


def late_fits_to_come(session: Session, job_ids: Sequence[int]) -> int:
    return session.scalars(select(func.count()).where(LateFits.job_id.in_(job_ids), LateFits.status.in_(ACTIVE))).one()
