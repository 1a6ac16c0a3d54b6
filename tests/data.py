"""Series for tests: the shipped examples, simulations, and the reference data where it is present."""

import json
from pathlib import Path

import numpy as np
import pytest

from faultcurve.core import Series

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
REFERENCE = ROOT.parent / "shared" / "data"

needs_reference = pytest.mark.skipif(not REFERENCE.is_dir(), reason="the reference data is not beside this checkout")


def example_body(name):
    time, cumulative = np.loadtxt(EXAMPLES / f"{name}.csv", delimiter=",", skiprows=1).T
    return {"kind": "counts", "time": time.tolist(), "cumulative": cumulative.astype(int).tolist()}


def series_of(body):
    if body["kind"] == "counts":
        return Series.from_counts(cumulative=body["cumulative"], time=body["time"])
    return Series.from_times(body["times"], end=body["end"])


def example(name):
    return series_of(example_body(name))


def reference(name):
    return json.loads((REFERENCE / f"{name}.json").read_text())


def reference_series(name):
    return series_of(reference(f"series/{name}"))


def simulate_counts(curve, time, random):
    return Series.from_counts(random.poisson(curve.increments(time)), time=time)


def simulate_times(curve, end, random):
    grid = np.linspace(0, end, 20_001)
    mean = np.maximum.accumulate(curve.mean(grid))
    levels = np.sort(random.uniform(mean[0], mean[-1], random.poisson(mean[-1] - mean[0])))
    return Series.from_times(np.interp(levels, mean, grid), end=end)


def campaigns(count):
    """Weekly counts from one delayed S-shape."""
    means = np.diff(-200 * (1 + np.arange(21) / 4) * np.exp(-np.arange(21) / 4))
    return [np.random.default_rng(seed).poisson(means).tolist() for seed in range(count)]


def campaign_with_effort(seed=0):
    """A geometric hazard, on which hours and reviews act, and meetings do not."""
    random = np.random.default_rng(seed)
    effort = dict(zip(("hours", "reviews", "meetings"), random.integers(0, [[41], [10], [6]], (3, 30)), strict=True))
    hazards = 0.015 * np.exp(0.03 * effort["hours"] + 0.1 * effort["reviews"])
    return Series.from_counts(random.poisson(-900 * np.diff(np.exp(-hazards.cumsum()), prepend=1)), covariates=effort)


TANDEM = example("tandem_release1")
TANDEM_BODY = example_body("tandem_release1") | {"time_unit": "week"}
# Settings that keep a worker busy for minutes.
LONG_JOB = {"optimizer": {"name": "pso", "population": 400, "iterations": 20_000}, "models": "all"}
