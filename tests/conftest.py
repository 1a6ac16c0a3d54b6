import pytest
from hypothesis import HealthCheck, settings

from tests.service import Service

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Each of these takes minutes. Begun last, it would run alone at the end.
SLOW_FILES = ("test_recovery.py", "test_browser.py", "test_embedded.py", "test_openapi.py", "test_syncs.py")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: SLOW_FILES.index(item.path.name) if item.path.name in SLOW_FILES else len(SLOW_FILES))


@pytest.fixture(scope="session")
def service():
    """One service for all the tests that need no settings of their own. Each test makes its own project."""
    with Service(allowed_outbound_hosts="127.0.0.1", requests_per_minute=1_000_000, workers=1) as running:
        running.add_worker()
        yield running
        assert [event for event in running.process.events if event["level"] == "error"] == []


@pytest.fixture
def project(service):
    return service.project()
