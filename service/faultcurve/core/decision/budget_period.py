"""The days that a budget is for, with the failures that have come in them and those still to come."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.data.scope import weeks_per_unit
from faultcurve.core.decision.evidence import ReleaseEvidence
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.releases.history import WEEK

POINTS_AHEAD = 8


@dataclass(frozen=True)
class Period:
    release: ReleaseEvidence
    forecast: Forecast
    days: int

    @property
    def is_ahead(self) -> bool:
        return self.release.history.dates[self.release.name].planned

    @property
    def ship_day(self) -> date:
        return self.release.history.dates[self.release.name].date

    @property
    def start(self) -> datetime:
        """A plan whose day has passed without news is taken to ship now."""
        midnight = datetime.combine(self.ship_day, time(), UTC)
        return max(midnight, self.release.known_until) if self.is_ahead else midnight

    @property
    def end(self) -> datetime:
        return self.start + timedelta(self.days)

    @property
    def is_over(self) -> bool:
        return self.end <= self.release.known_until

    @cached_property
    def spent(self) -> int:
        return 0 if self.is_ahead else self.failures_before(self.end.date())

    @property
    def earliest_ship_day(self) -> date:
        dispute = self.release.history.dates[self.release.name].dispute
        return dispute.since if dispute else self.ship_day

    @cached_property
    def unconfirmed(self) -> int:
        """Those since a day on which it may have shipped, which count if it did."""
        first, history = self.earliest_ship_day, self.release.history
        return history.reports_between(self.release.name, first, first + timedelta(self.days)) if self.is_ahead else 0

    def failures_before(self, day: date) -> int:
        return self.release.history.reports_between(self.release.name, self.ship_day, day)

    @cached_property
    def steps(self) -> list[datetime]:
        """From the first moment of it that the data does not cover, to its end."""
        first = min(max(self.start, self.release.known_until), self.end)
        return [first + (self.end - first) * step / POINTS_AHEAD for step in range(POINTS_AHEAD + 1)]

    @cached_property
    def expected(self) -> Array:
        """In each scenario, the failures still to come by each of those steps."""
        assert self.forecast.as_of
        weeks = np.array([(step - self.forecast.as_of) / WEEK for step in self.steps]).clip(min=0)
        by_then = self.forecast.outlook.expected(weeks / weeks_per_unit(self.forecast.series))
        return by_then - by_then[:, :1]

    def chance_of_at_most(self, count: int) -> float:
        """Of the failures still to come."""
        return float(self.forecast.outlook.chance_of_at_most(count, self.expected[:, -1])) if count >= 0 else 0.0
