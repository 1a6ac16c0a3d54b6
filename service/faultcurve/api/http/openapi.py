"""The OpenAPI document, and holding requests to it."""

from typing import Any

from cachetools import cached
from fastapi import Request
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute

from faultcurve.api.http.problems import MEDIA_TYPE, Problem
from faultcurve.api.middleware.admission import GUARDED
from faultcurve.core import InvalidInput
from faultcurve.intake.reading import quoted

DESCRIPTION = """\
How many failures are still to come, and when you can ship.

To decide on a release: make a project, send your defects, give ship dates and targets, and ask the gate.
To rank models: PUT a dataset, POST a job, wait for it, and read its rankings and its forecast.
Times are in the dataset's own unit. A number without bound is null. Unknown fields and query parameters are refused.
A reply to a GET has an ETag. Send it back as If-None-Match, and the reply is 304 for as long as it is the same.
"""
START_HERE = "start here"
# In the order in which a new caller needs them.
MOST_NEEDED = (
    "put_project",
    "put_dataset",
    "push_defects",
    "put_ship_dates",
    "put_project_targets",
    "get_dataset_gate",
    "get_overview",
    "put_shipment",
    "create_job",
    "get_job",
    "list_rankings",
    "get_dataset_forecast",
)
ERRORS = {
    "401": ("Unauthorized", "The key is missing, unknown or revoked."),
    "403": ("Forbidden", "The key's role does not allow it or, without keys, the caller is not local."),
    "404": ("NotFound", "It does not exist, or the key is for another project."),
    "409": ("Conflict", "It cannot be done in the present state, such as before a job has succeeded."),
    "412": ("PreconditionFailed", "What If-Match names has changed. Nothing was stored."),
    "413": ("TooLarge", "The body is over the limit."),
    "422": ("Invalid", "The input is invalid, ambiguous or over a limit. Nothing was stored."),
    "429": ("TooMany", "Too many requests or unfinished jobs. Wait as long as Retry-After says."),
    "503": ("Unavailable", "The database is not answering. Wait as long as Retry-After says."),
}


def complete(document: dict[str, Any]) -> dict[str, Any]:
    """Add what FastAPI cannot see: the errors, and the key that the middleware checks."""
    components = document["components"]
    schema = Problem.model_json_schema(ref_template="#/components/schemas/{model}")
    components["schemas"] |= schema.pop("$defs") | {"Problem": schema}
    for unused in ("HTTPValidationError", "ValidationError"):
        components["schemas"].pop(unused, None)
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    components["responses"] = {name: {"description": text, "content": content} for name, text in ERRORS.values()}
    components["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    for path, operations in document["paths"].items():
        for operation in operations.values():
            for status in _errors_of(path, operation):
                operation["responses"][status] = {"$ref": f"#/components/responses/{ERRORS[status][0]}"}
            if path.startswith(GUARDED):
                operation["security"] = [{"key": []}, {}]
    _put_the_most_needed_first(document)
    return document


def _put_the_most_needed_first(document: dict[str, Any]) -> None:
    """Under a second tag, since generated clients are named by the first."""
    places: dict[str, int] = {}
    for path, operations in document["paths"].items():
        for operation in operations.values():
            if operation["operationId"] in MOST_NEEDED:
                operation["tags"] = [*operation["tags"], START_HERE]
                places[path] = min(places.get(path, len(MOST_NEEDED)), MOST_NEEDED.index(operation["operationId"]))
    document["tags"] = [{"name": START_HERE, "description": "All that most callers need. Each is listed again below."}]
    document["paths"] = {path: document["paths"][path] for path in sorted(places, key=places.__getitem__)} | document[
        "paths"
    ]


def _errors_of(path: str, operation: dict[str, Any]) -> list[str]:
    if not path.startswith(GUARDED):
        return ["422", "503"]
    absent = {"404": "{" not in path, "409": "{project}/" not in path, "413": "requestBody" not in operation}
    absent["412"] = all(each["name"] != "if-match" for each in operation.get("parameters", ()))
    return [status for status in ERRORS if not absent.get(status)]


async def refuse_unknown_parameters(request: Request) -> None:
    """So that a misspelt or repeated option never passes for something else."""
    if not request.query_params:
        return
    known = _query_parameters(request.scope["route"])
    for name in request.query_params:
        if name not in known:
            raise InvalidInput(
                f"Unknown query parameter {quoted(name)}. This route takes {', '.join(known) or 'none'}."
            )
        repeatable = any(each.get("type") == "array" for each in known[name].get("anyOf", [known[name]]))
        if len(request.query_params.getlist(name)) > 1 and not repeatable:
            raise InvalidInput(f"The query parameter {name} is given twice. Give it once; in a list, use commas.")


@cached({}, key=lambda route: route.name)
def _query_parameters(route: APIRoute) -> dict[str, Any]:
    """From a document of this route alone, since the whole one takes seconds to build."""
    [operations] = get_openapi(title=route.name, version="0", routes=[route])["paths"].values()
    [operation] = operations.values()
    return {each["name"]: each["schema"] for each in operation.get("parameters", ()) if each["in"] == "query"}
