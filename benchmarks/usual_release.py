"""How real releases fare under the budget that was suggested for them, on their ship days and after."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from benchmarks.harness import arguments, print_table
from benchmarks.ship_days import read_release_histories
from faultcurve.core.forecast.ship_day.ensemble import ship_day_ensemble
from faultcurve.core.releases.history import WEEK, ReleaseHistory
from faultcurve.core.releases.usual import LAST, WEEKS, last_releases, passing_limit, usual_limit

MOMENTS = {"The ship day": 0, "1 week on": 1, "2 weeks on": 2}
# Few releases pass the suggested budget, so a tight one shows more of the alarm.
BUDGETS = {"Suggested": 1.0, "A third of that": 1 / 3}


def outcomes(history: ReleaseHistory, share: float, weeks_on: int) -> Iterator[tuple[float, bool]]:
    """For each release with five before it: the chance that it keeps its budget, and whether it did."""
    for name in history.shipped:
        day = history.dates[name].date
        earlier = last_releases(then := history.on(day), name)
        if len(earlier) < LAST or day + WEEKS * WEEK > history.end.date():
            continue
        budget = int(share * (usual_limit([passing_limit(then, other) for other in earlier]) or 0))
        today = day + timedelta(weeks=weeks_on)
        left, outlook = (
            budget - history.reports_between(name, day, today),
            ship_day_ensemble(history.on(today).shipping(name)),
        )
        rest = outlook.expected(np.array([float(WEEKS - weeks_on)]))[:, 0]
        chance = float(outlook.chance_of_at_most(left, rest)) if left >= 0 else 0.0
        yield chance, history.reports_between(name, day, day + WEEKS * WEEK) <= budget


def main() -> None:
    histories, rows = read_release_histories(arguments(__doc__, data=True).parse_args().data), []
    for label, share in BUDGETS.items():
        for moment, weeks_on in MOMENTS.items():
            kept = defaultdict(list)
            for history in histories.values():
                for chance, was_kept in outcomes(history, share, weeks_on):
                    kept["pass" if chance >= 0.9 else "lost" if chance < 0.5 else "between"].append(was_kept)
            rows.append([label, moment, *(f"{sum(kept[k])} of {len(kept[k])}" for k in ("pass", "between", "lost"))])
    print_table(["Budget", "Asked", "Kept, of the passes", "Of the undecided", "Of the probably lost"], rows)


if __name__ == "__main__":
    main()
