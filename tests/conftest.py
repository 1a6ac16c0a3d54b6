import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.in_process import LASTING, InProcess

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Begun last, each of these would run alone at the end.
LONGEST = ("test_syncs", "test_restarts", "test_one_verdict", "test_browser", "test_fitting", "test_embedded")
LONGEST += ("test_tracker_contract", "test_openapi", "test_recovery", "test_runs", "test_meeting", "test_job_limits")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker("slow")
    items.sort(key=_turn)


def _turn(item):
    """The many short tests of the mathematics and the readers come last, so that all processes end together."""
    if item.path.stem in LONGEST:
        return LONGEST.index(item.path.stem)
    return len(LONGEST) + item.nodeid.startswith(("tests/core", "tests/intake/files", "service"))


def pytest_collection_finish():
    """As the service does once it has made its imports: the collector need not search them again and again."""
    gc.freeze()


def pytest_sessionstart():
    """The developer's own settings must not reach the services in this process."""
    for name in list(os.environ):
        if name.startswith("FAULTCURVE_") and name != "FAULTCURVE_DATABASE_URL":
            del os.environ[name]


def pytest_unconfigure():
    LASTING.close()


@pytest.fixture(scope="session")
def service():
    """One service for all the tests that need no settings of their own. Each test makes its own project."""
    with InProcess(allowed_outbound_hosts="127.0.0.1", requests_per_minute=1_000_000) as running:
        yield running
        assert running.process.errors == []


@pytest.fixture
def project(service):
    return service.project()
