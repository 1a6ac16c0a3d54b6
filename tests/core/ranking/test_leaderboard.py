import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from faultcurve.core.ranking.leaderboard import leaderboard_of_ranks


def board_of(rows, models=None):
    ranks = {
        f"d{at}": row if isinstance(row, dict) else dict(zip("abcd", row, strict=False)) for at, row in enumerate(rows)
    }
    return leaderboard_of_ranks("distance", ranks, models)


def test_four_models_over_fourteen_datasets_with_ties():
    rows = [(4, 3, 2, 1), (4, 1, 2, 3), (4, 1, 2, 3), (4, 1, 3, 2), (4, 2, 3, 1), (4, 1, 3, 2), (1, 2, 3, 4)]
    rows += [(4, 2, 3, 1), (4, 3, 2, 1), (1, 1, 1, 1), (3, 2, 4, 1), (3, 1, 4, 1), (4, 2, 3, 1), (3, 2, 4, 1)]
    board = board_of(rows)
    # Demšar (2006) gives this for as many.
    assert board.friedman.critical_difference == pytest.approx(1.25, abs=0.005)
    assert board.friedman.p_value == pytest.approx(stats.friedmanchisquare(*np.transpose(rows)).pvalue)
    assert [each.model for each in board.entries] == ["d", "b", "c", "a"]
    assert board.groups == [["d", "b", "c"], ["c", "a"]]
    assert [each.as_good_as_leader for each in board.entries] == [True, True, True, False]


@given(st.lists(st.lists(st.none() | st.integers(1, 4), min_size=4, max_size=4).filter(any), min_size=1, max_size=9))
def test_mean_ranks_are_those_of_scipy_with_the_skipped_last(rows):
    places = stats.rankdata([[rank or 9 for rank in row] for row in rows], axis=1)
    board = board_of(rows)
    assert {each.model: each.mean_rank for each in board.entries} == pytest.approx(
        dict(zip("abcd", places.mean(axis=0), strict=True))
    )
    assert sum(each.skipped for each in board.entries) == sum(row.count(None) for row in rows)
    assert sum(each.wins for each in board.entries) == (places == places.min(axis=1, keepdims=True)).sum()
    assert {model for group in board.groups for model in group} == (set("abcd") if len(rows) >= 5 else set())


def test_too_few_datasets_are_said_to_be():
    board = board_of([(1, 2, 3)] * 4)
    assert (board.friedman, [each.code for each in board.warnings]) == (None, ["too_few_datasets"])
    assert "too few" in board.summary and board_of([]).entries == []


def test_two_models_take_the_sign_test_and_an_even_race_is_chance():
    assert board_of([(1, 2)] * 6).friedman.p_value == pytest.approx(2 / 2**6)
    for rows in ([(1, 2), (2, 1)] * 3, [(1, 1, 1)] * 5):
        assert "may well be chance" in (board := board_of(rows)).summary and len(board.groups) == 1


def test_a_model_that_was_not_tried_has_not_lost():
    rows = [(1, 2, 3), (1, 2, 3), (2, 3, 4, 1), (2, 1), (None, None, None)]
    board = board_of(rows)
    assert (board.datasets, [each.dataset for each in board.left_out]) == (["d0", "d1", "d2"], ["d3", "d4"])
    assert [(each.model, each.mean_rank) for each in board.entries] == [("a", 1), ("b", 2), ("c", 3)]
    assert board_of(rows, ["a", "b"]).datasets == ["d0", "d1", "d2", "d3"]
