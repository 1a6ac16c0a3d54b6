"""The scenarios behind plans of effort. They are drawn once for a job, in a child process with limits."""

from collections.abc import Sequence
from functools import partial
from uuid import UUID

from faultcurve.core import Fit, InvalidInput
from faultcurve.core.covariates.planning import draw_outlook
from faultcurve.core.covariates.scenarios import EffortOutlook
from faultcurve.errors import TooMany
from faultcurve.services.plumbing.child_process import Allowance, Crashed, OverLimit, Report, run_in_child
from faultcurve.services.plumbing.shared_results import SharedResults

# Each takes about 1.3 MB.
KEPT, DRAW_SECONDS = 40, 60


class EffortOutlooks:
    def __init__(self, megabytes: int) -> None:
        self._allowance = Allowance(DRAW_SECONDS, megabytes)
        self._drawn = SharedResults[EffortOutlook | OverLimit]("plans of effort", KEPT, lambda _: 1)

    async def of(self, job: UUID, fits: Sequence[Fit], model: str | None) -> EffortOutlook:
        drawn = await self._drawn.get((job, model), partial(self._draw, fits, model))
        if isinstance(drawn, OverLimit):
            raise InvalidInput(
                f"A plan for this job needs {drawn}, which is the limit. Count over longer intervals, or fit a range."
            )
        return drawn

    async def _draw(self, fits: Sequence[Fit], model: str | None) -> EffortOutlook | OverLimit:
        """A refusal is kept too, so that asking again costs nothing."""
        try:
            return await run_in_child(partial(_in_child, fits, model), self._allowance)
        except OverLimit as limit:
            return limit
        except Crashed as crash:
            raise TooMany(f"The plan could not be made: {crash}. Ask again.", 1) from None


def _in_child(fits: Sequence[Fit], model: str | None, report: Report) -> EffortOutlook:
    return draw_outlook(fits, model)
