"""Judging the target that is about the open defects."""

from faultcurve.core.backlog import words
from faultcurve.core.backlog.backlog import SEVERE_IN_PREVIEW, UNDATED_ROWS, Backlog
from faultcurve.core.decision.answers import Decision, GateCheck, OpenDefects
from faultcurve.core.results import Notice

NO_BACKLOG = (
    "Nothing says which defects are open. That takes defect records with their states: sync the source, or send the"
    " export or the pushes again."
)


def check_open(chosen: Backlog | None, most: int) -> GateCheck:
    """It is a count and no forecast, so only an unknown state leaves it in doubt."""
    severities = chosen.chosen if chosen else ()
    if most:
        meaning = f"at most {words.defects(most, severities, 'open')}"
    else:
        meaning = f"no {words.kind_of_defect(severities, 'open')}"
    if chosen is None:
        reason = f"max_open {most} cannot be judged. {NO_BACKLOG}"
        return GateCheck("max_open", most, None, "undecided", reason, meaning, NO_BACKLOG)
    doubts = [each.message for each in chosen.caveats if each.code in (UNDATED_ROWS, SEVERE_IN_PREVIEW)]
    if doubts and chosen.open <= most:
        cause = f"More may be open. {doubts[0]}"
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


def unjudged_severe(backlog: Backlog, judged: Backlog | None, *, links: bool = True) -> list[Notice]:
    """What a pass must still mention: severe defects that no target counts, and states that nobody knows."""
    if judged and not judged.chosen:
        return []
    severe = backlog.severe.without(judged.chosen if judged else ())
    if severe.open:
        message = f"{words.are_open(severe.open, ['severe'])}, which no target counts"
        return [Notice("severe_open", f"{message}: {words.named(severe.listed(), severe.open, links=links)}.")]
    if unknown := severe.unknown if severe.chosen else backlog.unknown:
        return [
            Notice("severe_unknown", f"The state of {words.defects(unknown)} is unknown, so severe ones may be open.")
        ]
    return []


def open_defects(backlog: Backlog) -> OpenDefects:
    return OpenDefects(backlog.as_of, list(backlog.chosen), backlog.open, backlog.unknown, backlog.listed())
