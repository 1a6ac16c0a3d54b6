"""The one place where evidence and targets become a verdict. Every route, page, message and command comes here."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from faultcurve.core.backlog.backlog import Backlog
from faultcurve.core.decision.answers import Decision, Findings, Gate, GateCheck, Verdict
from faultcurve.core.decision.budget_checks import examine_budget
from faultcurve.core.decision.evidence import DefectEvidence, Evidence
from faultcurve.core.decision.forecast_checks import examine_forecast
from faultcurve.core.decision.open_checks import examine_open_defects
from faultcurve.core.decision.run_checks import examine_runs
from faultcurve.core.decision.targets import UNUSABLE, Targets
from faultcurve.core.decision.way_to_pass import way_to_pass
from faultcurve.core.doubts import ABOUT_LATER_DATA, EVERY_TARGET, OPEN_TARGETS, TEST_TARGETS, Doubt, doubts_among
from faultcurve.core.errors import InvalidInput
from faultcurve.core.forecast.questions import Forecast
from faultcurve.core.releases.dates import is_far_off
from faultcurve.core.results import Notice
from faultcurve.core.standing.waivers import Waiver


def judge(evidence: Evidence, targets: Targets, *, advise: bool = True) -> Gate:
    """Pass, fail or undecided, and why. `advise` adds the nearest way to a pass, which costs far more than the rest."""
    targets.require_one()
    forecast = evidence.forecast
    opened, tested = examine_open_defects(evidence, targets), examine_runs(evidence, targets)
    spending = examine_budget(evidence, targets)
    found = [opened.findings, tested.findings, spending.findings, examine_forecast(evidence, targets)]
    checks = [check for each in found for check in each.checks]
    warnings = list(dict.fromkeys([*(one for each in reversed(found) for one in each.warnings), *evidence.warnings]))
    remarks, release = [remark for each in found for remark in each.remarks], evidence.release
    if (shipping := forecast.series.shipping) and shipping.dispute:
        remarks.append(Notice("ship_date_disputed", shipping.dispute))
    verdict = decide(Findings(checks, warnings, remarks))
    answer = Gate(
        **vars(verdict),
        confidence=targets.confidence,
        model=forecast.model,
        scope=forecast.series.scope,
        as_of=forecast.as_of,
        basis=forecast.basis if targets.need_a_forecast else None,
        checks=checks,
        trend=forecast.trend,
        warnings=[*warnings, *verdict.remarks],
        open_defects=opened.open_defects,
        standings=opened.standings,
        budget=spending.budget,
        red_tests=tested.red_tests,
        far_from_shipping=bool(release and is_far_off(release.history.dates[release.name].date, release.as_of)),
    )
    if advise and answer.decision != "pass":
        return replace(answer, way_to_pass=way_to_pass(evidence, targets, answer))
    return answer


def decide(findings: Findings) -> Verdict:
    """The rule itself. A known miss outweighs any doubt, and any doubt outweighs a target that seems to be met."""
    checks, remarks = findings.checks, findings.remarks
    doubts = [
        doubt
        for doubt in doubts_among(dict.fromkeys(findings.warnings))
        if any(_bears_on(doubt, check) for check in checks)
    ]

    missed = [check for check in checks if check.decision == "fail"]
    unsure = [check for check in checks if check.decision == "undecided"]
    deciding = missed or unsure or checks
    reasons, in_words = [check.reason for check in deciding], list(map(str, deciding))
    why_not, also = list(dict.fromkeys(doubt.message for doubt in doubts)), [remark.message for remark in remarks]

    # An open defect, a red test and a spent budget are facts. A forecast is only as good as its data.
    if any(_is_a_fact(check) or not any(_bears_on(doubt, check) for doubt in doubts) for check in missed):
        return Verdict("fail", [*reasons, *why_not, *also], [*in_words, *why_not, *also], doubts, remarks)
    decision: Decision = "undecided" if doubts or unsure else "pass"
    return Verdict(decision, [*why_not, *reasons, *also], [*why_not, *in_words, *also], doubts, remarks)


def _bears_on(doubt: Doubt, check: GateCheck) -> bool:
    return check.target in doubt.targets and not (check.final and doubt.code in ABOUT_LATER_DATA)


def _is_a_fact(check: GateCheck) -> bool:
    return check.final or check.target in (*OPEN_TARGETS, *TEST_TARGETS)


def judge_typed(evidence: Evidence, targets: Targets) -> Gate:
    """For targets that were just typed. One that cannot apply to the data is an error here, and else a doubt."""
    answer = judge(evidence, targets)
    if mistakes := [doubt.message for doubt in answer.doubts if doubt.code == UNUSABLE]:
        raise InvalidInput(mistakes[0])
    return answer


def gate(
    forecast: Forecast,
    targets: Targets,
    doubts: Iterable[str] = (),
    *,
    unit_assumed: bool = False,
    backlog: Backlog | None = None,
    waivers: Sequence[Waiver] = (),
) -> Gate:
    """The short way to ask. `doubts` are your own reasons not to pass. `unit_assumed`: nobody chose the data's unit."""
    warnings = [Doubt("given_doubt", message, EVERY_TARGET) for message in doubts]
    defects = DefectEvidence.of(backlog, waivers) if backlog else None
    evidence = Evidence(forecast=forecast, defects=defects, warnings=warnings, unit_assumed=unit_assumed)
    return judge_typed(evidence, targets)
