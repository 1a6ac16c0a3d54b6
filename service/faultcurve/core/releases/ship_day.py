"""What the forecast of a dated release knows besides its own series. Each version stores it, for its job."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class ReleaseWeeks:
    """The reports against one release, by weeks since its ship day. Weeks before that day are negative."""

    name: str
    age: float
    """At the end of the data."""
    first_week: int
    counts: tuple[int, ...]
    """From `first_week` on. The last may be of an unfinished week."""
    activity: float
    """The whole product's reports per week, in the year before it shipped."""
    replaced_at: float | None = None
    """Its age when the next of its line shipped, if that was almost at once."""

    def reports(self, since: float, until: float) -> int:
        """In the weeks that begin within that stretch of its age."""
        return sum(count for week, count in enumerate(self.counts, self.first_week) if since <= week < until)


@dataclass(frozen=True)
class Shipping:
    release: ReleaseWeeks
    date: date
    planned: bool
    """Nobody has said that it did ship."""
    doubted: bool = False
    """Its planned day has passed without news, so it is taken to ship at the end of the data."""
    others: tuple[ReleaseWeeks, ...] = ()
    """Releases that have shipped, the latest last."""
    unmatched: bool = False
    """Hardly any report names a release, or a dated one, so a low count says nothing."""
    namesake: str | None = None
    """It has no report, but this other spelling of its name has."""
    next_version: str | None = None
    """Of a group that has shipped: one of its versions that is still to."""
    dispute: str | None = None
    """Where its sources disagree on whether it has shipped."""
