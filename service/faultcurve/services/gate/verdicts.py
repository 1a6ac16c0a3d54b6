"""Which targets a dataset is judged by: the stored ones, or those of the question."""

from dataclasses import replace

from faultcurve.core import Notice, Targets, judge
from faultcurve.core.decision.answers import Gate, Verdict
from faultcurve.core.decision.judge import judge_typed
from faultcurve.services.gate.evidence import LoadedForecast

IGNORED = "stored_targets_ignored"


def stored_gate(loaded: LoadedForecast) -> Gate | None:
    """None where no targets are stored."""
    return judge(loaded.evidence, loaded.stored_targets.as_targets()) if loaded.stored_targets else None


def asked_gate(loaded: LoadedForecast, given: Targets, confidence: float | None) -> Gate:
    """One given target takes the place of all the stored ones. `confidence` is None unless it was given."""
    evidence = replace(loaded.evidence, forecast=loaded.forecast)
    if loaded.stored_targets is None:
        return judge_typed(evidence, given)
    stored = loaded.stored_targets.as_targets()
    if not given.empty:
        answer, cause = (
            judge_typed(evidence, given),
            "The targets of this question take the place of all the stored ones.",
        )
    else:
        answer = judge(evidence, replace(stored, confidence=confidence or stored.confidence))
        if answer.confidence >= stored.confidence:
            return answer
        cause = f"This asks for less confidence than the stored targets, which want {stored.confidence:.0%}."
    verdict = Verdict.of(judge(loaded.evidence, stored, advise=False))
    warning = Notice(IGNORED, f"{cause} Under those the verdict is {verdict.decision}. {verdict.reasons[0]}")
    return replace(answer, warnings=[*answer.warnings, warning], stored_verdict=verdict)
