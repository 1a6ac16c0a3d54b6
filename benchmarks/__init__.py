"""Measurements, each run as `python -m benchmarks.NAME`. One thread per process keeps comparisons fair."""

import os

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"
