"""The track record by release. It is made in a child process with limits, and kept."""

from functools import partial

from faultcurve.core.forecast.ship_day.record import ShipDayRecord, ship_day_record
from faultcurve.core.releases.history import ReleaseHistory
from faultcurve.errors import TooMany
from faultcurve.services.plumbing.child_process import Allowance, Crashed, OverLimit, Report, run_in_child
from faultcurve.services.plumbing.shared_results import SharedResults

KEPT, SECONDS = 200, 60


class ShipDayRecords:
    def __init__(self, megabytes: int) -> None:
        self._allowance = Allowance(SECONDS, megabytes)
        self._made = SharedResults[ShipDayRecord]("track records", KEPT, lambda _: 1)

    async def of(self, digest: str, history: ReleaseHistory, weeks: int, level: float) -> ShipDayRecord:
        make = partial(run_in_child, partial(_in_child, history, weeks, level), self._allowance)
        try:
            return await self._made.get((digest, weeks, level), make)
        except (OverLimit, Crashed) as error:
            raise TooMany(f"The track record could not be made ({error}). Ask again.", 5) from None


def _in_child(history: ReleaseHistory, weeks: int, level: float, report: Report) -> ShipDayRecord:
    return ship_day_record(history, weeks, level)
