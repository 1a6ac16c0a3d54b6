"""The Common Test Report Format, which is JSON."""

from collections import defaultdict
from typing import Annotated, Literal

from pydantic import AliasChoices, BaseModel, BeforeValidator, Field, ValidationError

from faultcurve.core import InvalidInput
from faultcurve.intake.fields import explain
from faultcurve.intake.runs.cases import Case, Outcome, Suite, file_name, seconds_in

Status = Literal["passed", "failed", "skipped", "pending", "other"]
OUTCOMES: dict[str, Outcome] = {"passed": "passed", "failed": "failed"}


class Result(BaseModel):
    name: str
    status: Annotated[Status, BeforeValidator(lambda word: word.casefold() if isinstance(word, str) else word)]
    duration: float | None = None
    suite: str | list[str] | None = None
    file: str | None = Field(None, validation_alias=AliasChoices("filePath", "filepath"))
    retries: int | None = None
    flaky: bool | None = None
    browser: str | None = None
    device: str | None = None


class Summary(BaseModel):
    start: float | str | None = None


class Results(BaseModel):
    tests: list[Result]
    summary: Summary = Summary()


class Document(BaseModel):
    results: Results


def read_ctrf(text: str) -> list[Suite]:
    try:
        results = Document.model_validate_json(text).results
    except ValidationError as error:
        raise InvalidInput(f"The CTRF report cannot be read. {explain(error.errors())}") from None
    platforms: dict[tuple[str | None, str | None], list[Case]] = defaultdict(list)
    for test in results.tests:
        platforms[test.browser, test.device].append(_case(test))
    start = results.summary.start
    timestamp = f"{start:.0f}" if isinstance(start, float) else start
    return [Suite(cases, timestamp) for cases in platforms.values() or [[]]]


def _case(test: Result) -> Case:
    outcome = OUTCOMES.get(test.status, "skipped")
    suites = test.suite if isinstance(test.suite, list) else [test.suite or ""]
    place = " > ".join(dict.fromkeys(filter(None, (file_name(test.file), *suites))))
    retried = outcome == "passed" and bool(test.flaky or test.retries)
    # PostgreSQL's text cannot hold a NUL.
    title, place = (text.replace("\0", "") for text in (test.name, place))
    return Case("", title, outcome, seconds_in(str(test.duration)) / 1000, retried, place)
