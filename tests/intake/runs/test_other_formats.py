"""The .NET runners cannot be installed from Debian's packages, so these samples follow their published schemas."""

import json
import re

import pytest

from faultcurve.core import InvalidInput
from faultcurve.intake.limits import Limits
from faultcurve.intake.runs.archives import read_run
from tests.junit import archive

TRX = """<TestRun xmlns="http://microsoft.com/schemas/VisualStudio/TeamTest/2010">
  <Times start="2026-03-02T03:00:00.1234567+01:00"/>
  <Results>
    <UnitTestResult testId="1" testName="Shop.Cart.Adds" outcome="Passed" duration="00:01:00.5000000"/>
    <UnitTestResult testId="2" testName="Ships" outcome="NotExecuted"/>
    <UnitTestResult testId="3" testName="Totals" outcome="Failed" resultType="DataDrivenTest"><InnerResults>
      <UnitTestResult testId="3" testName="Totals (1)" outcome="Failed" duration="00:00:01"/>
      <UnitTestResult testId="3" testName="Totals (2)" outcome="Passed"/>
    </InnerResults></UnitTestResult>
  </Results>
  <TestDefinitions>
    <UnitTest id="1"><TestMethod className="Shop.Cart" name="Adds"/></UnitTest>
    <UnitTest id="3"><TestMethod className="Shop.Cart, Shop, Version=1.0.0.0" name="Totals"/></UnitTest>
  </TestDefinitions>
  <ResultSummary outcome="Failed"><RunInfos><RunInfo outcome="Error"><Text>Totals [FAIL]</Text></RunInfo></RunInfos>
  </ResultSummary>
</TestRun>"""
NUNIT_3 = """<test-run start-time="2026-03-02 02:00:00Z">
  <test-suite type="Assembly" fullname="/build/7/Shop.dll" result="Failed" site="Child">
    <test-suite type="TestFixture" fullname="Shop.Cart" result="Failed" site="Child">
      <test-case fullname="Shop.Cart.Adds" result="Passed" duration="60.5"/>
      <test-case fullname="Shop.Cart.Ships" result="Skipped" label="Ignored"/>
      <test-case fullname="Shop.Cart.Totals (1)" result="Failed" label="Error" duration="1"/>
      <test-case fullname="Shop.Cart.Totals (2)" result="Warning"/>
    </test-suite>
  </test-suite>
</test-run>"""
NUNIT_2 = """<test-results date="2026-03-02" time="02:00:00">
  <test-suite type="Assembly" name="C:\\build\\Shop.dll" result="Failure"><results>
    <test-case name="Shop.Cart.Adds" executed="True" result="Success" time="60,5"/>
    <test-case name="Shop.Cart.Ships" executed="False" result="Ignored"/>
    <test-case name="Shop.Cart.Totals (1)" executed="True" result="Failure" time="1"/>
    <test-case name="Shop.Cart.Totals (2)" executed="True" success="True"/>
  </results></test-suite>
</test-results>"""
XUNIT = """<assemblies><assembly name="/build/Shop.dll" run-date="2026-03-02" run-time="02:00:00"><errors/><collection>
  <test name="Shop.Cart.Adds" result="Pass" time="60.5"/>
  <test name="Shop.Cart.Ships" result="Skip"/>
  <test name="Shop.Cart.Totals (1)" result="Fail" time="1"/>
  <test name="Shop.Cart.Totals (2)" result="Pass"/>
</collection></assembly></assemblies>"""
CTRF_TESTS = [
    {"name": "Shop.Cart.Adds", "status": "passed", "duration": 60_500, "suite": ["cart"]},
    {"name": "Shop.Cart.Ships", "status": "pending", "duration": 0},
    {"name": "Shop.Cart.Totals (1)", "status": "failed", "duration": 1000, "suite": "cart"},
    {"name": "Shop.Cart.Totals (2)", "status": "passed"},
]


def ctrf(tests):
    return json.dumps({"results": {"tool": {"name": "x"}, "summary": {"start": 1772416800000}, "tests": tests}})


@pytest.mark.parametrize("text", [TRX, NUNIT_3, NUNIT_2, XUNIT, ctrf(CTRF_TESTS)], ids=range(5))
def test_each_format_gives_the_same_run(text):
    run = read_run(text.encode("utf-8-sig"), Limits())
    assert (run.tests, run.skipped, run.seconds, run.failed) == (3, 1, 61.5, ["Shop.Cart.Totals (1)"])
    assert (f"{run.started:%F %T}", "Shop.Cart.Adds" in run.names, run.warnings) == ("2026-03-02 02:00:00", True, [])


@pytest.mark.parametrize(
    ("text", "failure"),
    [
        (TRX.replace("Totals [FAIL]", "The active test run was aborted."), "suite test host"),
        ('<TestRun><ResultSummary outcome="Failed"/></TestRun>', "suite test host"),
        (
            NUNIT_3.replace('Cart" result="Failed" site="Child"', 'Cart" result="Failed" site="TearDown"'),
            "suite Shop.Cart",
        ),
        ('<test-run><test-suite name="Shop.dll" result="Failed" label="Invalid"/></test-run>', "suite Shop.dll"),
        (XUNIT.replace("<errors/>", '<errors><error type="fatal"/></errors>'), "suite Shop.dll"),
    ],
    ids=range(5),
)
def test_a_crash_outside_any_test_is_a_failure(text, failure):
    assert failure in read_run(text.encode(), Limits()).failed


@pytest.mark.parametrize("spell", [str.lower, str.upper])
@pytest.mark.parametrize("text", [TRX, NUNIT_3, NUNIT_2, XUNIT, ctrf(CTRF_TESTS)], ids=range(5))
def test_results_and_booleans_are_read_in_any_case(text, spell):
    words = r'((?:outcome|result|executed|success)=|"status": )("\w+")'
    run = read_run(re.sub(words, lambda found: found[1] + spell(found[2]), text).encode(), Limits())
    assert (run.tests, run.skipped, run.failed) == (3, 1, ["Shop.Cart.Totals (1)"])


@pytest.mark.parametrize(
    ("text", "tests", "failed"),
    [
        (NUNIT_3.partition(">")[2].removesuffix("</test-run>"), 3, ["Shop.Cart.Totals (1)"]),
        (
            '<test-suite result="Failed"><test-case name="a" result="Failed"/>'
            '<test-suite result="Passed"><test-case name="b" result="Passed"/></test-suite></test-suite>',
            2,
            ["a"],
        ),
        ('<test-suite name="Shop.dll" result="failed"/>', 1, ["suite Shop.dll"]),
        ('<test-case fullname="Shop.Adds" result="Failed"/>', 1, ["Shop.Adds"]),
        ('<test-results><test-suite name="Shop" success="false"/></test-results>', 1, ["suite Shop"]),
        ('<test-results><test-case name="a" success="1"/><test-case name="b" executed="0"/></test-results>', 1, []),
        ('<TestRun><ResultSummary outcome="failed"/></TestRun>', 1, ["suite test host"]),
        ('<testsuite><testcase name="a" status="FAILURE"/></testsuite>', 1, ["a"]),
    ],
    ids=range(8),
)
def test_any_root_and_any_spelling_keeps_its_failures(text, tests, failed):
    run = read_run(text.encode(), Limits())
    assert (run.tests, run.failed) == (tests, failed)


def test_another_tools_test_suite_is_not_taken_for_an_empty_run():
    with pytest.raises(InvalidInput, match="no test report"):
        read_run(b'<test-suite><test-cases><test-case status="failed"/></test-cases></test-suite>', Limits())


def test_ctrf_marks_its_retries_and_platforms():
    tests = [{"name": "pays", "status": "passed", "retries": 1, "browser": "firefox"}]
    tests += [{"name": "pays", "status": "failed", "browser": each} for each in ("chromium", "webkit")]
    run = read_run(ctrf(tests).encode(), Limits())
    assert (run.tests, run.retried, run.failed) == (3, 1, ["pays", "pays"])


def test_one_run_in_two_formats_counts_once_and_two_runners_both_count():
    assert read_run(archive({"a.trx": TRX, "b.json": ctrf(CTRF_TESTS), "c.xml": XUNIT}), Limits()).tests == 3
    junit = '<testsuite><testcase classname="web" name="loads"/></testsuite>'
    assert read_run(archive({"a.trx": TRX, "b.xml": junit}), Limits()).tests == 4
    other = ctrf([{"name": "the page loads", "status": "passed"}])
    assert read_run(archive({"a.json": other, "b.xml": junit}), Limits()).tests == 2
