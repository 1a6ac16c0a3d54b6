"""An invented product's releases, as the judge is given them."""

from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from faultcurve.core import Evidence, Series, make_forecast
from faultcurve.core.decision.evidence import ReleaseEvidence
from faultcurve.core.releases.history import ReleaseHistory, ShipDate

NOW = datetime(2026, 6, 1, tzinfo=UTC)
TODAY, FIRST_DAY = NOW.date(), NOW.date() - timedelta(700)
# The days since each shipped, and its failures in the first four weeks or in as much of them as has passed.
USUAL = {f"1.{n}": (600 - 100 * n, 20) for n in range(6)}


def history_of(releases, planned=()):
    reports, product = {}, Counter({FIRST_DAY + timedelta(day): 1 for day in range(0, 700, 3)})
    for name, (age, count) in releases.items():
        reports[name] = Counter(TODAY - timedelta(age - n * min(age, 28) // count) for n in range(count))
        product += reports[name]
    dates = {name: ShipDate(TODAY - timedelta(age), age < 0 or name in planned) for name, (age, _) in releases.items()}
    return ReleaseHistory(reports, product, dates, FIRST_DAY, NOW)


def evidence_of(history, name, warnings=()):
    weeks = max((TODAY - history.dates[name].date).days // 7 + 1, 2)
    edges = [TODAY - timedelta(weeks=week) for week in range(weeks, -1, -1)]
    counts = [history.reports_between(name, *edges[at : at + 2]) for at in range(weeks)]
    series = Series.from_counts(counts, time_unit="week", start=NOW - timedelta(weeks=weeks), scope="release")
    forecast = make_forecast(replace(series, shipping=history.shipping(name)))
    return Evidence(forecast=forecast, release=ReleaseEvidence(name, history, TODAY), warnings=warnings)
