"""A column beside failure times that says which row is the end of the test, and no failure."""

import re
from dataclasses import dataclass

from faultcurve.core import InvalidInput
from faultcurve.intake.files.cells.column_names import END_OF_TEST
from faultcurve.intake.files.cells.values import NO, YES
from faultcurve.intake.files.columns.column import Column, position_of
from faultcurve.intake.files.options import ReadOptions
from faultcurve.intake.normalise import plain
from faultcurve.intake.reading import Alternative, Ambiguous

# By what a 1 stands for. Under the names of EITHER, some tools write it for a failure and some for the end.
EVENT = re.compile(r"(is )?(event|observed|delta|fail(ed|ure)?|(un|not )censored)( (flag|indicator|observed))?")
CENSORED = re.compile(r"c|.*\b(censored|suspended|suspension)\b.*")
EITHER = re.compile(r".*\bcens(or\w*)?\b.*|(event |failure )?(status|state|flag|indicator)")
ABOUT_CENSORING = re.compile(r"cens|suspen")
FAILURE_MARK, END_MARK = re.compile(r"f|u|fail(ed|ure)?|event|exact"), re.compile(rf"c|{END_OF_TEST.pattern}")


@dataclass(frozen=True)
class Censoring:
    flags: Column
    times: Column
    ends_the_test: bool
    """The last row is no failure."""


def find_censoring(columns: list[Column], options: ReadOptions) -> Censoring | None:
    """None where no column is such a flag, or where the table is one of counts."""
    if options.meaning in ("counts", "cumulative") or "," in (options.value_column or ""):
        return None
    for flags in columns:
        if (times := _times_beside(flags, columns, options)) is None:
            continue
        cells = [plain(cell).removesuffix(" 0") for cell, time in zip(flags.cells, times.cells, strict=True) if time]
        if (ends := _by_words(flags, cells)) is None and (ones := _ones(flags, cells)):
            ends = _by_numbers(flags, times, ones, options)
        if ends is not None:
            return Censoring(flags, times, ends)
    return None


def _times_beside(flags: Column, columns: list[Column], options: ReadOptions) -> Column | None:
    if len(set(flags.cells)) > 5:
        return None
    numeric = [each for each in columns if each is not flags and each.numeric and not each.dated]
    if wanted := options.value_column or (options.meaning and options.time_column):
        names = [(each.position, each.name) for each in columns]
        position = 0 if wanted in ("all", "none") else position_of(wanted, names, "value_column")
        numeric = [each for each in numeric if each.position == position]
    else:
        numeric = [each for each in numeric if not each.numbers_the_rows]
    if not options.meaning and any(each.role in ("count", "cumulative") for each in numeric):
        return None
    timed = [each for each in numeric if each.role in ("gap", "failure_time")]
    loose = [each for each in numeric if each.role in (None, "time", "length") or wanted]
    # A column that never changes names the system under test.
    loose = [each for each in loose if len(set(each.cells)) > 1] or loose
    return timed[0] if timed else loose[0] if len(loose) == 1 else None


def _by_words(flags: Column, cells: list[str]) -> bool | None:
    """Such as F and S, which say it under any name."""
    ends = [bool(END_MARK.fullmatch(cell)) for cell in cells]
    others = {cell for cell, end in zip(cells, ends, strict=True) if not end}
    named = ABOUT_CENSORING.search(plain(flags.name))
    if any(ends) and (named or (others and all(map(FAILURE_MARK.fullmatch, others)))):
        return _only_the_last(flags, ends)
    return None


def _ones(flags: Column, cells: list[str]) -> list[bool] | None:
    name, values = plain(flags.name), set(cells)
    if not any(pattern.fullmatch(name) for pattern in (EVENT, CENSORED, EITHER)):
        return None
    # R's survival data has 2 for an event and 1 for censoring.
    if name == "status" and values == {"1", "2"}:
        return [cell == "2" for cell in cells]
    blank = {""} if ABOUT_CENSORING.search(name) else set()
    return [cell in (*YES, "y") for cell in cells] if values <= {*YES, *NO, "y", "n", *blank} else None


def _by_numbers(flags: Column, times: Column, ones: list[bool], options: ReadOptions) -> bool | None:
    """Whether the last row is the end. None if these are counts, or something else."""
    name = plain(flags.name)
    certain, one_fails = bool(ABOUT_CENSORING.search(name)), bool(EVENT.fullmatch(name))
    usual, scattered = ones[0], len(set(ones[:-1])) > 1
    if certain and (scattered or len(ones) == 1):
        return _only_the_last(flags, [one != one_fails for one in ones])
    # Beside a clock, zeros and ones may as well count the failures of each interval.
    may_count = flags.numeric and not (certain or options.meaning) and times.role not in ("gap", "failure_time")
    regular = may_count and times.evenly_spaced
    if may_count and one_fails and times.never_falls and (regular or scattered or flags.role == "count"):
        return None
    if scattered and (regular or options.meaning):
        return None
    ends = ones[-1] != usual
    name_tells = one_fails or CENSORED.fullmatch(name)
    # Where the name does not tell, a last row that differs does. Without one, it is the tools' commoner habit.
    is_plain = usual == one_fails if name_tells else ends or usual != certain
    if options.meaning or (is_plain and not (scattered or regular)):
        return ends
    raise unclear_flags(flags, times, last_differs=ends and not scattered)


def unclear_flags(flags: Column, times: Column, *, last_differs: bool) -> Ambiguous:
    meaning = "times" if times.never_falls and times.role != "gap" else "gaps"
    counted = {"meaning": "counts", "value_column": str(flags.position), "time_column": str(times.position)}
    return Ambiguous(
        f"It is not plain which rows {flags} marks as failures.",
        Alternative(
            "a failure in every row but the last" if last_differs else "a failure in every row",
            {"meaning": meaning, "value_column": str(times.position)},
        ),
        Alternative(
            "as many failures as it says", counted | ({"time_meaning": "lengths"} if meaning == "gaps" else {})
        ),
    )


def _only_the_last(flags: Column, ends: list[bool]) -> bool:
    if any(ends[:-1]):
        row = flags.rows[ends.index(True)]
        raise InvalidInput(f"Row {row} is censored, but only the last can be the end of observation. Remove it.")
    return ends[-1]
