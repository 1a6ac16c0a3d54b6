"""The XML of xUnit.net."""

from xml.etree.ElementTree import Element

from faultcurve.intake.runs.cases import Case, Outcome, Suite, file_name, seconds_in
from faultcurve.intake.runs.formats.attributes import word_in

OUTCOMES: dict[str, Outcome] = {"pass": "passed", "skip": "skipped", "notrun": "skipped"}


def read_xunit(root: Element) -> list[Suite]:
    # Maven's packaging has files with this root too, but gives it no name.
    return [_suite(assembly, root.get("computer")) for assembly in root.iter("assembly") if "name" in assembly.attrib]


def _suite(assembly: Element, host: str | None) -> Suite:
    cases = [
        Case("", test.get("name", ""), OUTCOMES.get(word_in(test, "result"), "failed"), seconds_in(test.get("time")))
        for test in assembly.iter("test")
    ]
    timestamp = assembly.get("start-rtf") or f"{assembly.get('run-date', '')} {assembly.get('run-time', '')}"
    suite = Suite(cases, timestamp, host)
    suite.add_own_outcome(file_name(assembly.get("name")), crashed=assembly.find("errors/error") is not None)
    return suite
