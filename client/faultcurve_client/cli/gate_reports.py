"""The gate's answer in the forms that CI servers show."""

import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
MARKS = {"pass": "✅", "fail": "❌", "undecided": "⚠️"}


def as_junit(answer: dict[str, Any], subject: str) -> str:
    """A case for each target. An undecided one is an error, since a skipped case would show as green."""
    checks = _checks(answer)
    decisions = [check["decision"] for check in checks]
    totals = {"tests": len(checks), "failures": decisions.count("fail"), "errors": decisions.count("undecided")}
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", {name: str(count) for name, count in totals.items()}, name="faultcurve gate")
    for check in checks:
        case = SubElement(suite, "testcase", classname=f"faultcurve.{subject}", name=check["target"], time="0")
        if tag := {"fail": "failure", "undecided": "error"}.get(check["decision"]):
            SubElement(case, tag, type=check["decision"], message=check["reason"]).text = "\n".join(answer["reasons"])
        SubElement(case, "system-out").text = "\n".join(
            [check["reason"], *(each["message"] for each in answer["warnings"])]
        )
    indent(root)
    return NOT_IN_XML.sub("", tostring(root, encoding="unicode")) + "\n"


def as_markdown(answer: dict[str, Any], subject: str) -> str:
    lines = [f"### {MARKS[answer['decision']]} Release gate for {_text(subject)}: {answer['decision']}", ""]
    lines += ["| Target | Decision | Why |", "|---|---|---|"]
    lines += [
        f"| {_text(each.get('meaning') or each['target'])} | {each['decision']} | {_text(each['reason'])} |"
        for each in _checks(answer)
    ]
    if standings := answer.get("standings"):
        lines += ["", _text(standings["summary"])]
    if way := answer.get("way_to_pass"):
        lines += ["", f"**To pass:** {_text(' '.join(way['steps']))}"]
    lines += ["", f"Confidence asked: {answer['confidence']:.0%}. {_text(answer['trend']['message'])}", ""]
    return "\n".join([*lines, *(f"- {_text(each['message'])}" for each in answer["warnings"]), ""])


def _checks(answer: dict[str, Any]) -> list[dict[str, Any]]:
    """The whole decision is a case too, as stale data can leave it open though each target is met."""
    reason = " ".join(answer["reasons"])
    if answer.get("as_of"):
        reason += f" This is as of {answer['as_of'][:10]}."
    return [{"target": "release", "decision": answer["decision"], "reason": reason}, *answer["checks"]]


def _text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~@#$]|:(?=//)", r"\\\g<0>", " ".join(text.split()))
