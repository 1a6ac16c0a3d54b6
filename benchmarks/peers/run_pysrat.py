"""Run in pysrat's own venv: times its eleven families on one series, which comes as JSON on standard input."""

import json
import sys
import time

import numpy as np
from pysrat.data import NHPPData
from pysrat.nhpp import models

FAMILIES = {
    "goel_okumoto": models.ExponentialNHPP,
    "gamma": models.GammaNHPP,
    "modified_duane": models.Pareto2NHPP,
    "truncated_normal": models.TruncatedNormalNHPP,
    "lognormal": models.LogNormalNHPP,
    "inflection_s": models.TruncatedLogisticNHPP,
    "loglogistic": models.LogLogisticNHPP,
    "truncated_gumbel_max": models.TruncatedExtremeValueMaxNHPP,
    "frechet": models.LogExtremeValueMaxNHPP,
    "truncated_gumbel_min": models.TruncatedExtremeValueMinNHPP,
    "generalized_goel": models.LogExtremeValueMinNHPP,
}

task = json.load(sys.stdin)
data = NHPPData.from_intervals(
    intervals=np.diff(task["time"], prepend=0), counts=np.diff(task["cumulative"], prepend=0)
)
started = time.perf_counter()
likelihoods = {name: float(family().fit(data).llf_) for name, family in FAMILIES.items()}
print(json.dumps({"seconds": time.perf_counter() - started, "log_likelihoods": likelihoods}))
