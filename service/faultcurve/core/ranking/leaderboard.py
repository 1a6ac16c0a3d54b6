"""Which model does best over many datasets, and whether that is more than chance (Demšar 2006)."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.catalogue import CATALOGUE
from faultcurve.core.errors import InvalidInput
from faultcurve.core.ranking.base import Ranking, first_few
from faultcurve.core.results import Notice, Result

SIGNIFICANCE = 0.05
# Below this, the test's chi-squared approximation is too rough.
FEWEST_DATASETS = 5

Ranks = Mapping[str, int | None]
"""Of one dataset, by model. None is for one that was tried and not ranked."""


@dataclass(frozen=True, kw_only=True)
class LeaderboardEntry(Result):
    model: str
    mean_rank: float
    """Tied models share the mean of their places. Those that a ranking leaves out share its last places."""
    wins: int
    """The datasets on which it is first, alone or tied."""
    skipped: int
    """The datasets on which it could not be fitted or ranked."""
    as_good_as_leader: bool | None
    """The datasets cannot tell it from the leader. Null if they are too few for the test."""


@dataclass(frozen=True)
class DatasetLeftOut(Result):
    dataset: str
    reason: str


@dataclass(frozen=True)
class Friedman(Result):
    statistic: float
    p_value: float
    """The chance of an order as steady as this if all models were equally good. For two models, the sign test's."""
    critical_difference: float
    """Two mean ranks must differ by more than this to be told apart, by Nemenyi's test at 5%."""


@dataclass(frozen=True, kw_only=True)
class Leaderboard(Result):
    """Models in order of their mean rank over datasets."""

    method: str
    summary: str
    entries: list[LeaderboardEntry]
    friedman: Friedman | None
    """Null if the datasets are too few."""
    groups: list[list[str]]
    """The models in each cannot be told apart. Groups may overlap."""
    datasets: list[str]
    left_out: list[DatasetLeftOut]
    warnings: list[Notice]


def leaderboard(rankings: Mapping[str, Ranking], models: Sequence[str] | None = None) -> Leaderboard:
    """From one ranking for each dataset, all by one method. It is of `models`, or else of the commonest set of them."""
    if len(methods := {each.method for each in rankings.values()}) != 1:
        raise InvalidInput("A leaderboard takes one or more rankings, all by the same method.")
    return leaderboard_of_ranks(methods.pop(), {name: ranks_of(each) for name, each in rankings.items()}, models)


def ranks_of(ranking: Ranking) -> Ranks:
    return {each.model: None for each in ranking.excluded} | {each.model: each.rank for each in ranking.entries}


def leaderboard_of_ranks(
    method: str, ranks: Mapping[str, Ranks], models: Sequence[str] | None, left_out: Sequence[DatasetLeftOut] = ()
) -> Leaderboard:
    models = sorted(set(models or commonest_models(ranks)))
    reasons = {name: why_unusable(own, models) for name, own in ranks.items()}
    used = [name for name, reason in reasons.items() if not reason]
    left_out = [*left_out, *(DatasetLeftOut(name, reason) for name, reason in reasons.items() if reason)]
    table = np.array([[ranks[name][model] or math.inf for model in models] for name in used])
    entries, friedman = _standings(models, table) if used else ([], None)
    return Leaderboard(
        method=method,
        summary=_summary(entries, friedman, len(used)),
        entries=entries,
        friedman=friedman,
        groups=_groups(entries, friedman) if friedman else [],
        datasets=used,
        left_out=sorted(left_out, key=lambda each: each.dataset),
        warnings=_warnings(entries, len(used)),
    )


def commonest_models(ranks: Mapping[str, Ranks]) -> list[str]:
    sets = Counter(tuple(sorted(own)) for own in ranks.values())
    in_order = sorted(sets, key=lambda each: (len(each) > 1, sets[each], len(each), each))
    return list(in_order[-1]) if sets else []


def why_unusable(ranks: Ranks, models: Sequence[str]) -> str | None:
    """A model that nobody tried has not lost."""
    if untried := [model for model in models if model not in ranks]:
        return f"It was not fitted with {first_few(untried)}. Fit it again, or compare fewer models."
    return None if any(ranks[model] for model in models) else "None of the models could be ranked on it."


def _standings(models: Sequence[str], table: Array) -> tuple[list[LeaderboardEntry], Friedman | None]:
    """`table` has a row of ranks for each dataset."""
    ahead, level = (compare(table[:, None], table[:, :, None]).sum(axis=2) for compare in (np.less, np.equal))
    places = ahead + (level + 1) / 2
    friedman = _friedman(places) if len(table) >= FEWEST_DATASETS and len(models) > 1 else None
    entries = [
        LeaderboardEntry(
            model=model,
            mean_rank=float(places[:, at].mean()),
            wins=int((ahead[:, at] == 0).sum()),
            skipped=int(np.isinf(table[:, at]).sum()),
            as_good_as_leader=None,
        )
        for at, model in enumerate(models)
    ]
    entries.sort(key=lambda each: (each.mean_rank, -each.wins))
    if friedman:
        entries = [replace(each, as_good_as_leader=_are_alike(entries[0], each, friedman)) for each in entries]
    return entries, friedman


def _friedman(places: Array) -> Friedman:
    # It is slow to import, and only this needs it.
    from scipy import stats

    datasets, models = places.shape
    critical = _nemenyi(models) * math.sqrt(models * (models + 1) / (6 * datasets))
    if not np.ptp(places):
        return Friedman(0.0, 1.0, critical)
    if models == 2:
        wins, losses = (int((places[:, at] == 1).sum()) for at in range(2))
        return Friedman((wins - losses) ** 2 / (wins + losses), stats.binomtest(wins, wins + losses).pvalue, critical)
    found = stats.friedmanchisquare(*places.T)
    return Friedman(float(found.statistic), float(found.pvalue), critical)


@cache
def _nemenyi(models: int) -> float:
    from scipy import stats

    return float(stats.studentized_range.ppf(1 - SIGNIFICANCE, models, np.inf)) / math.sqrt(2)


def _are_alike(better: LeaderboardEntry, worse: LeaderboardEntry, friedman: Friedman) -> bool:
    return bool(friedman.p_value >= SIGNIFICANCE or worse.mean_rank - better.mean_rank <= friedman.critical_difference)


def _groups(entries: Sequence[LeaderboardEntry], friedman: Friedman) -> list[list[str]]:
    groups: list[list[str]] = []
    for at, first in enumerate(entries):
        group = [each.model for each in entries[at:] if _are_alike(first, each, friedman)]
        if not groups or group[-1] != groups[-1][-1]:
            groups.append(group)
    return groups


def _summary(entries: Sequence[LeaderboardEntry], friedman: Friedman | None, datasets: int) -> str:
    if not entries:
        return "There is no dataset on which the models could be ranked."
    leader, *others = entries
    lead = f"{_name(leader.model)} leads, with a mean rank of {leader.mean_rank:.3g} over {_datasets(datasets)}."
    if not others:
        return f"{lead} It is the only model."
    if not friedman:
        return f"{lead} That is too few to tell the order from chance, which takes {FEWEST_DATASETS} or more."
    if friedman.p_value >= SIGNIFICANCE:
        return f"{lead} The order may well be chance (p = {friedman.p_value:.2g})."
    close = [_name(each.model) for each in others if each.as_good_as_leader]
    rest = f"It cannot be told from {first_few(close)}." if close else "It is better than each of the others."
    return f"{lead} The models do differ (p = {friedman.p_value:.2g}). {rest}"


def _warnings(entries: Sequence[LeaderboardEntry], datasets: int) -> list[Notice]:
    warnings = []
    if datasets < FEWEST_DATASETS:
        message = f"This rests on {_datasets(datasets)}, and the test takes {FEWEST_DATASETS}. Add more, and fit them."
        warnings.append(Notice("too_few_datasets", message))
    if skipped := [_name(each.model) for each in entries if each.skipped]:
        message = f"A model takes the last place where it could not be fitted or ranked: {first_few(skipped)}."
        warnings.append(Notice("models_skipped", message))
    return warnings


def _name(model: str) -> str:
    return CATALOGUE[model].name if model in CATALOGUE else model


def _datasets(count: int) -> str:
    return f"{count:,} dataset{'' if count == 1 else 's'}"
