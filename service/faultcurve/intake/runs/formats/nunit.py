"""The XML of NUnit 2 and 3, which Unity and Pester write too."""

from xml.etree.ElementTree import Element

from faultcurve.intake.runs.cases import Case, Outcome, Suite, file_name, seconds_in
from faultcurve.intake.runs.formats.attributes import word_in

PASSED = {"passed", "success", "warning"}
NOT_RUN = {"skipped", "ignored", "inconclusive"}
FAILED = {"failed", "failure", "error"}
TRUE, FALSE = {"true", "1"}, {"false", "0"}


def read_nunit(root: Element) -> list[Suite]:
    """The root is a whole run, or one suite or test of it."""
    is_part = root.tag in ("test-suite", "test-case")
    # Allure's results have such a root too, and so has a mere list of tests.
    if is_part and not any(each.get("result") or each.get("success") for each in root.iter()):
        return []
    timestamp = root.get("start-time") or f"{root.get('date', '')} {root.get('time', '') if root.get('date') else ''}"
    environment = root.find(".//environment")
    host = None if environment is None else environment.get("machine-name")
    if root.tag == "test-case":
        return [Suite([_case(root)], timestamp, host)]
    suites = []
    for element in [root] if is_part or _within(root, "test-case") else _within(root, "test-suite") or [root]:
        suites.append(suite := Suite([], timestamp, host))
        _gather(element, suite)
    return suites


def _within(element: Element, tag: str) -> list[Element]:
    """NUnit 2 puts a level between a suite and what it holds."""
    return element.findall(tag) + element.findall(f"results/{tag}")


def _gather(element: Element, suite: Suite) -> None:
    first = len(suite.cases)
    suite.cases += map(_case, _within(element, "test-case"))
    for inner in _within(element, "test-suite"):
        _gather(inner, suite)
    # A suite also fails whenever one of its tests does.
    explained = any(case.outcome == "failed" for case in suite.cases[first:])
    crashed = _result(element) in FAILED and (not explained or word_in(element, "site") == "teardown")
    suite.add_own_outcome(file_name(element.get("fullname") or element.get("name")), crashed=crashed)


def _case(element: Element) -> Case:
    seconds = seconds_in(element.get("duration") or element.get("time"))
    return Case("", element.get("fullname") or element.get("name") or "", _outcome(element), seconds)


def _outcome(case: Element) -> Outcome:
    result = _result(case)
    if result in NOT_RUN or (word_in(case, "executed") in FALSE and result != "notrunnable"):
        return "skipped"
    return "passed" if result in PASSED else "failed"


def _result(element: Element) -> str:
    """Early releases of NUnit 2 say only whether it was a success."""
    if (result := word_in(element, "result")) or word_in(element, "executed") in FALSE:
        return result
    success = word_in(element, "success")
    return "success" if success in TRUE else "failure" if success in FALSE else ""
