"""A release manager's questions, put to the forecast or to a single model."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.assessment.trend import Trend, assess_trend
from faultcurve.core.data.calendar import time_in_words
from faultcurve.core.data.lengths import Length, in_unit
from faultcurve.core.data.scope import scope_warnings, weeks_per_unit
from faultcurve.core.data.series import Series
from faultcurve.core.doubts import Doubt
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast import summaries
from faultcurve.core.forecast.answers import (
    AfterShipping,
    CheapestRelease,
    DateEstimate,
    Estimate,
    FailuresByPeriod,
    FurtherFailures,
    PathPoint,
    Reach,
    Reliability,
    Wait,
)
from faultcurve.core.forecast.arguments import checked_level, positive, probability
from faultcurve.core.forecast.caveats import horizon_warnings, trend_warnings
from faultcurve.core.forecast.explanations import Stage, against_the_rate
from faultcurve.core.forecast.horizons import time_to_shipping, usual_horizon, usual_period
from faultcurve.core.forecast.living import is_developing
from faultcurve.core.forecast.outlook import FURTHEST, Outlook
from faultcurve.core.forecast.replays import TrackRecord
from faultcurve.core.forecast.ship_day import words
from faultcurve.core.forecast.ship_day.ensemble import ShipDayEnsemble
from faultcurve.core.forecast.waits import GRID, until_cheapest, until_met
from faultcurve.core.releases.history import OWN_REPORTS_SUFFICE
from faultcurve.core.releases.ship_day import Shipping
from faultcurve.core.results import Notice, finite

PATH_POINTS = 16
UNBOUNDED = Estimate(None, None, None)


@dataclass(frozen=True)
class Forecast:
    """An outlook for a series. `model` and `caveats` belong to a single model's.

    Every time that goes in or comes out is on the dataset's own axis, even where the series is a window of it.
    """

    series: Series
    outlook: Outlook
    model: str | None = None
    caveats: tuple[Notice, ...] = ()
    classical_trend: bool = False
    track_record: TrackRecord | None = None

    @cached_property
    def trend(self) -> Trend:
        return assess_trend(self.series, bursts=not self.classical_trend)

    @property
    def end(self) -> float:
        return self.series.origin + self.series.end

    @property
    def as_of(self) -> datetime | None:
        return self._date(self.end)

    @property
    def period(self) -> float:
        return usual_period(self.series)

    @property
    def usual_horizon(self) -> float:
        return usual_horizon(self.series)

    @property
    def shipping(self) -> Shipping | None:
        """Where the outlook allows for the ship day."""
        return self.series.shipping if isinstance(self.outlook, ShipDayEnsemble) else None

    @property
    def until_shipping(self) -> float | None:
        """The time to the ship day. None where that has passed, or is not allowed for."""
        return time_to_shipping(self.series) if self.shipping else None

    @property
    def basis(self) -> str | None:
        return words.basis(self.shipping, self.series.total) if self.shipping else None

    @property
    def doubts(self) -> list[Doubt]:
        """Its own reasons not to decide."""
        if (shipping := self.series.shipping) is None:
            return []
        if shipping.release.age < OWN_REPORTS_SUFFICE and not self.shipping:
            return [words.SINGLE_MODEL if self.model else words.OTHER_SCOPE, *words.unmatched(shipping)]
        return words.unmatched(shipping)

    @property
    def growing(self) -> bool:
        """Reports against a release rise before they fall, so there it is enough that the fall has begun.

        Around the ship day it is enough that they fell for the releases before.
        """
        if self.shipping:
            return True
        return self.trend.verdict == "growth" or (
            self.series.scope == "release" and self.trend.growth_since is not None
        )

    @property
    def is_falling(self) -> bool:
        """Whether a date may be promised. A release's reports fade once they slacken, before any test can show it."""
        fading = self.series.scope == "release" and not (self.model or self.thickening or is_developing(self.series))
        return self.growing or fading

    @property
    def sight(self) -> float:
        """A target is looked for over ten times this."""
        return max(self.series.end, self.usual_horizon if self.shipping else 0)

    @property
    def thickening(self) -> bool:
        """How a product or a release began says nothing about its present."""
        recent = self.trend.recent_verdict
        whole_counts = self.series.scope == "test" or recent == "too_little_data"
        return recent == "decay" or (whole_counts and self.trend.verdict == "decay")

    @property
    def bounds_the_total(self) -> bool:
        unbounded = self.series.scope == "product" or any(caveat.code == "unbounded_total" for caveat in self.caveats)
        return self.growing and not unbounded

    def further_failures(self, until: float | None = None, level: float = 0.9) -> FurtherFailures:
        """By default, up to the usual horizon."""
        if until is None:
            until = self.end + self.usual_horizon
        if not until >= self.end * (1 - 1e-12):
            asked, end = self._in_words(until), self._in_words(self.end)
            raise InvalidInput(f"until is {asked}, before the end of the data at {end}. Give a later time.")
        horizon = self.duration("The time to until", until - self.end) if until > self.end else 0.0
        periods = horizon / self.period
        whole = 4 <= periods <= 1.5 * PATH_POINTS and math.isclose(periods, round(periods))
        ahead = np.linspace(0, horizon, 1 + (round(periods) if whole else PATH_POINTS if horizon else 0))
        counts = self.outlook.count_spread(self.outlook.expected(ahead), checked_level(level))
        further = _estimate(counts[:, -1])
        return FurtherFailures(
            **self._context(level, summaries.further_failures(self.series, further, horizon, level), horizon),
            until=until,
            until_date=self._date(until),
            observed_failures=self.series.earlier_failures + self.series.total,
            further_failures=further,
            trust=self._trust,
            path=self._path(ahead, counts),
            after_shipping=self.after_shipping(level),
            against_the_rate=self.against_the_rate(further, horizon),
        )

    def after_shipping(self, level: float = 0.9) -> AfterShipping | None:
        if self.shipping is None or (wait := self.until_shipping) is None:
            return None
        expected = self.expected_from(wait, words.FIRST_WEEKS / weeks_per_unit(self.series))
        day = max(self.shipping.date, self.as_of.date()) if self.as_of else self.shipping.date
        return AfterShipping(
            day, words.FIRST_WEEKS, _estimate(self.outlook.count_spread(expected, checked_level(level)))
        )

    def against_the_rate(self, further: Estimate, horizon: float) -> str | None:
        stage: Stage = "shipping" if self.until_shipping is not None else self.series.scope
        return against_the_rate(self.series, self.failure_rate(), further, horizon, stage)

    def expected_from(self, wait: float, length: float) -> Array:
        """In each scenario, the failures of a stretch that begins so long after the end of the data."""
        before, after = self.outlook.expected(np.array([wait, wait + length])).T
        return after - before if wait else after

    def failures_by_period(
        self, periods: int = 13, period: float | None = None, level: float = 0.9
    ) -> FailuresByPeriod:
        period = self.duration("period", period)
        ahead = np.linspace(0, self.duration("periods times period", periods * period), periods + 1)
        expected = np.diff(self.outlook.expected(ahead)).clip(min=0)
        _, lower, upper = self.outlook.count_spread(expected, checked_level(level))
        # Not the median count, which for a low rate is 0 throughout.
        counts = np.array([self.outlook.central(expected), lower, upper])
        return FailuresByPeriod(level=level, period=period, periods=self._path(ahead[1:], counts))

    def _path(self, ahead: Array, counts: Array) -> list[PathPoint]:
        points = zip((self.end + ahead).tolist(), counts.T, strict=True)
        return [PathPoint(time, self._date(time), *map(finite, column)) for time, column in points]

    def failures_within(self, horizon: float, level: float = 0.9) -> Estimate:
        """The last point of that path, which is far cheaper than all of it."""
        return _estimate(
            self.outlook.count_spread(self.outlook.expected(np.array([horizon]))[:, 0], checked_level(level))
        )

    def failure_rate(self, level: float = 0.9) -> Estimate:
        return _estimate(self.outlook.spread(self.outlook.rates(np.zeros(1))[:, 0], checked_level(level)))

    @np.errstate(divide="ignore", over="ignore")
    def reliability(
        self, period: float | None = None, mission_time: float | None = None, level: float = 0.9
    ) -> Reliability:
        """Both durations default to one period."""
        outlook, level = self.outlook, checked_level(level)
        period, mission_time = self.duration("period", period), self.duration("mission_time", mission_time)
        in_period, in_mission = outlook.expected(np.array([period, mission_time])).T
        rate = outlook.spread(outlook.rates(np.zeros(1))[:, 0], level)
        upcoming = _estimate(outlook.count_spread(in_period, level))
        remaining = _estimate(outlook.count_spread(outlook.remaining(), level)) if self.bounds_the_total else UNBOUNDED
        summary = (
            summaries.further_failures(self.series, upcoming, period, level),
            summaries.remaining(self.series, remaining),
        )
        failure_rate, mtbf = _estimate(rate), _estimate(1 / rate[[0, 2, 1]])
        in_words = {"failure_rate": summaries.figure(failure_rate), "mtbf": summaries.figure(mtbf)}
        product = self.series.scope == "product"
        in_words["remaining_failures"] = "no end, as a product" if product else summaries.figure(remaining, whole=True)
        return Reliability(
            **self._context(level, " ".join(summary), max(period, mission_time)),
            period=period,
            next_period_failures=upcoming,
            remaining_failures=remaining,
            failure_rate=failure_rate,
            mtbf=mtbf,
            in_words=in_words,
            mission_time=mission_time,
            mission_reliability=_estimate(np.exp(-outlook.spread(in_mission, level))[[0, 2, 1]]),
        )

    @np.errstate(over="ignore")
    def testing_needed(
        self,
        *,
        target_rate: float | None = None,
        target_reliability: float | None = None,
        mission_time: float | None = None,
        level: float = 0.9,
    ) -> Wait:
        """The testing until the failure rate, or the probability of a failure-free mission, first meets a target."""
        ahead = GRID * self.sight
        if target_rate is not None and target_reliability is None and mission_time is None:
            excess = self.outlook.rates(ahead) / positive("target_rate", target_rate)
        elif target_rate is None and target_reliability is not None and mission_time is not None:
            allowed = -math.log(probability("target_reliability", target_reliability))
            after_mission = self.outlook.expected(ahead + self.duration("mission_time", mission_time))
            excess = (after_mission - self.outlook.expected(ahead)) / allowed
        else:
            raise InvalidInput("Give either target_rate, or target_reliability with mission_time.")
        waits = until_met(ahead, excess, for_good=bool(self.shipping))
        return Wait(**self._wait(waits, level, summaries.TARGET))

    @np.errstate(over="ignore", invalid="ignore")
    def cheapest_release(
        self, *, test_cost: float, test_fix_cost: float, field_fix_cost: float, level: float = 0.9
    ) -> CheapestRelease:
        """Testing costs `test_cost` per unit of time, and each failure that it finds is one less in the field."""
        if not (0 <= test_fix_cost < 1e100 and 0 <= field_fix_cost < 1e100):
            raise InvalidInput("test_fix_cost and field_fix_cost must be finite and not negative.")
        gain = field_fix_cost - test_fix_cost
        waits = until_cheapest(self.outlook, GRID * self.sight, gain, positive("test_cost", test_cost))
        fields = self._wait(waits, level, summaries.COST)
        wait, saving = fields["further_time"].estimate, UNBOUNDED
        if wait is not None:
            saved = gain * self.outlook.expected(np.array([wait]))[:, 0] - test_cost * wait
            saving = _estimate(self.outlook.spread(saved, level))
        return CheapestRelease(**fields, saving=saving)

    def duration(self, name: str, value: Length | None) -> float:
        """A checked length of time, in the data's unit; one period if none is given."""
        value = None if value is None else in_unit(name, value, self.series.time_unit)
        if value is not None and value > FURTHEST * self.series.end:
            raise InvalidInput(f"{name} is {value:g}: over {FURTHEST:g} times the length of the data. Ask for less.")
        return self.period if value is None else positive(name, value)

    def warnings(self, horizon: float = 0.0) -> list[Notice]:
        found = [*self.caveats, *self.doubts, *scope_warnings(self.series)]
        if self.shipping:
            found += words.shipping_warnings(self.shipping)
        else:
            found += trend_warnings(self.series, self.trend, growing=self.growing, falling=self.is_falling)
        if self.series.shipping:
            found += words.next_version(self.series.shipping)
        found += [Notice("poor_track_record", summary) for summary in self._poor_record]
        if self.series.origin:
            found.append(Notice("range", f"This rests only on the data after {self._in_words(self.series.origin)}."))
        return found + horizon_warnings(self.series, horizon, by_ship_day=bool(self.shipping))

    @property
    def _trust(self) -> str:
        if self.shipping:
            return f"{self.basis} {summaries.PLAN_WITH_THE_INTERVAL}"
        return " ".join([summaries.trust(self.series, self.outlook.dispersion), *self._poor_record])

    @property
    def _poor_record(self) -> list[str]:
        """The replays know no ship date, so they say nothing of a forecast that does."""
        record = self.track_record
        return [record.summary] if record and record.is_worrying and not self.shipping else []

    def _wait(self, waits: Array, level: float, phrases: dict[Reach, str]) -> dict[str, Any]:
        further = self.outlook.spread(waits, checked_level(level))
        status: Reach = "already_met" if further[0] == 0 else "reachable" if further[0] < math.inf else "not_in_sight"
        # Without a fall nothing may be promised for later, and with decay a low rate now is no comfort.
        falling = self.is_falling
        if not falling:
            if status == "already_met" and not (self.trend.verdict == "decay" and self.thickening):
                further[further > 0] = math.inf
            else:
                status, further = "no_growth", np.full(3, math.inf)
        times = self.end + further if falling else np.full(3, math.inf)
        dates = DateEstimate(*map(self._date, times)) if self.series.calendar and falling else None
        summary = summaries.wait(self.series, phrases[status], _estimate(further), dates, level)
        context = self._context(level, summary, further[0] if status == "reachable" else 0.0)
        if self.until_shipping is not None and status != "already_met":
            context["warnings"].append(words.SHIPS_FIRST)
        return {
            **context,
            "status": status,
            "further_time": _estimate(further),
            "release_time": _estimate(times),
            "release_date": dates,
        }

    def _context(self, level: float, summary: str, horizon: float) -> dict[str, Any]:
        return {
            "model": self.model,
            "level": level,
            "end": self.end,
            "as_of": self.as_of,
            "time_unit": self.series.time_unit,
            "scope": self.series.scope,
            "summary": " ".join(filter(None, (self._opening(level), summary, summaries.as_of(self.as_of)))),
            "trend": self.trend,
            "warnings": self.warnings(horizon),
        }

    def _opening(self, level: float) -> str:
        """Up to the ship day, what shipping will bring matters more than any trend so far."""
        if self.shipping and (after := self.after_shipping(level)):
            return words.after_shipping(self.shipping, after.failures, level)
        return self.trend.message

    def _in_words(self, time: float) -> str:
        return time_in_words(self.series.start, self.series.time_unit, time)

    def _date(self, time: float) -> datetime | None:
        calendar = self.series.calendar
        return calendar.date_at(time) if calendar and math.isfinite(time) else None


def _estimate(values: Array) -> Estimate:
    return Estimate(*map(finite, values))
