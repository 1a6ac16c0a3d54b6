"""Failure data as one immutable value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from faultcurve.core.arrays import Array
from faultcurve.core.data.calendar import Calendar, in_utc
from faultcurve.core.errors import InvalidInput
from faultcurve.core.releases.ship_day import Shipping

Kind = Literal["counts", "times"]
Scope = Literal["test", "release", "product"]

# Far beyond any real data, and small enough that sums and squares stay exact and finite.
LARGEST_COUNT = 1e12
LARGEST_TIME = 1e30
SMALLEST_END = 1e-30
MOST_COVARIATES = 12


class InvalidValue(InvalidInput):
    """One value of a column is wrong. File readers turn `index` into a row number."""

    def __init__(self, field: str, index: int, problem: str) -> None:
        super().__init__(f"{field}[{index}] {problem}")
        self.field, self.index, self.problem = field, index, problem


@dataclass(frozen=True, eq=False)
class Series:
    """Cumulative failures against time. Build one with `from_counts` or `from_times`.

    For failure times the points are (tᵢ, i), then (end, N) if observation went on after the last failure.
    A `window` restarts the clock and the count: `origin` and `earlier_failures` say where.
    `scope` is `test` for a campaign on fixed software, `release` for the reports against one version, and `product`
    for everything in a tracker while development goes on. Each is forecast in its own way.
    """

    kind: Kind
    time: Array
    cumulative: Array
    time_unit: str | None = None
    start: datetime | None = None
    origin: float = 0.0
    earlier_failures: int = 0
    scope: Scope = "test"
    covariates: Mapping[str, Array] = field(default_factory=dict)
    """For counts: measures of test effort, by name, with a value for each interval."""
    shipping: Shipping | None = None
    """For a release with a ship date: that date, and the releases before it, as of the end of the data."""

    def __post_init__(self) -> None:
        if self.scope not in get_args(Scope):
            raise InvalidInput(f"scope is {self.scope!r}. Choose from: {', '.join(get_args(Scope))}.")
        self.time.flags.writeable = self.cumulative.flags.writeable = False

    @classmethod
    def from_counts(
        cls,
        counts: ArrayLike | None = None,
        *,
        cumulative: ArrayLike | None = None,
        time: ArrayLike | None = None,
        time_unit: str | None = None,
        start: datetime | None = None,
        scope: Scope = "test",
        covariates: Mapping[str, ArrayLike] | None = None,
    ) -> "Series":
        """Failures per interval, or their running totals. `time` holds interval ends: 1, 2, 3… by default.

        >>> Series.from_counts([16, 8, 3]).total
        27
        """
        field, values = _one_of(counts=counts, cumulative=cumulative)
        if not len(values):
            raise InvalidInput(f"{field} is empty. Give at least one interval.")
        _refuse(field, values, values != np.round(values), "is {}, but failures are counted in whole numbers.")
        _refuse(field, values, values > LARGEST_COUNT, "is {}, too large to be a number of failures.")
        totals = np.cumsum(values) if field == "counts" else values
        _refuse_fall(field, totals, "A running total cannot fall; send failures per interval as counts.")
        ends = np.arange(1.0, len(totals) + 1) if time is None else _column("time", time)
        if len(ends) != len(totals):
            raise InvalidInput(f"time has {len(ends)} values and {field} has {len(totals)}. Give one time for each.")
        _refuse_fall("time", ends, "Interval ends must increase.", strict=True)
        efforts = _covariates(covariates or {}, len(ends))
        if ends[0] == 0:
            if totals[0] or len(ends) == 1:
                raise InvalidValue("time", 0, "is 0. Give the end of each interval, not its beginning.")
            ends, totals, efforts = ends[1:], totals[1:], {name: each[1:] for name, each in efforts.items()}
        _check_end(ends[-1])
        return cls("counts", ends, totals, time_unit, _start(start), scope=scope, covariates=efforts)

    @classmethod
    def from_times(
        cls,
        times: ArrayLike | None = None,
        *,
        gaps: ArrayLike | None = None,
        end: float | None = None,
        time_unit: str | None = None,
        start: datetime | None = None,
        scope: Scope = "test",
    ) -> "Series":
        """Failure times, or the gaps between them. `end` is the end of observation: the last failure by default.

        >>> Series.from_times(gaps=[3, 30, 113], end=200).end
        200.0
        """
        field, values = _one_of(times=times, gaps=gaps)
        moments = np.cumsum(values) if field == "gaps" else values
        _refuse_fall(field, moments, "Failure times cannot go back; send times between failures as gaps.")
        if end is None and not len(moments):
            raise InvalidInput(f"{field} is empty. Give at least one failure, or the failure-free time as end.")
        last = float(moments[-1]) if len(moments) else 0.0
        end = last if end is None else end
        _check_end(end)
        # Gaps that add up to the stated end may miss it by rounding.
        if abs(end - last) <= 1e-12 * end:
            end = last
        if end < last:
            raise InvalidInput(f"end is {end:g}, before the last failure at {last:g}. Give a later end, or none.")
        totals = np.arange(1.0, len(moments) + 1)
        if end > last:
            moments, totals = np.append(moments, end), np.append(totals, len(totals))
        return cls("times", moments, totals, time_unit, _start(start), scope=scope)

    def __len__(self) -> int:
        return len(self.time)

    @property
    def end(self) -> float:
        return float(self.time[-1])

    @property
    def total(self) -> int:
        return int(self.cumulative[-1])

    @cached_property
    def counts(self) -> Array:
        """The failures that each point adds."""
        return np.diff(self.cumulative, prepend=0.0)

    @property
    def failure_times(self) -> Array:
        return self.time[self.counts > 0]

    @property
    def observations(self) -> int:
        """Intervals for counts, failures for times."""
        return len(self) if self.kind == "counts" else self.total

    @property
    def calendar(self) -> Calendar | None:
        return Calendar.of(self.start, self.time_unit)

    @property
    def varying_covariates(self) -> dict[str, Array]:
        """A constant one explains nothing. It is kept only in case it varies in the data to come."""
        return {
            name: values for name, values in self.covariates.items() if np.ptp(values) > 1e-12 * np.abs(values).max()
        }

    def head(self, points: int) -> "Series":
        time, totals, shipping = self.time[:points], self.cumulative[:points], self.shipping
        shipping = shipping if points >= len(self) else None
        return replace(self, time=time, cumulative=totals, covariates=self._efforts(0, points), shipping=shipping)

    def count_at(self, time: ArrayLike) -> Array:
        """Failures recorded by each time."""
        return np.append(0.0, self.cumulative)[np.searchsorted(self.time, np.asarray(time), side="right")]

    def interpolated_count(self, time: ArrayLike) -> Array:
        """The same, with the failures of an interval spread evenly over it."""
        if self.kind == "times":
            return np.where(np.asarray(time) > 1e-9 * self.end, self.count_at(time), 0.0)
        return np.interp(np.asarray(time), np.append(0.0, self.time), np.append(0.0, self.cumulative))

    def window(self, since: float = 0.0, until: float | None = None) -> "Series":
        """The data after `since` and up to `until`. Counts keep the intervals that lie wholly inside."""
        until = self.end if until is None else min(until, self.end)
        if self.kind == "counts":
            edges = np.append(0.0, self.time)
            edges = edges[(edges >= since) & (edges <= until)]
            since, until = (edges[0], edges[-1]) if len(edges) else (0.0, 0.0)
        if not 0 <= since < until:
            raise InvalidInput(f"The range holds no data. The data runs from 0 to {self.end:g}; choose a part of that.")
        first = int(np.searchsorted(self.time, since, side="right")) if since else 0
        last = int(np.searchsorted(self.time, until, side="right"))
        before = self.cumulative[first - 1] if first else 0.0
        time, totals = self.time[first:last], self.cumulative[first:last]
        if not len(time) or time[-1] < until:
            time, totals = np.append(time, until), np.append(totals, self.count_at(until))
        return replace(
            self,
            time=time - since,
            cumulative=totals - before,
            covariates=self._efforts(first, last),
            origin=self.origin + float(since),
            earlier_failures=self.earlier_failures + int(before),
            # It knows of reports up to the end, which an earlier end must not see.
            shipping=self.shipping if until == self.end else None,
        )

    def coarsened(self, points: int) -> "Series":
        """The same history as counts over about `points` intervals."""
        evenly = np.linspace(0, len(self) - 1, points).round().astype(int)
        ends = np.unique(self.time[evenly])
        ends = ends[ends > 0]
        return replace(self, kind="counts", time=ends, cumulative=self.count_at(ends), covariates={})

    def _efforts(self, first: int, last: int) -> dict[str, Array]:
        return {name: values[first:last] for name, values in self.covariates.items()}


def _one_of(**columns: ArrayLike | None) -> tuple[str, Array]:
    given = {field: values for field, values in columns.items() if values is not None}
    if len(given) != 1:
        raise InvalidInput(f"Give exactly one of {' and '.join(columns)}.")
    [(field, values)] = given.items()
    return field, _column(field, values)


def _covariates(given: Mapping[str, ArrayLike], intervals: int) -> dict[str, Array]:
    if len(given) > MOST_COVARIATES:
        raise InvalidInput(f"There are {len(given)} covariates, and the limit is {MOST_COVARIATES}. Give fewer.")
    columns = {name: _column(f"covariates.{name[:40]}", values, signed=True) for name, values in given.items()}
    for name, values in columns.items():
        if len(values) != intervals:
            raise InvalidInput(
                f"covariates.{name[:40]} has {len(values)} values for {intervals} intervals. Give one for each."
            )
        values.flags.writeable = False
    return columns


def _column(field: str, values: ArrayLike, *, signed: bool = False) -> Array:
    try:
        column = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InvalidInput(f"{field} must be a list of numbers.") from None
    if column.ndim != 1:
        raise InvalidInput(f"{field} must be a flat list of numbers.")
    _refuse(field, column, ~np.isfinite(column), "is {}. Every value must be a finite number.")
    _refuse(field, column, (column < 0) & (not signed), "is {}. Values cannot be negative.")
    _refuse(field, column, np.abs(column) > LARGEST_TIME, f"is {{}}. Values cannot exceed {LARGEST_TIME:g}.")
    return column


def _refuse(field: str, column: Array, wrong: NDArray[np.bool_], problem: str) -> None:
    if wrong.any():
        index = int(wrong.argmax())
        raise InvalidValue(field, index, problem.format(f"{column[index]:.12g}"))


def _refuse_fall(field: str, column: Array, fix: str, *, strict: bool = False) -> None:
    steps = np.diff(column)
    wrong = steps <= 0 if strict else steps < 0
    if wrong.any():
        index = int(wrong.argmax()) + 1
        raise InvalidValue(field, index, f"is {column[index]:.12g}, after {column[index - 1]:.12g}. {fix}")


def _check_end(end: float) -> None:
    if not SMALLEST_END <= end <= LARGEST_TIME:
        raise InvalidInput(f"The end of observation is {end:g}. It must be from {SMALLEST_END:g} to {LARGEST_TIME:g}.")


def _start(start: datetime | None) -> datetime | None:
    if start is not None and not 1900 <= start.year <= 2999:
        raise InvalidInput(f"start is in the year {start.year}. Give a date from 1900 to 2999.")
    return start and in_utc(start)
