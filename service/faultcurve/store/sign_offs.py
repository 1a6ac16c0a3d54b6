"""Reading sign-offs. A release's entries together say whether one stands."""

from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.core.releases.names import same_version
from faultcurve.store.tables import Origin, SignOff


@dataclass(frozen=True)
class Trail:
    """All the entries about one release of one dataset, the oldest first."""

    entries: list[SignOff]

    @property
    def signings(self) -> list[SignOff]:
        return [entry for entry in self.entries if entry.action == "signed"]

    @property
    def signed(self) -> SignOff:
        return self.signings[-1]

    @property
    def stands(self) -> bool:
        return self.entries[-1].action != "withdrawn"

    @property
    def note(self) -> str | None:
        """As it was last corrected."""
        return next(entry.note for entry in reversed(self.entries) if entry.action != "withdrawn")


def trails(session: Session, project_id: int, *which: ColumnElement[bool]) -> list[Trail]:
    """In the order in which they began."""
    grouped = defaultdict(list)
    for entry in session.scalars(select(SignOff).where(SignOff.project_id == project_id, *which).order_by(SignOff.id)):
        grouped[entry.dataset, entry.release].append(entry)
    return list(map(Trail, grouped.values()))


def trail_of(session: Session, origin: Origin) -> Trail | None:
    """A dataset that is narrowed to one version may have been another release before."""
    found, narrowed_to = trails(session, origin.project_id, SignOff.dataset == origin.dataset), None
    if not origin.whole:
        narrowed_to = next(iter(origin.counting.get("affected_version", ())), None)
    own = [each for each in found if narrowed_to is None or same_version(each.signed.release, narrowed_to)]
    return own[-1] if own else None


def signed_dates(session: Session, project_id: int, whole: str) -> list[GivenDate]:
    """Of the releases of this whole whose sign-offs stand."""
    found = trails(session, project_id, SignOff.whole == whole)
    return [GivenDate(each.signed.release, each.signed.date) for each in found if each.stands]
