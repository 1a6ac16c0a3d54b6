"""Deciding which columns hold the failures, and what their values mean."""

import re
from dataclasses import dataclass

import numpy as np

from faultcurve.core import InvalidInput
from faultcurve.intake.files.cells.column_names import BETWEEN, FAILED_TESTS, FAILURE, FOUND, SEVERITY, Role
from faultcurve.intake.files.columns.column import Column, position_of, summed
from faultcurve.intake.files.columns.running_totals import agree_throughout, find_partner, steps_and_sums
from faultcurve.intake.files.columns.time_column import find_time_column
from faultcurve.intake.files.options import ReadOptions
from faultcurve.intake.normalise import plain
from faultcurve.intake.reading import Alternative, Ambiguous, Meaning, Notes

# Counts or gaps that never fall over this many rows would be a coincidence of one in thousands.
MANY_ROWS = 8
DESCRIPTIONS: dict[Meaning, str] = {
    "counts": "failures per interval",
    "cumulative": "running totals of failures",
    "gaps": "times between failures",
    "times": "failure times",
}
PER_INTERVAL = re.compile(r"(failure|fault|defect) counts?|(failures|faults|defects) (per|found|detected)|grouped")


@dataclass(frozen=True)
class ColumnChoice:
    meaning: Meaning
    value: Column
    time: Column | None = None
    confirmed_by: Column | None = None


class ColumnChooser:
    """Weighs the names, the shape of the values and any redundant column. Options overrule all three."""

    def __init__(self, columns: list[Column], preamble: list[str], options: ReadOptions, notes: Notes) -> None:
        self.columns, self.options, self.notes = columns, options, notes
        self.prose = " ".join(map(plain, preamble[-50:]))
        self.given_time = self._given("time_column")
        self.numeric = [
            column for column in columns if column.numeric and not column.dated and column is not self.given_time
        ]

    def plan(self) -> ColumnChoice:
        meaning, counted, timed = self.options.meaning, self._counted(), self._named("gap", "failure_time")
        if meaning not in ("gaps", "times") and (parts := self._parts(counted)):
            self.columns, self.numeric = (
                [each for each in old if each not in parts] for old in (self.columns, self.numeric)
            )
            return self._per_interval(summed(parts))
        value = self._given("value_column")
        if meaning and not value and not (counted or timed):
            self._refuse_a_grid((meaning,))
        if meaning in ("gaps", "times"):
            return self._failure_times(
                value or self.given_time or self._first(self._by_shape(timed or self._loose(), meaning))
            )
        if meaning:
            return self._per_interval(value or self._first(self._by_shape(counted or self._unnamed(), meaning)))
        if value in counted:
            return self._per_interval(value)
        if value in timed:
            return self._failure_times(value)
        if value:
            return self._unnamed_values(value)
        if counted and not (self._named("gap") and not self._named("time")):
            return self._per_interval(self._main(counted))
        if timed:
            return self._failure_times(self._main(self._named("gap") or timed))
        self._refuse_wordy_values()
        clocks = self._named("time", "length")
        if clocks and (self._numbered_failures() or not self._unnamed()):
            return self._failure_times(clocks[0])
        return self._unnamed_values(None)

    def plan_failure_times(self, likely: Column) -> ColumnChoice:
        """For a table that is known to have a row for each failure."""
        return (
            self.plan()
            if self.options.meaning or likely.role in ("gap", "failure_time")
            else self._failure_times(likely)
        )

    def _parts(self, counted: list[Column]) -> list[Column]:
        """The columns to add up: those that the option lists, or one per severity where there is no total."""
        if wanted := self.options.value_column:
            if "," not in wanted or any(column.name == wanted for column in self.columns):
                return []
            return list(dict.fromkeys(self._find(name.strip(), "value_column") for name in wanted.split(",")))
        parts = [
            each
            for each in self.numeric
            if SEVERITY.search(plain(each.name)) and each.whole and each.role in (None, "count")
        ]
        if len(parts) < 2 or any(each not in parts for each in counted) or self._named("gap", "failure_time"):
            return []
        self.notes.warn("columns_summed", f"Added up {' and '.join(map(str, parts[:8]))}. Choose with value_column.")
        return parts

    def _counted(self) -> list[Column]:
        """Columns of failure counts. One that only numbers the failures, or says 1 for each, is not among them."""
        columns = self._named("count", "cumulative")
        columns += [
            column
            for column in self._named("failure_number")
            if FAILURE.search(plain(column.name))
            and not column.numbers_the_rows
            and not self._named("gap", "failure_time")
        ]
        clocks = [
            column
            for column in self.numeric
            if column not in columns and not column.numbers_the_rows and column.role != "other"
        ]
        if any(np.ptp(clock.known) for clock in clocks):
            return [column for column in columns if not (column.numbers_the_rows and len(column.known) > 3)]
        return columns

    def _per_interval(self, value: Column) -> ColumnChoice:
        partner = self._partner(value)
        meaning = self.options.meaning
        if partner and not meaning:
            counts, totals = steps_and_sums(value, partner)
            if not self.options.value_column:
                agree_throughout(counts, totals, ("counts", "cumulative"), self.notes)
                value, partner = counts, totals
            meaning = "counts" if value is counts else "cumulative"
        meaning = meaning or (
            "cumulative" if value.role == "cumulative" else self._steps_or_sums(value, "counts", "cumulative")
        )
        self._mention_others(value, partner, self._counted())
        return ColumnChoice(meaning, value, self._clock(value, partner), partner)

    def _failure_times(self, value: Column) -> ColumnChoice:
        partner, meaning = self._partner(value), self.options.meaning
        if partner and not meaning:
            gaps, times = steps_and_sums(value, partner)
            if not self.options.value_column:
                # Rounding piles up in a sum of gaps, so the times are better wherever they have no slip.
                exact = agree_throughout(gaps, times, ("gaps", "times"), self.notes)
                value, partner = (times, gaps) if exact else (gaps, times)
            meaning = "gaps" if value is gaps else "times"
        if not meaning and value.role in ("gap", "length"):
            meaning = self._steps_or_sums(value, "gaps", "times")
        if not meaning and value.numbers_the_rows:
            raise self._no_failures()
        if not meaning and (value.never_falls or value.mostly_rises):
            meaning = "times"
        if not meaning and (np.diff(value.known) <= 0).all():
            raise InvalidInput(f"The times in {value} run backwards. Sort the rows oldest first, or set meaning=gaps.")
        if not meaning and value.role:
            self.notes.warn(
                "read_as_gaps", f"The values in {value} rise and fall, so they were read as times between failures."
            )
        self._mention_others(value, partner, self._named(value.role) if value.role else [])
        return ColumnChoice(meaning or "gaps", value, None, partner)

    def _unnamed_values(self, value: Column | None) -> ColumnChoice:
        """With no telling name, the values or the text above must settle it."""
        candidates = self._unnamed()
        clock = (
            self.given_time
            or next(iter(self._named("time", "length")), None)
            or next((c for c in self.columns if c.dated), None)
        )
        if (
            not clock
            and len(candidates) > 1
            and candidates[0] is not value
            and candidates[0].never_falls
            and not self._partner(candidates[0])
            and (candidates[0].evenly_spaced or not candidates[0].whole or not candidates[1].never_falls)
        ):
            clock = candidates[0]
        candidates = [column for column in candidates if column is not clock]
        chosen, value = value is not None, value or self._first(candidates)
        partner = self._partner(value)
        others = [] if chosen else [column for column in candidates[1:] if column is not partner]
        if others and not any(column.name for column in self.columns):
            raise self._which(candidates, self._possible(value))
        self._mention_others(value, partner, [value, *others])
        about_gaps, about_counts = bool(BETWEEN.search(self.prose)), bool(PER_INTERVAL.search(self.prose))
        if value.whole and (clock or (about_counts and not about_gaps)):
            self.notes.warn("unnamed_column", f"No name says what {value} holds; it was taken for failures.")
            self.given_time = self.given_time or clock
            return self._per_interval(value)
        if not clock and (not value.whole or self._numbered_failures() or (about_gaps and not about_counts)):
            self.notes.warn("unnamed_column", f"No name says what {value} holds; it was taken for the failures' times.")
            return self._failure_times(value)
        if clock:
            raise self._no_failures()
        raise self._either(f"Nothing says what the numbers in {value} are.", *self._possible(value))

    def _steps_or_sums(self, value: Column, steps: Meaning, sums: Meaning) -> Meaning:
        """A column named as steps may hold their running sum all the same."""
        rows, distinct = len(value.known), len(np.unique(value.known))
        if value.never_falls and distinct > 2 and rows >= MANY_ROWS:
            self.notes.warn(
                "read_as_running_total",
                f"The values in {value} never fall over {rows} rows, so they were read as {DESCRIPTIONS[sums]}."
                f" If they are {DESCRIPTIONS[steps]}, set meaning={steps}.",
            )
            return sums
        if value.never_falls and distinct > 1 and rows > 2:
            self.notes.warn(
                "may_be_running_total",
                f"The values in {value} never fall. They were read as {DESCRIPTIONS[steps]};"
                f" if they are {DESCRIPTIONS[sums]}, set meaning={sums}.",
            )
        elif value.mostly_rises and rows > MANY_ROWS:
            row = value.rows[int(np.argmax(np.diff(value.values) < 0)) + 1]
            raise self._either(f"The values in {value} rise like a running total, but fall at row {row}.", steps, sums)
        return steps

    def _partner(self, value: Column) -> Column | None:
        return find_partner(value, self.numeric)

    def _clock(self, *taken: Column | None) -> Column | None:
        if self.given_time or self.options.time_column:
            return self.given_time
        return find_time_column(self.columns, taken, self.notes)

    def _main(self, columns: list[Column]) -> Column:
        """The column that sums up the others, if one does; else the one whose name speaks most of failures found."""
        totals = (
            c
            for c in columns
            if len(columns) > 2 and np.allclose(2 * c.values, sum(o.values for o in columns if o.role == c.role))
        )
        return next(totals, None) or max(columns, key=_name_score)

    def _by_shape(self, columns: list[Column], meaning: Meaning) -> list[Column]:
        return sorted(columns, key=lambda column: column.never_falls != (meaning in ("cumulative", "times")))

    def _named(self, *roles: Role) -> list[Column]:
        return [column for column in self.numeric if column.role in roles]

    def _unnamed(self) -> list[Column]:
        return [column for column in self.numeric if column.role is None and not column.numbers_the_rows]

    def _loose(self) -> list[Column]:
        return [
            column for column in self.numeric if column.role != "other" and not column.numbers_the_rows
        ] or self.numeric

    def _numbered_failures(self) -> bool:
        return any(column.numbers_the_rows for column in self._named("failure_number", "count", "cumulative"))

    def _possible(self, column: Column) -> tuple[Meaning, ...]:
        meanings: tuple[Meaning, ...] = ("cumulative", "times") if column.never_falls else ("counts", "gaps")
        return meanings if column.whole else meanings[1:]

    def _given(self, option: str) -> Column | None:
        wanted = getattr(self.options, option)
        if wanted is None or (option, wanted) in (("time_column", "none"), ("value_column", "all")):
            return None
        return self._find(wanted, option)

    def _find(self, wanted: str, option: str) -> Column:
        position = position_of(wanted, [(column.position, column.name) for column in self.columns], option)
        return next(column for column in self.columns if column.position == position)

    def _first(self, columns: list[Column]) -> Column:
        if not columns:
            raise self._no_failures()
        return columns[0]

    def _refuse_wordy_values(self) -> None:
        for column in self.columns:
            if column.role in ("count", "cumulative", "gap", "failure_time") and not column.numeric:
                column.numbers()

    def _mention_others(self, value: Column, partner: Column | None, alike: list[Column]) -> None:
        others = [str(column) for column in alike if column not in (value, partner)]
        if others and not self.options.value_column:
            self.notes.warn("other_columns", f"Read {value}, not {' or '.join(others[:5])}. Choose with value_column.")

    def _refuse_a_grid(self, meanings: tuple[Meaning, ...]) -> None:
        columns = self._unnamed()
        if len(columns) > 2 and not any(column.name for column in self.columns):
            raise self._which(columns, meanings)

    def _which(self, columns: list[Column], meanings: tuple[Meaning, ...]) -> Ambiguous:
        places = {str(column.position): f"in {column}" for column in columns[:4]}
        places |= {} if any(each.numbers_the_rows for each in self.numeric) else {"all": "in every cell, line by line"}
        readings = (
            Alternative(f"{DESCRIPTIONS[meaning]} {where}", {"value_column": place, "meaning": meaning})
            for place, where in places.items()
            for meaning in (
                meanings if self.options.meaning or place == "all" else self._possible(self._find(place, ""))
            )
        )
        return Ambiguous(f"The table has {len(self.numeric)} columns of numbers and no header.", *readings)

    def _either(self, cause: str, *meanings: Meaning) -> Ambiguous:
        return Ambiguous(cause, *(Alternative(DESCRIPTIONS[meaning], {"meaning": meaning}) for meaning in meanings))

    def _no_failures(self) -> InvalidInput:
        listed = ", ".join(map(str, self.columns[:12]))
        return InvalidInput(f"No failure counts or times were recognised in {listed}. Set value_column and meaning.")


def _name_score(column: Column) -> int:
    name = plain(column.name)
    return bool(FAILURE.search(name)) + bool(FOUND.search(name)) - bool(FAILED_TESTS.search(name))
