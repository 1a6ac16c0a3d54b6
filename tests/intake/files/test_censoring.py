"""Flags that tell failures from the end of the test."""

import pytest

from faultcurve.core import InvalidInput
from faultcurve.intake.files import ReadOptions, read_file
from faultcurve.intake.reading import Ambiguous

TIMES, GAPS, WEEKS = (3, 7, 18, 20, 50), (3, 4, 11, 2, 30), (10, 20, 30, 40, 50)


def read(header, *columns, **options):
    lines = [header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]
    return read_file("\n".join(lines).encode(), ReadOptions(**options)).series


@pytest.mark.parametrize(
    ("header", "times", "flags"),
    [
        ("x,c", TIMES, "00001"),
        ("gap,c", GAPS, "00001"),
        ("t,c", TIMES, "00001"),
        ("x,censored", TIMES, ["False"] * 4 + ["True"]),
        ("time,censored", TIMES, ["", "", "", "", "yes"]),
        ("time,cens", TIMES, "00001"),
        ("time,cens", TIMES, "11110"),
        ("time,event", TIMES, ["1.0"] * 4 + ["0.0"]),
        ("time,status", TIMES, "11110"),
        ("time,status", TIMES, "00001"),
        ("time,status", TIMES, "22221"),
        ("x,kind", TIMES, "FFFFC"),
        ("TBF,failed", GAPS, "11110"),
    ],
)
@pytest.mark.parametrize("named", [False, True])
def test_the_flagged_row_is_the_end_of_the_test(header, times, flags, named):
    series = read(header, times, flags, **({"value_column": "1"} if named else {}))
    assert (series.failure_times.tolist(), series.end) == ([3, 7, 18, 20], 50)


@pytest.mark.parametrize(("header", "flags"), [("x,c", "00000"), ("time,event", "11111"), ("x,cens", "00000")])
def test_a_test_may_end_with_a_failure(header, flags):
    assert read(header, TIMES, flags).failure_times.tolist() == list(TIMES)


def test_surpyval_repeats_failures_and_pools_items_that_end_together():
    for header in ("x,c,n", "time,censored,n"):
        assert read(header, TIMES, "00001", "12111").failure_times.tolist() == [3, 7, 7, 18, 20]
    assert read("unit,time,event", "11111", TIMES, "11110").failure_times.tolist() == [3, 7, 18, 20]
    pooled = read("x,i,c", (7, 50, 3, 18, 50), "11222", "01001")
    assert (pooled.failure_times.tolist(), pooled.end) == ([3, 7, 18], 50)
    with pytest.raises(InvalidInput, match="Row 3 is censored before the others end"):
        read("x,i,c", (7, 40, 3, 18, 50), "11222", "01001")
    with pytest.raises(InvalidInput, match="holds '-1' where 0 for a failure"):
        read("x,c", TIMES, (-1, 0, 0, 0, 1))


@pytest.mark.parametrize(
    ("header", "times", "flags", "totals"),
    [
        ("x,c", TIMES, "01001", [5, 2]),
        ("x,c", TIMES, "11110", [4, 4]),
        ("time,event", TIMES, "00001", [4, 1]),
        ("time,censored", TIMES, "11110", [4, 4]),
        ("TBF,status", GAPS, "10110", [5, 3]),
        ("time,status", WEEKS, "00001", [4, 1]),
    ],
)
def test_flags_that_are_not_plain_are_asked_about(header, times, flags, totals):
    with pytest.raises(Ambiguous) as refusal:
        read(header, times, flags)
    assert [read(header, times, flags, **each.options).total for each in refusal.value.readings] == totals


@pytest.mark.parametrize(
    ("header", "times", "counts"),
    [
        ("x,c", TIMES, "53201"),
        ("t,c", WEEKS, "10110"),
        ("day,event", WEEKS, "00001"),
        ("time,failures", TIMES, "00001"),
    ],
)
def test_counts_stay_counts(header, times, counts):
    assert read(header, times, counts).counts.tolist() == list(map(int, counts))
