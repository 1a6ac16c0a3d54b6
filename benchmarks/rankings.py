"""How well each ranking's leader predicts on real series, and whether the predictive ranking's statements hold."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from multiprocessing import Pool
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy import stats

from benchmarks import forecast
from benchmarks.harness import arguments, print_table, seconds
from benchmarks.histories import scored_cases
from faultcurve.core import Analysis, Ranking, RankOptions, Series, analyse, rank
from faultcurve.core.arrays import Array
from faultcurve.core.ranking import predictive

METHODS = ("weighted_criteria", "distance", "choice", "backtest", "predictive")
# What the method's horizons were chosen among.
CHOICES = {
    "TEST_HORIZONS": [(0.25,), (0.5,), (1.0,), (0.1, 0.25, 0.5, 1.0), (0.25, 0.5, 1.0), (0.25, 0.5, 1.0, 2.0)],
    "WEEKS": [(13.0,), (4.0, 13.0, 52.0), (4.0, 13.0, 26.0, 52.0)],
}


@dataclass
class Case:
    group: str
    source: str
    analysis: Analysis
    ahead: Array
    actual: Array
    """The failures that came within each of those times."""

    def predicted(self, model: str) -> Array:
        curve, end = self.analysis.fit(model).curve, self.analysis.series.end
        return np.nan_to_num(curve.mean(end + self.ahead) - curve.mean(end), nan=1e12).clip(0, 1e12)

    def error(self, model: str) -> float:
        """For a test, as a share of all its failures and at most 1. For a tracker, in logarithms."""
        series, predicted = self.analysis.series, self.predicted(model)
        if series.scope == "test":
            return round(min(abs(predicted[0] - self.actual[0]) / (series.total + self.actual[0]), 1), 6)
        return round(np.abs(np.log1p(predicted) - np.log1p(self.actual)).mean(), 6)

    def rank(self, options: RankOptions | None = None) -> Ranking:
        return rank(self.analysis.fits, "predictive", options, self.analysis.forecast())


def make_case(group: str, source: str, seen: Series, ahead: Array, actual: Array) -> Case:
    found = analyse(seen)
    return Case(group, source, Analysis(seen, found.fits, found.rankings, found.ensemble), ahead, actual)


def cut_short(group: str, source: str, series: Series, fraction: float, *_: object) -> Case:
    case = forecast.make_case(group, source, series, fraction, 0.0)
    return make_case(group.replace("real,", "Tests"), source, case.seen, case.ahead[:1], case.actual[:1])


def make_cases(data: Path) -> list[Case]:
    tests = [recipe for recipe in forecast.recipes(data) if recipe[1] != "simulated"]
    living = [
        (
            f"{scope.capitalize()}s",
            each.project,
            each.seen,
            np.array(list(each.actual), float),
            np.array(list(each.actual.values())),
        )
        for scope in ("product", "release")
        for each in scored_cases(data, scope)
    ]
    with Pool() as pool:
        cases = pool.starmap(cut_short, tests) + pool.starmap(make_case, living)
    return [case for case in cases if case.analysis.fit("goel_okumoto").curve]


def figures(cases: Sequence[Case], rankings: Sequence[Ranking]) -> tuple[float, float]:
    """The leader's error as a share of Goel-Okumoto's, and the order's mean rank correlation with the errors.

    Where a method ranks nothing, Goel-Okumoto stands in.
    """
    ours, correlations = 0.0, []
    for case, ranking in zip(cases, rankings, strict=True):
        errors = [case.error(entry.model) for entry in ranking.entries] or [case.error("goel_okumoto")]
        ours += errors[0]
        if len(set(errors)) > 1:
            correlations.append(stats.spearmanr(range(len(errors)), errors).statistic)
    return ours / sum(case.error("goel_okumoto") for case in cases), float(np.mean(correlations))


def held_out(cases: list[Case]) -> list[Ranking]:
    """Each source's cases, ranked with the horizons that do best on all the other sources."""
    name = "TEST_HORIZONS" if cases[0].analysis.series.scope == "test" else "WEEKS"
    trials = []
    for horizons in CHOICES[name]:
        with patch.object(predictive, name, horizons):
            trials.append([case.rank() for case in cases])
    errors = np.array(
        [[case.error(each.entries[0].model) for case, each in zip(cases, trial, strict=True)] for trial in trials]
    )
    sources = np.array([case.source for case in cases])
    return [trials[errors[:, sources != case.source].sum(axis=1).argmin()][at] for at, case in enumerate(cases)]


def statements(cases: Sequence[Case]) -> list[str]:
    """At each horizon for which the truth is known."""
    within, close, apart, far, near = [], [], [], [], []
    for case in cases:
        for at, ahead in enumerate(case.ahead):
            ranking = case.rank(RankOptions(horizon=float(ahead)))
            misses = {each.model: abs(case.predicted(each.model)[at] - case.actual[at]) for each in ranking.entries}
            leader = ranking.entries[0]
            # A miss of less than one failure is stated as that, and no finer.
            within.append(misses[leader.model] <= max(leader.expected_miss or 0, 0.5))
        leader, *others = (ranking := case.analysis.ranking("predictive")).entries
        own = case.error(leader.model)
        for each in others:
            (close if each.as_good_as_leader else apart).append((case.error(each.model), own))
        (far if any(each.code == "far_from_forecast" for each in ranking.warnings) else near).append(own)
    ratios = [f"{np.divide(*np.sum(pairs, axis=0)):.2f}" for pairs in (close, apart)]
    return [
        f"{np.mean(within):.0%}",
        *ratios,
        f"{len(far) / len(cases):.0%}",
        f"{np.mean(far) / np.mean(near):.1f}" if far else "-",
    ]


def grouped(cases: Iterable[Case], key: Callable[[Case], object]) -> list[list[Case]]:
    return [list(group) for _, group in itertools.groupby(sorted(cases, key=lambda case: str(key(case))), key)]


def cost() -> float:
    """The predictive ranking's share of the rest of the default job."""
    series = Series.from_counts([16, 8, 3, 6, 8, 8, 5, 4, 11, 6, 6, 5, 4, 3, 3, 2, 1, 1, 0, 0])
    analysis = analyse(series)
    own = seconds(lambda: rank(analysis.fits, "predictive", forecast=analysis.forecast()), 101)
    return own / (seconds(lambda: analyse(series), 31) - own)


def main() -> None:
    cases = make_cases(arguments(__doc__, data=True).parse_args().data)
    left_out = {
        id(case): ranking
        for kind in grouped(cases, lambda case: case.analysis.series.scope == "test")
        for case, ranking in zip(kind, held_out(kind), strict=True)
    }

    def row(name: str, own: list[Case]) -> list[object]:
        rankings = [[case.analysis.ranking(method) for case in own] for method in METHODS]
        rankings.append([left_out[id(case)] for case in own])
        return [name, len(own), *("{:.2f} ({:.2f})".format(*figures(own, each)) for each in rankings)]

    groups, header = (
        grouped(cases, lambda case: case.group),
        ["Series", "Cases", *METHODS, "predictive, source left out"],
    )
    print_table(header, (row(own[0].group, own) for own in groups))
    tests = grouped((case for case in cases if case.analysis.series.scope == "test"), lambda case: case.source)
    print_table(header, (row(own[0].source, own) for own in tests))
    header = ["Series", "Within the stated miss", "Error of the close", "Of the others", "Called far", "Their error"]
    print_table(header, ([own[0].group, *statements(own)] for own in groups))
    print(f"The ranking adds {cost():.1%} to the default job's computing.")


if __name__ == "__main__":
    main()
