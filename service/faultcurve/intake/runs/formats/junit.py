"""JUnit XML. It has no standard, so what a repeated name means depends on who wrote the file."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from faultcurve.intake.runs.cases import Case, Outcome, Suite, file_name, seconds_in
from faultcurve.intake.runs.formats.attributes import word_in

FAILURES, FLAKES = {"failure", "error"}, {"flakyFailure", "flakyError"}
NOT_RUN = {"notrun", "disabled", "skipped", "suppressed", "ignored", "pending", "untested"}
# Node's todo and Catch2's !mayfail are marked as skipped and as failed, and their runners exit with 0.
MAY_FAIL = re.compile(r"todo .*|.*tagged with !(may|should)fail", re.DOTALL)
GO_TEST = re.compile(r"(Test|Fuzz|Example|Benchmark)\w*(/|$)")
GRADLE_ATTRIBUTES = ["name", "tests", "skipped", "failures", "errors", "timestamp", "hostname", "time"]
NODE_TOTALS = re.compile(r"<!-- pass \d+ -->\s*<!-- fail (\d{1,9}) -->")
METHOD = re.compile(r"\w+\(\)|(test|should)\w+")


def read_junit(root: Element) -> list[Suite]:
    by_pytest = root.get("name") == "pytest tests"
    return [_suite(element, place, by_pytest=by_pytest) for element, place in _nested(root, ())]


def add_unlisted_failure(suites: list[Suite], text: str) -> None:
    """Node writes a test that has subtests as a suite, and its own failure only into the totals at the end."""
    if totals := NODE_TOTALS.search(text[-500:]):
        listed = any(case.outcome == "failed" for suite in suites for case in suite.cases)
        suites[0].add_own_outcome("test with subtests", crashed=not listed and int(totals[1]) > 0)


def _nested(element: Element, names: tuple[str, ...]) -> Iterator[tuple[Element, str]]:
    """Each suite, with its name after those of the suites that hold it."""
    if element.tag == "testsuite":
        names = (*names, element.get("name", ""))
    if element.tag in ("testsuites", "testsuite"):
        yield element, " > ".join(names)
    for child in element:
        yield from _nested(child, names)


def _suite(element: Element, place: str, *, by_pytest: bool) -> Suite:
    name = element.get("name", "")
    cases = [_case(each, name, place) for each in element.iterfind("testcase")]
    suite = Suite(cases, element.get("timestamp"), element.get("hostname"))
    if by_pytest or name == "pytest":
        # Its names are unique, so a repeat is another try, or an error in the teardown.
        suite.cases = [_as_one(tries, _last_outcome(tries)) for tries in _by_name(cases)]
    elif list(element.attrib) == GRADLE_ATTRIBUTES:
        suite.cases = [case for tries in _by_name(cases) for case in _gradle_cases(tries)]
    elif _is_go(element, cases):
        _settle_go(suite)
    suite.add_own_outcome(
        name, crashed=any(child.tag in FAILURES for child in element) or _only_counts_failures(element)
    )
    return suite


def _only_counts_failures(element: Element) -> bool:
    """A suite that did not load may give its totals and no case."""
    is_bare = element.tag == "testsuite" and element.find(".//testcase") is None and element.find("testsuite") is None
    return is_bare and any(re.fullmatch(r"0*[1-9]\d*", element.get(name, "")) for name in ("errors", "failures"))


def _case(element: Element, suite: str, place: str) -> Case:
    outcome = _outcome(element)
    retried = outcome == "passed" and any(child.tag in FLAKES for child in element)
    place = " > ".join(filter(None, (file_name(element.get("file")), place)))
    group, title = element.get("classname") or suite, element.get("name", "")
    return Case(group, title, outcome, seconds_in(element.get("time")), retried, place)


def _outcome(case: Element) -> Outcome:
    skipped, words = case.find("skipped"), {word_in(case, name) for name in ("status", "result")}
    if skipped is not None and MAY_FAIL.fullmatch(f"{skipped.get('type')} {skipped.get('message')}"):
        return "skipped"
    if any(child.tag in FAILURES for child in case):
        return "failed"
    if skipped is not None or words & NOT_RUN:
        return "skipped"
    return "failed" if words & {"fail", "failed", "failure", "error"} else "passed"


def _by_name(cases: list[Case]) -> list[list[Case]]:
    found = defaultdict(list)
    for case in cases:
        found[case.name].append(case)
    return list(found.values())


def _as_one(tries: list[Case], outcome: Outcome) -> Case:
    ran = [each for each in tries if each.outcome != "skipped"]
    retried = outcome == "passed" and (len(ran) > 1 or any(each.retried for each in ran))
    return replace(tries[-1], outcome=outcome, seconds=sum(each.seconds for each in ran), retried=retried)


def _last_outcome(tries: list[Case]) -> Outcome:
    return next((each.outcome for each in reversed(tries) if each.outcome != "skipped"), "skipped")


def _gradle_cases(tries: list[Case]) -> list[Case]:
    """A class has one method of a name, and Gradle tries it until it passes. Display names may be shared."""
    if METHOD.fullmatch(tries[0].title) and all(each.outcome == "failed" for each in tries[:-1]):
        return [_as_one(tries, _last_outcome(tries))]
    return tries


def _is_go(suite: Element, cases: list[Case]) -> bool:
    """Some converters leave the version out, but no other runner nests tests under such names with slashes."""
    if suite.find("properties/property[@name='go.version']") is not None:
        return True
    return any("/" in case.title for case in cases) and all(GO_TEST.match(case.title) for case in cases)


def _settle_go(suite: Suite) -> None:
    """Go's names are unique, and its results are in no order. A parent fails whenever one of its subtests does."""
    tests = _by_name(suite.cases)
    # With -count, every test but the examples is repeated, and a failure among the repeats is no less a failure.
    only_failures_repeat = any(len(tries) == 1 and re.fullmatch(r"Test\w*", tries[0].title) for tries in tests)
    cases = [_go_case(tries, only_failures_repeat=only_failures_repeat) for tries in tests]
    parents = {parent for case in cases for parent in _parents(case)}
    excused = {parent for case in cases if case.outcome == "failed" for parent in _parents(case)}
    suite.sound += [case.name for case in cases if case.name in parents and case.outcome == "passed"]
    suite.cases = [
        case for case in cases if case.name not in parents or (case.outcome == "failed" and case.name not in excused)
    ]


def _go_case(tries: list[Case], *, only_failures_repeat: bool) -> Case:
    outcomes = [each.outcome for each in tries]
    if "failed" not in outcomes:
        return replace(_as_one(tries, _last_outcome(tries)), retried=False)
    return _as_one(tries, "passed" if only_failures_repeat and outcomes.count("passed") == 1 else "failed")


def _parents(case: Case) -> list[str]:
    """A subtest that is named for a path, as in TestRoutes//users/1, is no child of /users."""
    steps = case.title.split("/", 50)
    deepest = steps.index("") + 1 if "" in steps else len(steps)
    return [replace(case, title="/".join(steps[:depth])).name for depth in range(1, deepest)]
