"""Whether one severity is plainly lower than another. A name that we cannot grade never is."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from faultcurve.core.backlog.severities import is_alarming, severity_words
from faultcurve.core.releases.names import is_release

Comparison = Literal["lower", "same", "higher", "unrelated", "unknown"]

# Each ladder from its top. On both, the first two rungs are severe.
LADDERS = {
    "harm": (
        r"(?:release )?block(?:er|ing)?|(?:show ?)?stopper|must fix|fatal|blockierend|bloquante?",
        r"critical|crit|severe|crash|kritisch|critique|cr[ií]tic[ao]",
        r"major|serious|majeure?|mayor",
        r"normal|moderate|average|(?:non|not(?: a)?) ?(?:critical|block(?:er|ing))",
        r"minor|mineure?|menor|gering",
        r"trivial|cosmetic|tweak|text|enhancement|feature|wish(?:list)?|nice to have",
    ),
    "haste": (
        r"highest|immediate|emergency|sofort",
        r"urgent|very high|dringend",
        r"high|important|hoch|haute?|alt[ao]",
        r"medium|med|normale|mittel|moyenne?|m[eé]di[ao]",
        r"low|niedrig|bas(?:se)?|baj[ao]|baix[ao]",
        r"lowest|very low",
    ),
}
READINGS = ("blocker", "critical", "major", "normal", "minor", "trivial")
NOT_SEVERE, PLAINLY_MILD = 2, 3
NUMBER = re.compile(r"\b(?:(s|sev|severity)|(p|pri|prio|priority))? ?(\d)\b")
FILLER = re.compile(r"\b(?:severity|sev|priority|prio|pri|impact|level|bug|p|s)\b")


@dataclass(frozen=True)
class Rung:
    scale: str
    rank: int
    """0 is the top."""


@dataclass(frozen=True)
class Grade:
    """`2 - High` has both a word and a number."""

    word: Rung | None
    number: Rung | None
    understood: bool
    """Nothing else is in the name."""

    @property
    def level(self) -> int | None:
        """Roughly how far down any scale it is."""
        rung = self.word or self.number
        return rung.rank if rung and self.understood else None


@lru_cache(maxsize=4096)
def grade(name: str) -> Grade:
    text, number = severity_words(name), None
    if re.fullmatch("[a-e]", text):
        return Grade(None, Rung("letter", "abcde".index(text) + 1), understood=True)
    found = NUMBER.search(text)
    rest = " ".join(FILLER.sub("", NUMBER.sub(" ", text, count=1)).split())
    if found:
        scale = "severity" if found[1] else "priority" if found[2] else "numbered words" if rest else "number"
        number = Rung(scale, int(found[3]))
    rungs = (
        Rung(scale, rank)
        for scale, ladder in LADDERS.items()
        for rank, words in enumerate(ladder)
        if re.fullmatch(words, rest)
    )
    word = next(rungs, None)
    return Grade(word, number, understood=bool(word or (number and not rest)))


@lru_cache(maxsize=4096)
def compare(name: str, other: str) -> Comparison:
    """`unrelated` is for two that may each be the top of their own scale.

    >>> [compare(name, "Sev-1") for name in ("Sev 2", "Sev1", "S0", "Minor", "Urgent", "Ouch")]
    ['lower', 'same', 'higher', 'lower', 'unrelated', 'unknown']
    """
    own, theirs = grade(name), grade(other)
    for one, two in ((own.word, theirs.word), (own.number, theirs.number)):
        if one and two and one.scale == two.scale:
            return "lower" if one.rank > two.rank else "same" if one.rank == two.rank else "higher"
        # Words outweigh numbers, which some teams count upwards.
        if own.word and theirs.word:
            break
    if own.level is None:
        return "unknown"
    least = PLAINLY_MILD if theirs.level is None else max(NOT_SEVERE, theirs.level + 1)
    return "lower" if own.level >= least else "unrelated"


def unclear_among(severities: tuple[str, ...], chosen: tuple[str, ...]) -> str | None:
    """The severity of a defect that keeps it from being plainly lower than all the chosen ones.

    A defect may have both a priority and a severity. One that is lower outweighs one on another scale.
    """
    found = {name: {compare(name, each) for each in chosen} for name in severities}
    if doubtful := [name for name, results in found.items() if results & {"same", "higher", "unknown"}]:
        return doubtful[0]
    return None if {"lower"} in found.values() else severities[0]


def has_risen(before: tuple[str, ...], now: tuple[str, ...]) -> bool:
    """Or may have."""
    for name in set(now) - set(before):
        results = {compare(name, each) for each in before}
        if "higher" in results or not results & {"lower", "same"}:
            return True
    return False


def marks_only_the_severe(in_use: Collection[str]) -> bool:
    """A team with no name for a mild defect says that one is mild by giving it no severity."""
    levels = ((name, grade(name).level) for name in in_use if is_release(name))
    return all(is_alarming(name) if level is None else level < NOT_SEVERE for name, level in levels)


def reading_of(name: str) -> str | None:
    """The usual name of its grade, if it has one."""
    level = grade(name).level
    return None if level is None else READINGS[min(level, len(READINGS) - 1)]
