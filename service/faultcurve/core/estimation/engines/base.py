"""The interface of an engine, and the numbers that all follow."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

from faultcurve.core.arrays import Array
from faultcurve.core.estimation.objectives import Objective
from faultcurve.core.estimation.search_space import Space
from faultcurve.core.estimation.table import ScaleLimits
from faultcurve.core.models.base import Model, Theta

# A shape below this would need a scale that does not fit in a float.
SMALLEST_SHAPE = 1e-250
# Every step of a descent tries all of these, as (factor on the damping, length): candidates cost less than steps.
TRIALS = ((1e-4, 1), (1e-2, 1), (1e-2, 2), (1e-2, 0.5), (1e-1, 1), (1, 1), (1e1, 1), (1e3, 1))
FIRST_DAMPING, MOST_STEPS, DERIVATIVE_STEP = 1e-2, 200, 1e-8
# A start is given up when it cannot hope to beat the leader by this many tolerances. Its hope is twice what its
# gains add up to if they keep shrinking as they do, and at most this many gains like its last.
MARGIN, PATIENCE = 1000, 30


class Evaluation(NamedTuple):
    table: Array
    terms: Array
    """A row for each candidate: what its cost is made of. `Objective.weights` says how."""


class Descendable(Protocol):
    """What a descent needs of a problem, which itself picks its engine."""

    space: Space
    objective: Objective
    dimensions: int
    evaluations: int
    best_cost: float

    def table(self, points: Array) -> Array: ...

    def quadratic(self, points: Array) -> tuple[Array, Array]: ...

    def record(self, table: Array, history: list[list[float]]) -> None: ...


class Engine(ABC):
    """The two inner loops of a fit."""

    @abstractmethod
    def evaluate(self, objective: Objective, model: Model, theta: Theta, limits: ScaleLimits) -> Evaluation:
        """Score a column of shapes, each at its best scale within the limits."""

    @abstractmethod
    def descend(self, problem: Descendable, starts: Array, tolerance: float, grace: int) -> Array:
        """From a table of starts to the table of where each ended. None is given up within `grace` steps."""
