"""Putting the application together."""

from functools import cache
from typing import Any
from weakref import WeakValueDictionary

from anyio import CapacityLimiter
from fastapi import Depends, FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from faultcurve import __version__
from faultcurve.api import (
    calculators,
    catalogues,
    dashboard,
    data_tests,
    datasets,
    defects,
    exports,
    fits,
    forecasts,
    health,
    jobs,
    keys,
    openapi,
    problems,
    projects,
    rankings,
    reports,
    sources,
    webhooks,
)
from faultcurve.api.gatekeeper import Gatekeeper
from faultcurve.api.metrics import Metrics
from faultcurve.api.observer import Observer
from faultcurve.api.waiting import Waiters
from faultcurve.jobs.runtime import Runtime
from faultcurve.jobs.uploads import UploadReader

TESTS_AT_ONCE = 8
ROUTERS = (
    projects.collection,
    projects.router,
    datasets.slow_router,
    datasets.router,
    jobs.router,
    fits.router,
    rankings.router,
    forecasts.of_datasets,
    forecasts.of_jobs,
    data_tests.router,
    reports.router,
    exports.router,
    sources.router,
    sources.slow_router,
    defects.router,
    webhooks.router,
    catalogues.router,
    calculators.router,
    keys.router,
    health.router,
)


def create_app(runtime: Runtime) -> FastAPI:
    app, metrics = _routes(), Metrics(runtime.database)
    app.state.runtime, app.state.metrics, app.state.waiters = runtime, metrics, Waiters(runtime.database)
    app.state.reader = UploadReader(runtime.limits, runtime.settings.job_megabytes)
    app.state.turns, app.state.testers = WeakValueDictionary(), CapacityLimiter(TESTS_AT_ONCE)
    for error in problems.EXPECTED:
        app.add_exception_handler(error, problems.handle)
    # Innermost first.
    app.add_middleware(Gatekeeper, runtime=runtime)
    if origins := runtime.settings.cors_origins:
        exposed = ["Location", "Retry-After", "X-Request-Id"]
        app.add_middleware(
            CORSMiddleware, allow_origins=origins, allow_methods=["*"], allow_headers=["*"], expose_headers=exposed
        )
    app.add_middleware(Observer, metrics=metrics)
    dashboard.mount(app)
    app.openapi()
    return app


def openapi_document() -> dict[str, Any]:
    return _routes().openapi()


def _routes() -> FastAPI:
    app = FastAPIOffline(
        title="faultcurve",
        version=__version__,
        description=openapi.DESCRIPTION,
        license_info={"name": "MIT", "identifier": "MIT"},
        redoc_url=None,
        redirect_slashes=False,
        separate_input_output_schemas=False,
        swagger_ui_parameters={"validatorUrl": None, "docExpansion": "list"},
        generate_unique_id_function=lambda route: route.name,
    )
    for router in ROUTERS:
        app.include_router(router, dependencies=[Depends(openapi.refuse_unknown_parameters)])
    document = app.openapi
    app.openapi = cache(lambda: openapi.complete(document()))  # type: ignore[method-assign]
    return app
