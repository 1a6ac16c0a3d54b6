"""What every ranking method takes and gives."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal

import numpy as np

from faultcurve.core.arrays import Array
from faultcurve.core.assessment.criteria import CRITERIA, LIKELIHOOD_CRITERIA
from faultcurve.core.data.lengths import Length
from faultcurve.core.errors import InvalidInput, look_up
from faultcurve.core.estimation.fitting import Fit
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.models import MODELS
from faultcurve.core.results import Notice, Result

Convention = Literal["standard", "published"]
Breakdown = dict[str, dict[str, float | None]]

# Scores closer than this differ only by where two searches stopped.
TIE = 1e-6
# A column whose values agree this closely is constant; standardising it would only amplify rounding.
CONSTANT = 1e-9
NAMED = 4


@dataclass(frozen=True, kw_only=True)
class RankOptions:
    """None means the method's default. A method refuses the options of another."""

    criteria: Sequence[str] | None = None
    convention: Convention | None = None
    min_r_squared: float | None = None
    max_rmse: float | None = None
    stages: Sequence[float] | None = None
    horizon: Length | None = None

    def __post_init__(self) -> None:
        for name in self.criteria or ():
            look_up(CRITERIA, name, "criterion")
        if self.criteria is not None and not self.criteria:
            raise InvalidInput("criteria is empty. Name at least one criterion, or leave it out.")
        if self.stages is not None and not (self.stages and all(0 < stage <= 1 for stage in self.stages)):
            raise InvalidInput("stages are shares of the observed time. Give numbers above 0 and at most 1.")

    @property
    def given(self) -> set[str]:
        return {name for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Entry(Result):
    """One model's place in a ranking."""

    rank: int
    """1 is best. Equal scores share a rank, and the model with fewer parameters is listed first."""
    model: str
    score: float
    breakdown: Breakdown = field(default_factory=dict)
    """How the score came about: each ingredient's value, and what the method made of it."""
    weight: float | None = None
    """The Akaike or Schwarz weight, in the aic and bic rankings."""
    same_curve_as: str | None = None
    """A model no more complex that drew the same curve."""
    repeats: str | None = None
    """A model that is listed above this one with the same curve. The entries without it are the distinct curves."""
    expected_miss: float | None = None
    """In the predictive ranking: by `until`, it is as likely to be off by more failures than this as by fewer."""
    as_good_as_leader: bool | None = None
    """In the predictive ranking: its score is too near the leader's to tell them apart."""


@dataclass(frozen=True)
class Exclusion(Result):
    model: str
    reason: str


@dataclass(frozen=True)
class Ranking(Result):
    """Models in order, by one method."""

    method: str
    score_name: str
    criteria: list[str]
    """The criteria that the score is made of."""
    entries: list[Entry]
    excluded: list[Exclusion]
    warnings: list[Notice] = field(default_factory=list)
    summary: str | None = None
    """In the predictive ranking: what to expect of the leader, in words."""
    until: float | None = None
    """The time that the summary and each `expected_miss` are about."""

    def distinct(self) -> "Ranking":
        """Each curve once, under its best rank."""
        return replace(self, entries=[entry for entry in self.entries if not entry.repeats])


@dataclass(frozen=True)
class Scored:
    score: float
    breakdown: Breakdown
    weight: float | None = None
    expected_miss: float | None = None


class Method(ABC):
    """A way to order fits."""

    id: ClassVar[str]
    score_name: ClassVar[str]
    default_criteria: ClassVar[tuple[str, ...]]
    options: ClassVar[frozenset[str]] = frozenset()
    larger_wins: ClassVar[bool] = False
    needs_only_criteria: ClassVar[bool] = False

    def with_forecast(self, forecast: Forecast | None) -> "Method":
        """For a method that needs the forecast of the same data."""
        return self

    def unavailable(self, fits: Sequence[Fit]) -> str | None:
        """Why this method has no meaning for these fits, if it has none."""
        return None

    def exclusion_reason(self, fit: Fit, options: RankOptions) -> str | None:
        """Why this method leaves a fit out, if it does."""
        return None

    def curve_of(self, entry: Entry) -> Hashable:
        """Entries for which this is equal repeat each other."""
        return entry.same_curve_as or entry.model

    @abstractmethod
    def score(self, fits: Sequence[Fit], criteria: list[str], options: RankOptions) -> list[Scored]: ...

    def rank(self, fits: Sequence[Fit], options: RankOptions) -> Ranking:
        if foreign := options.given - self.options:
            raise InvalidInput(f"The {self.id} ranking has no option {', '.join(sorted(foreign))}. Leave it out.")
        if reason := self.unavailable(fits):
            raise InvalidInput(reason)
        criteria, warnings = self._usable_criteria(fits, options)
        reasons = {fit.model: self._exclusion(fit, criteria, options) for fit in fits}
        kept = [fit for fit in fits if not reasons[fit.model]]
        excluded = [Exclusion(model, reason) for model, reason in reasons.items() if reason]
        if not kept:
            example = f" For example, {excluded[0].model}: {excluded[0].reason}" if excluded else ""
            warnings.append(Notice("empty_ranking", f"No model qualifies for this ranking.{example}"))
        entries = self._order(kept, self.score(kept, criteria, options)) if kept else []
        return Ranking(self.id, self.score_name, criteria, entries, excluded, warnings)

    def _usable_criteria(self, fits: Sequence[Fit], options: RankOptions) -> tuple[list[str], list[Notice]]:
        """A criterion that this data leaves undefined for every model is dropped, where the method allows a choice."""
        wanted = list(dict.fromkeys(options.criteria or self.default_criteria))
        usable = [name for name in wanted if any(fit.criteria.get(name) is not None for fit in fits)]
        if usable == wanted or not usable or "criteria" not in self.options:
            return wanted, []
        dropped = ", ".join(name for name in wanted if name not in usable)
        return usable, [Notice("criteria_dropped", f"Ranked without {dropped}, which no model has a value for.")]

    def _exclusion(self, fit: Fit, criteria: list[str], options: RankOptions) -> str | None:
        if fit.status != "fitted":
            return f"{fit.status.capitalize()}: {fit.reason}"
        if missing := [name for name in criteria if name in CRITERIA and fit.criteria.get(name) is None]:
            return f"It has no finite value for {', '.join(missing)}."
        other = next((each for each in fit.warnings if each.code == "other_likelihood"), None)
        if other and not LIKELIHOOD_CRITERIA.isdisjoint(criteria):
            return other.message
        return self.exclusion_reason(fit, options)

    def _order(self, fits: Sequence[Fit], scores: list[Scored]) -> list[Entry]:
        if not all(math.isfinite(scored.score) for scored in scores):
            raise InvalidInput("The criteria are too large to be combined. Rescale them, or rank by others.")
        pairs = sorted(zip(fits, scores, strict=True), key=lambda pair: pair[1].score, reverse=self.larger_wins)
        entries: list[Entry] = []
        for place, (fit, scored) in enumerate(pairs, 1):
            leader = entries[entries[-1].rank - 1] if entries else None
            tied = leader and math.isclose(scored.score, leader.score, rel_tol=TIE, abs_tol=1e-12)
            rank = leader.rank if leader and tied else place
            own = scored.score, scored.breakdown, scored.weight
            entries.append(Entry(rank, fit.model, *own, fit.same_curve_as, expected_miss=scored.expected_miss))
        sizes = {fit.model: _size(fit) for fit in fits}
        return self._with_repeats(sorted(entries, key=lambda entry: (entry.rank, sizes[entry.model])))

    def _with_repeats(self, entries: list[Entry]) -> list[Entry]:
        first_with: dict[Hashable, str] = {}
        firsts = (first_with.setdefault(self.curve_of(entry), entry.model) for entry in entries)
        return [
            entry if first == entry.model else replace(entry, repeats=first)
            for entry, first in zip(entries, firsts, strict=True)
        ]


def _size(fit: Fit) -> int:
    return len(MODELS[fit.model].parameters if fit.model in MODELS else fit.parameters)


def first_few(names: Sequence[str]) -> str:
    return ", ".join(names[:NAMED]) + (f" and {len(names) - NAMED} more" if len(names) > NAMED else "")


def criteria_table(fits: Sequence[Fit], criteria: list[str]) -> Array:
    """A row per fit and a column per criterion. Signed criteria count by their size."""
    table = np.array([[fit.criteria[name] for name in criteria] for fit in fits], dtype=float)
    return np.where([CRITERIA[name].better == "nearer_zero" for name in criteria], np.abs(table), table)


def shortfalls(table: Array, larger_is_better: list[bool]) -> Array:
    """How far each value is from the best of its column; zero throughout a constant column."""
    best = np.where(larger_is_better, table.max(axis=0), table.min(axis=0))
    return np.abs(table - best) * (np.ptp(table, axis=0) > CONSTANT * np.abs(table).max(axis=0))


def breakdown(criteria: list[str], **rows: Array) -> Breakdown:
    return {name: {part: float(row[column]) for part, row in rows.items()} for column, name in enumerate(criteria)}
