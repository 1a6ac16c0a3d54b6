"""One sentence of reason for a forecast that seems to disagree with the present rate."""

from typing import Literal

from faultcurve.core.data.series import Series
from faultcurve.core.forecast.answers import Estimate
from faultcurve.core.forecast.summaries import duration, rounded, span

Stage = Literal["test", "release", "product", "shipping"]

# A forecast is explained when it differs from the rate's by this factor, and by this many failures.
FACTOR, FAILURES = 1.5, 2
FEWER: dict[Stage, str] = {
    "test": "failures have been thinning out as testing goes on",
    "release": "failures of a release fade fast once its first users have tried it",
    "product": "a busy spell like this one usually passes",
    "shipping": "failures of a release fade within weeks of its ship day",
}
MORE: dict[Stage, str] = {
    "test": "failures have been thickening",
    "release": "the weeks ahead are expected to be busier than this one",
    "product": "a quiet spell like this one usually passes",
    "shipping": "shipping brings users, who find more",
}


def against_the_rate(series: Series, rate: Estimate, further: Estimate, horizon: float, stage: Stage) -> str | None:
    shown, forecast = rounded(rate).estimate, further.estimate
    if shown is None or forecast is None:
        return None
    steady = shown * horizon
    if abs(steady - forecast) < FAILURES or max(steady, forecast) < FACTOR * min(steady, forecast):
        return None
    outcome = f"fewer, because {FEWER[stage]}" if forecast < steady else f"more, because {MORE[stage]}"
    return (
        f"Today's {shown:,g} per {span(series, 1)} would make {float(f'{steady:.2g}'):,.0f} in"
        f" {duration(series, horizon)}, but the forecast is for {outcome}."
    )
