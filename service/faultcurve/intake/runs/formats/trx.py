"""TRX, which Visual Studio and `dotnet test` write."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from faultcurve.intake.runs.cases import Case, Outcome, Suite, seconds_in
from faultcurve.intake.runs.formats.attributes import word_in

PASSED = {"passed", "passedbutrunaborted", "warning", "completed"}
FAILED = {"failed", "error", "aborted", "timeout"}
NOT_RUN = {"notexecuted", "notrunnable", "pending", "inconclusive", "inprogress", "disconnected"}


def read_trx(root: Element) -> list[Suite]:
    # Older adapters put the assembly after the class.
    classes = {
        test.get("id"): method.get("className", "").partition(",")[0]
        for test in root.iterfind("TestDefinitions/*")
        for method in test.iterfind("TestMethod")
    }
    results = root.findall("Results/*")
    cases = [case for result in results for case in _cases(result, classes.get(result.get("testId"), ""))]
    times = root.find("Times")
    suite = Suite(cases, None if times is None else times.get("start"))
    suite.host = results[0].get("computerName") if results else None
    suite.add_own_outcome("test host", crashed=_crashed(root, cases))
    return [suite]


def _cases(result: Element, group: str) -> Iterator[Case]:
    """A test with data rows holds their results, and fails when one does."""
    rows = [case for inner in result.iterfind("InnerResults/*") for case in _cases(inner, group)]
    yield from rows
    outcome, title = _outcome(result), result.get("testName", "")
    if not rows or (outcome == "failed" and all(row.outcome != "failed" for row in rows)):
        clock = result.get("duration", "").split(":")[::-1]
        seconds = sum(seconds_in(part) * unit for part, unit in zip(clock, (1, 60, 3600), strict=False))
        yield Case(group, title.removeprefix(f"{group}."), outcome, seconds)


def _outcome(result: Element) -> Outcome:
    word = word_in(result, "outcome")
    return "passed" if word in PASSED else "skipped" if word in NOT_RUN else "failed"


def _crashed(root: Element, cases: list[Case]) -> bool:
    """The tests that a crash cut short are missing, so all that are listed may have passed."""
    if any("run was aborted" in (text.text or "") for text in root.iterfind("ResultSummary/RunInfos/RunInfo/Text")):
        return True
    failed = any(word_in(each, "outcome") in FAILED for each in root.iter("ResultSummary"))
    return failed and all(case.outcome != "failed" for case in cases)
