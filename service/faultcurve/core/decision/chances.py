"""From the chance that a target is met to its check."""

import math
from dataclasses import replace

from faultcurve.core.decision.answers import Decision, GateCheck


def check_chance(target: str, value: float, chance: float, confidence: float) -> GateCheck:
    decision: Decision = "pass" if chance >= confidence else "fail" if chance <= 1 - confidence else "undecided"
    # Rounded down, so that a probability just short of the confidence never reads as equal to it.
    odds = "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{math.floor(100 * chance + 1e-9)}%"
    reason = f"{target} {value:g} is met with probability {odds}; {confidence:.0%} is asked."
    outcome = f"The chance of meeting it is {odds}, and {confidence:.0%} is asked."
    return GateCheck(target, value, chance, decision, reason, outcome=outcome)


def check_count(target: str, most: int, decision: Decision, meaning: str, outcome: str) -> GateCheck:
    """It is a count and no forecast, so its probability is 0, 1 or unknown."""
    stands = {"pass": "is met", "fail": "is missed", "undecided": "cannot be judged"}[decision]
    chance = {"pass": 1.0, "fail": 0.0}.get(decision)
    return GateCheck(target, most, chance, decision, f"{target} {most} {stands}. {outcome}", meaning, outcome)


def with_more(check: GateCheck, words: str) -> GateCheck:
    return replace(check, reason=f"{check.reason} {words}", outcome=f"{check.outcome} {words}") if words else check
