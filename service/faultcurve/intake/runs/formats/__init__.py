"""Telling a test report's format by its content, and reading it."""

import re
from collections.abc import Callable
from xml.etree.ElementTree import Element

from faultcurve.core import InvalidInput
from faultcurve.intake.limits import Limits
from faultcurve.intake.reading import quoted
from faultcurve.intake.runs.cases import ReportFile, Suite
from faultcurve.intake.runs.formats.ctrf import read_ctrf
from faultcurve.intake.runs.formats.junit import add_unlisted_failure, read_junit
from faultcurve.intake.runs.formats.nunit import read_nunit
from faultcurve.intake.runs.formats.trx import read_trx
from faultcurve.intake.runs.formats.xunit import read_xunit
from faultcurve.intake.safe_xml import parse_xml

JUNIT, TESTNG_CLASS, TESTNG_SUITE, CTRF = "JUnit", "TestNG's JUnit for a class", "TestNG's JUnit for a suite", "CTRF"
BY_ROOT: dict[str, tuple[str, Callable[[Element], list[Suite]]]] = {
    **dict.fromkeys(("testsuites", "testsuite"), (JUNIT, read_junit)),
    "TestRun": ("TRX", read_trx),
    **dict.fromkeys(("test-run", "test-results", "test-suite", "test-case"), ("NUnit", read_nunit)),
    **dict.fromkeys(("assemblies", "assembly"), ("xUnit.net", read_xunit)),
}
# Other tools' files have these roots too.
SHARED_ROOTS = ("assembly", "test-suite", "test-case")
READ = "JUnit XML, TRX, NUnit, xUnit.net or CTRF"
# Results in formats that are not read: a mark near the file's start, its name, and the way to one that is.
OTHER_FORMATS = (
    (
        r"(?m)^(TAP version \d|1\.\.\d+|(not )?ok \d)",
        "TAP",
        "Ask for JUnit XML, or convert it with tap-junit",
    ),
    (r'(?s)^\[(?=.*"(elements|uri)"\s*:).*"keyword"\s*:', "Cucumber's JSON", "Add Cucumber's junit formatter"),
    (r'^\{"meta":\{.*"protocolVersion"', "Cucumber's messages", "Add Cucumber's junit formatter"),
    (r'^\{.*"Action":\s*"', "the output of go test -json", "Run gotestsum --junitfile"),
    (r'"numTotalTestSuites"\s*:', "Jest's or Vitest's JSON", "Use jest-junit, or Vitest's --reporter=junit"),
    (r'(?s)"stats"\s*:.*"passes"\s*:', "Mocha's JSON", "Use mocha-junit-reporter"),
    (r'(?s)"config"\s*:.*"rootDir"\s*:', "Playwright's JSON", "Use --reporter=junit"),
    (r'(?s)"examples"\s*:.*"full_description"', "RSpec's JSON", "Use rspec_junit_formatter"),
    (r'(?s)"exitcode"\s*:.*"root"\s*:', "pytest's JSON", "Use --junitxml"),
    (r'^\{"protocolVersion":', "Dart's JSON", "Convert it with junitreport"),
    (r"<testng-results\b", "TestNG's own XML", "Send the folder junitreports, or Surefire's TEST-*.xml"),
    (r"<robot\b", "Robot Framework's output", "Run robot with --xunit"),
    (r"<(Catch|Catch2TestRun|doctest)\b", "Catch2's or doctest's own XML", "Use the junit reporter"),
    (r"<Site\b", "CTest's XML for CDash", "Run ctest with --output-junit"),
    (r"<(TestResult|TestLog)\b", "Boost.Test's own XML", "Use --log_format=JUNIT"),
)
DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")
COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
FIRST_TAG = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)[\s/>]")
CTRF_START = re.compile(r'"reportFormat"\s*:\s*"CTRF"|"results"\s*:\s*\{\s*"(tool|summary|tests)"')
START = 20_000


class NoReport(InvalidInput):
    """The file is something else. That is no fault, where reports lie beside it."""

    def __init__(self, message: str, *, holds_results: bool = False) -> None:
        super().__init__(message)
        self.holds_results = holds_results


def read_report(path: str, content: bytes, limits: Limits) -> ReportFile:
    text = _text(content).lstrip()
    start = text[:START]
    tag = FIRST_TAG.search(COMMENT.sub("", start)) if start.startswith("<") else None
    if tag and tag[1] in BY_ROOT:
        name, read = BY_ROOT[tag[1]]
        suites = read(parse_xml(text, limits))
        if name == JUNIT:
            add_unlisted_failure(suites, text)
        if suites or tag[1] not in SHARED_ROOTS:
            return ReportFile(path, _junit_kind(path, start) if name == JUNIT else name, suites)
    if start.startswith("{") and CTRF_START.search(start):
        return ReportFile(path, CTRF, read_ctrf(text))
    raise _refusal(path, start, tag[1] if tag else None)


def _junit_kind(path: str, start: str) -> str:
    if "org.testng.reporters.JUnitXMLReporter" in start[:300]:
        return TESTNG_SUITE
    by_testng = "org.testng.reporters.JUnitReportReporter" in start[:300] or "/junitreports/TEST-" in f"/{path}"
    return TESTNG_CLASS if by_testng else JUNIT


def _refusal(path: str, start: str, root: str | None) -> InvalidInput:
    for mark, name, advice in OTHER_FORMATS:
        if re.search(mark, start):
            return NoReport(f"This is {name}, which is not read. {advice}.", holds_results=True)
    if root:
        return NoReport(f"The XML starts with {quoted(root)}, so it is no test report. Send {READ}.")
    if (path.lower().endswith((".json", ".tap")) and (start or "ctrf" not in path.lower())) or (
        not path and start[:1] not in ("", "<")
    ):
        return NoReport(f"This is no test report that is known. Send {READ}.")
    # A runner that was killed leaves such a file, and its failures must not vanish.
    return InvalidInput("The report is empty or broken. Was the runner stopped before it had written it?")


def _text(content: bytes) -> str:
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return content.decode("utf-16", "replace")
    declared = DECLARED_ENCODING.match(content)
    encoding = declared[1].decode() if declared else "utf-8-sig"
    try:
        # .NET declares UTF-16 for text that it then saves as UTF-8.
        return content.decode("utf-8" if encoding.lower() == "utf-16" else encoding, "replace")
    except (LookupError, UnicodeError):
        return content.decode("utf-8", "replace")
