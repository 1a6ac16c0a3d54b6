"""Judging the target that is about the open defects."""

from faultcurve.core.backlog import words
from faultcurve.core.backlog.backlog import Backlog
from faultcurve.core.backlog.severities import match_severities
from faultcurve.core.decision.answers import Decision, Findings, GateCheck, OpenDefects
from faultcurve.core.decision.evidence import Evidence
from faultcurve.core.decision.targets import UNUSABLE, Targets
from faultcurve.core.doubts import OPEN_TARGETS, Doubt, doubts_among
from faultcurve.core.results import Notice

NO_BACKLOG = (
    "Nothing says which defects are open. That takes defect records with their states: sync the source, or send the"
    " export or the pushes again."
)


def examine_open_defects(evidence: Evidence, targets: Targets) -> tuple[Findings, OpenDefects | None]:
    backlog, most = evidence.backlog, targets.max_open
    if backlog is None:
        return Findings([] if most is None else [_check(None, most, more_may_be_open=True)], []), None
    if most is None:
        return Findings([], [], _unjudged_severe(backlog, None)), _open_defects(backlog.severe)
    chosen, mistakes = match_severities(targets.open_severity, backlog.severities, "open_severity")
    judged = backlog.narrowed(chosen) if chosen or mistakes else backlog
    warnings = [*(Doubt(UNUSABLE, each, OPEN_TARGETS) for each in mistakes), *words.state_warnings(judged, backlog)]
    in_doubt = any(each.targets == OPEN_TARGETS for each in doubts_among([*evidence.warnings, *warnings]))
    check = _check(judged, most, more_may_be_open=in_doubt)
    return Findings([check], warnings, _unjudged_severe(backlog, judged)), _open_defects(judged)


def _check(chosen: Backlog | None, most: int, *, more_may_be_open: bool) -> GateCheck:
    """It is a count and no forecast, so only an unknown state leaves it in doubt."""
    severities = chosen.chosen if chosen else ()
    if most:
        meaning = f"at most {words.defects(most, severities, 'open')}"
    else:
        meaning = f"no {words.kind_of_defect(severities, 'open')}"
    if chosen is None:
        reason = f"max_open {most} cannot be judged. {NO_BACKLOG}"
        return GateCheck("max_open", most, None, "undecided", reason, meaning, NO_BACKLOG)
    if more_may_be_open and chosen.open <= most:
        cause = "More may be open."
        return GateCheck(
            "max_open", most, None, "undecided", f"max_open {most} cannot be judged. {cause}", meaning, cause
        )
    decision: Decision = (
        "fail" if chosen.open > most else "undecided" if chosen.open + chosen.unknown > most else "pass"
    )
    outcome = {"pass": "is met", "fail": "is missed", "undecided": "cannot be judged"}[decision]
    reason = f"max_open {most} {outcome}. {words.open_now(chosen)}"
    if chosen.open:
        reason += f" Open: {words.named(chosen.listed(), chosen.open)}."
    if decision == "undecided":
        reason += f" Unknown: {words.named(chosen.listed('unknown'), chosen.unknown)}."
    chance = {"pass": 1.0, "fail": 0.0}.get(decision)
    count = f"{chosen.open:,} {'is' if chosen.open == 1 else 'are'} open." if chosen.open else "None is open."
    return GateCheck(
        "max_open", most, chance, decision, reason, meaning, words.open_now(chosen) if chosen.unknown else count
    )


def _unjudged_severe(backlog: Backlog, judged: Backlog | None) -> list[Notice]:
    """What a pass must still mention: severe defects that no target counts, and states that nobody knows."""
    if judged and not judged.chosen:
        return []
    severe = backlog.severe.without(judged.chosen if judged else ())
    if severe.open:
        message = f"{words.are_open(severe.open, ['severe'])}, which no target counts"
        return [Notice("severe_open", f"{message}: {words.named(severe.listed(), severe.open, links=False)}.")]
    if unknown := severe.unknown if severe.chosen else backlog.unknown:
        return [
            Notice("severe_unknown", f"The state of {words.defects(unknown)} is unknown, so severe ones may be open.")
        ]
    return []


def _open_defects(backlog: Backlog) -> OpenDefects:
    return OpenDefects(backlog.as_of, list(backlog.chosen), backlog.open, backlog.unknown, backlog.listed())
