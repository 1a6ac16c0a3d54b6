import pytest

from tests.stand_ins import (
    TRACKERS,
)
from tests.worker.sources import Source, history


@pytest.fixture(params=TRACKERS, ids=lambda tracker: tracker.__name__)
def source(request, project):
    with request.param(history()) as tracker:
        yield Source(project, tracker)
        project.delete("")
