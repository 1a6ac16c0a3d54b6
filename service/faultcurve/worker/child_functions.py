"""What a job's child process runs. It imports only the mathematics, so that children are small."""

import gc
import time

from faultcurve.core import Analysis, FitSettings, Series, TrackRecord, analyse, track_record
from faultcurve.core.estimation.search import compile_all
from faultcurve.services.plumbing.child_process import Report


def compute(series: Series, settings: FitSettings, forecast: bool, report: Report) -> tuple[Analysis, float]:
    """The results, and the seconds that they took."""
    started = time.perf_counter()
    return analyse(series, settings, forecast=forecast, on_progress=report), time.perf_counter() - started


def replay(series: Series, horizon: float, level: float, report: Report) -> TrackRecord:
    return track_record(series, horizon, level, report)


# Children are forked after this import. What a first fit loads and caches is then there for all of them.
compile_all()
compute(Series.from_counts([9, 7, 6, 4, 2, 1, 1]), FitSettings(), True, lambda share: None)
gc.freeze()
