"""The column of unclosed defects."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from hypothesis import given
from hypothesis import strategies as st

from faultcurve.core import TrackedDefect
from faultcurve.core.standing.unclosed import Unclosed, UnclosedDefect
from faultcurve.store.tables import packed_unclosed
from faultcurve.store.tables.base import Packed
from faultcurve.store.tables.packed_unclosed import PackedUnclosed

START = datetime(2024, 1, 1, tzinfo=UTC)
DEFECTS = tuple(
    UnclosedDefect(TrackedDefect(f"SHOP-{n}", START + timedelta(hours=n), "open"), str(n), versions=("1.0",))
    for n in range(1500)
)
UNCLOSED = Unclosed(defects=DEFECTS, later=DEFECTS[:2], synonyms={"S1": "Blocker"}, ungraded_is_mild=True)


def changed(gone, reopened):
    defects = (replace(each, status="Reopened") if at in reopened else each for at, each in enumerate(DEFECTS))
    return replace(UNCLOSED, defects=tuple(each for at, each in enumerate(defects) if at not in gone))


places = st.sets(st.integers(0, len(DEFECTS) - 1), max_size=5)


@given(st.lists(st.builds(changed, places, places) | st.just(Unclosed()), max_size=3))
def test_another_process_reads_each_value_as_it_was_written(values):
    writer, reader = PackedUnclosed(), PackedUnclosed()
    for value in (UNCLOSED, *values):
        assert reader.process_result_value(writer.process_bind_param(value, None), None) == value


def test_a_change_costs_one_run_to_write_and_to_read(monkeypatch):
    writer, reader = PackedUnclosed(), PackedUnclosed()
    before = reader.process_result_value(writer.process_bind_param(UNCLOSED, None), None)
    compress, compressed = packed_unclosed._compress, []
    monkeypatch.setattr(packed_unclosed, "_compress", lambda content: compressed.append(content) or compress(content))
    after = reader.process_result_value(writer.process_bind_param(changed({0}, ()), None), None)
    read_anew = {*map(id, after.defects)} - {*map(id, before.defects)}
    assert len(compressed) == 2
    assert 0 < len(read_anew) < len(DEFECTS) / 2


def test_a_value_that_is_written_again_takes_the_place_of_its_equal():
    writer, (first, again) = PackedUnclosed(), (changed((), range(len(DEFECTS))) for _ in range(2))
    writer.process_bind_param(first, None)
    writer.process_bind_param(again, None)
    assert {id(each) for run in writer._known_runs().values() for each in run} == set(map(id, again.defects))


def test_defects_that_come_after_the_last_run_join_it():
    writer = PackedUnclosed()
    for count in range(len(DEFECTS) - 3, len(DEFECTS)):
        writer.process_bind_param(replace(UNCLOSED, defects=DEFECTS[:count]), None)
    assert writer.process_bind_param(UNCLOSED, None) == PackedUnclosed().process_bind_param(UNCLOSED, None)


def test_what_a_defect_has_worked_out_is_not_stored():
    judged, untouched = (changed((), range(len(DEFECTS))) for _ in range(2))
    assert len(judged.by_traits) == 1
    assert PackedUnclosed().process_bind_param(judged, None) == PackedUnclosed().process_bind_param(untouched, None)


def test_a_value_that_was_packed_whole_still_opens():
    packed = Packed(Unclosed).process_bind_param(UNCLOSED, None)
    assert PackedUnclosed().process_result_value(packed, None) == UNCLOSED
