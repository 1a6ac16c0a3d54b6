import numpy as np
import pytest

from faultcurve.core import Series, assess_trend, demonstrate
from faultcurve.core.assessment.comparison import compare_at_age
from faultcurve.core.releases.age import onset

STRAY = [1] + [0] * 51
FADED = [9, 12, 8, 5, 3, 2, 1, 1] + [0] * 12


def release(counts):
    return Series.from_counts(counts, time_unit="week", scope="release")


def test_a_stray_does_not_turn_a_quiet_release_into_a_rising_one():
    assert assess_trend(Series.from_counts(STRAY + FADED)).verdict != "growth"
    assert assess_trend(release(STRAY + FADED)).verdict == "growth"


def test_the_wait_after_a_stray_proves_no_rate():
    assert demonstrate(Series.from_counts(STRAY + [4] * 8), 1).decision == "accept"
    assert demonstrate(release(STRAY + [4] * 8), 1).decision == "reject"


def test_releases_are_compared_from_their_onset_with_the_strays_in_the_total():
    answer = compare_at_age("new", release([*STRAY, 9, 12, 8]), {"old": release(FADED)})
    assert (answer.age, answer.release.failures, answer.others[0].failures) == (3, 30, 29)


def test_failure_times_have_an_onset_too():
    assert onset(Series.from_times([0.5, *(50 + np.arange(20) / 4)], time_unit="week")) == pytest.approx(50)


@pytest.mark.parametrize(
    "means", [[4] * 40, [0.4] * 60, 12 * np.exp(-np.arange(40) / 6)], ids=["busy", "slow", "fading"]
)
def test_a_release_without_strays_keeps_its_start(means):
    random = np.random.default_rng(0)
    counts = (np.trim_zeros(random.poisson(means), "f") for _ in range(200))
    assert np.mean([onset(release(each)) > 0 for each in counts]) < 0.02
