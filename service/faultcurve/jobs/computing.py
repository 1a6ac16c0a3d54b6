"""What a job's child process runs. It imports only the mathematics, so that children are small."""

import time

from faultcurve.core import Analysis, FitSettings, Series, analyse
from faultcurve.jobs.child import Report


def compute(series: Series, settings: FitSettings, forecast: bool, report: Report) -> tuple[Analysis, float]:
    """The results, and the seconds that they took."""
    started = time.perf_counter()
    return analyse(series, settings, forecast=forecast, on_progress=report), time.perf_counter() - started
