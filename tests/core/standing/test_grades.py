import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcurve.core.standing.grades import compare, has_risen, unclear_among

SCALES = [
    ["Blocker", "Critical", "Major", "Minor", "Trivial"],
    ["Highest", "High", "Medium", "Low", "Lowest"],
    ["Immediate", "Urgent", "High", "Normal", "Low"],
    ["P0", "P1", "P2", "P3"],
    ["Sev-1", "Sev 2", "sev3", "S4"],
    ["1 - Critical", "2 - High", "3 - Medium", "4 - Low"],
    ["5 - Critical", "4 - High", "3 - Medium", "1 - Low"],
    ["1 - Kriittinen", "2 - Vakava", "3 - Lievä"],
    ["severity::1", "severity::2", "severity::3"],
    ["priority: critical", "priority: high", "priority: low"],
    ["Blocker (P0)", "Critical (P1)", "Minor (P3)"],
    ["A", "B", "C"],
]


@pytest.mark.parametrize("scale", SCALES, ids=lambda scale: scale[0])
def test_on_one_scale_exactly_what_comes_later_is_lower(scale):
    for at, name in enumerate(scale):
        assert [compare(name, other) == "lower" for other in scale] == [place < at for place in range(len(scale))]


@pytest.mark.parametrize(
    "name",
    ["Blocker (P0)", "Showstopper", "P0", "P1", "Highest", "Urgent", "Blokker", "Major - blocks release", "Rood"],
)
def test_what_may_be_a_blocker_is_not_lower_than_one(name):
    assert unclear_among((name,), ("Blocker",)) == name


@given(st.text("qxzjkvw ", min_size=2).filter(str.strip), st.sampled_from([name for scale in SCALES for name in scale]))
def test_a_word_on_no_list_is_never_lower_even_beside_a_mild_one(word, target):
    assert unclear_among(("Trivial", word), (target,)) is not None


def test_of_a_priority_and_a_severity_the_one_on_the_targets_scale_tells():
    assert unclear_among(("Minor", "P1"), ("Blocker",)) is None
    assert unclear_among(("Showstopper", "Low"), ("Critical",)) == "Showstopper"
    assert unclear_among(("Critical",), ("Blocker", "Major")) == "Critical"
    assert [unclear_among((name,), ("Rood",)) for name in ("Minor", "Major")] == [None, "Major"]


@pytest.mark.parametrize(
    ("before", "now", "risen"),
    [
        (["Critical"], ["Blocker"], True),
        (["Critical"], ["Major"], False),
        (["Critical", "P3"], ["Critical", "P2"], True),
        (["Blocker (P0)"], ["Blocker"], False),
        (["Critical"], ["Rood"], True),
        ([], ["Critical"], True),
    ],
)
def test_a_change_of_severity_is_a_rise_unless_it_is_plainly_none(before, now, risen):
    assert has_risen(tuple(before), tuple(now)) == risen
