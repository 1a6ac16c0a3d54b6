"""Run in mealpy's own venv: times one swarm on the logistic curve. The task comes as JSON on standard input."""

import json
import sys
import time

import numpy as np
from mealpy import ALO, FFA, PSO, FloatVar, SSpiderA

SWARMS = {
    "pso": PSO.OriginalPSO,
    "firefly": FFA.OriginalFFA,
    "ant_lion": ALO.OriginalALO,
    "social_spider": SSpiderA.OriginalSSpiderA,
}

task = json.load(sys.stdin)
t, y = np.array(task["time"]), np.array(task["cumulative"])
problem = {
    "obj_func": lambda p: ((p[0] / (1 + p[2] * np.exp(-p[1] * t)) - y) ** 2).sum(),
    "bounds": FloatVar(lb=[1, 1e-6, 1e-6], ub=[1000, 1, 100]),
    "minmax": "min",
    "log_to": None,
}
started = time.perf_counter()
best = SWARMS[task["name"]](epoch=task["iterations"], pop_size=task["population"]).solve(problem, seed=1)
print(json.dumps({"seconds": time.perf_counter() - started, "sse": float(best.target.fitness)}))
