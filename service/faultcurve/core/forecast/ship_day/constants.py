"""Made by benchmarks/ship_day_fit.py; run that, and do not edit this.

Fitted to the bug reports of 17 Apache projects, in the dataset of Vieira, da Silva, Rocha and Gomes, "From Reports to
Bug-Fix Commits" (2019, CC BY 4.0), and to their git tags. `stretches.py` says what each name stands for.
"""

WEIGHTS: dict[str, float] = {
    "before": -1.35,
    "before*distance": -0.92,
    "before*activity": 0.92,
    "before*patch": -1.79,
    "after": -0.9,
    "after*distance": 0.6,
    "after*distance*distance": -0.42,
    "after*activity": 0.39,
    "after*patch": 0.15,
    "after*patches": -0.43,
    "replaced": -1.57,
}
SPREADS: dict[str, float] = {
    "project names": 0.11,
    "project level": 0.31,
    "project before": 0.63,
    "project after": 0.05,
    "project shape": 0.05,
    "kind shape": 0.3,
    "period before": 0.7,
    "period shape": 0.59,
    "line after": 0.26,
    "release level": 0.05,
    "release before": 0.69,
    "release after": 0.05,
    "release shape before": 0.63,
    "release shape after": 0.7,
}
