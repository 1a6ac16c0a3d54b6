"""Severities as people type them and as trackers spell them."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

from faultcurve.core.errors import InvalidInput

NAMES_LISTED = 20
# What stands before the name in "priority: critical", "severity/2" and "1 - Critical".
PREFIX = re.compile(r"^(?:(?:severity|sev|priority|prio|pri|impact|[ps]\d?|\d) )+(?=\w)")
SEVERE = re.compile(
    r"(?:release |show ?)?(?:blocker|blocking|stopper)|must fix|very high|p0|(?:s|sev|severity) ?[01]"
    r"|(?:critical|crit|highest|urgent|immediate|fatal|emergency)(?: \w+)?"
    r"|kritisch|blockierend|dringend|sofort|bloquante?|critique|cr[ií]tic[ao]"
)
GRADE = re.compile(r"[ps]\d|sev ?\d|major|minor|trivial|\w+ (?:priority|severity)")
GRADED = re.compile(r"(?:severity|sev|priority|prio|pri|impact|p|[ps]\d) .+")
# A label with one of these in it may be a team's own word for a blocker.
ALARMING = re.compile(r"\b(?:block(?:ers?|ing|s)|(?:show)?stoppers?|critical|urgent|fatal|p[01]|sev ?[01])\b")
# A label that says which release it blocks, and a word that takes that back. ad-blocker is only alarming.
BLOCKED = r"(?:release|ga|rc|beta|ship\w*|launch|v?\d[\w ]*)"
BLOCKER = re.compile(rf"(?:\w+ ){{0,2}}{BLOCKED} (?:blocker|stopper)|block(?:s|ing) (?:the )?(?:next )?{BLOCKED}")
HEDGED = re.compile(r"\b(?:no|non|not|un|former|was|deferred|maybe|possible|potential|proposed|candidate)\b")
SCOPE = re.compile(r".*(?:::|:|/)(?=.*\w)")
EMOJI_CODE = re.compile(r"(?<![\w:]):[a-z0-9_+-]+:(?=.*\w)")


def is_severe(name: str) -> bool:
    """Whether it is of the kind that holds a release up.

    >>> [is_severe(name) for name in ("Blocker", "1 - Critical", "priority: urgent", "Major", "non-critical")]
    [True, True, True, False, False]
    >>> [is_severe(name) for name in ("ga-blocker", "bug::critical", "ad-blocker", "area::critical-path")]
    [True, True, False, False]
    """
    return any(map(SEVERE.fullmatch, _spellings(name)))


@lru_cache(maxsize=4096)
def is_severity_label(label: str) -> bool:
    """For trackers that have no field for it."""
    words = severity_words(label)
    return is_alarming(label) or bool(GRADE.fullmatch(words) or GRADED.fullmatch(words))


@lru_cache(maxsize=4096)
def is_alarming(name: str) -> bool:
    """It is severe, or has a word in it that is."""
    return is_severe(name) or bool(ALARMING.search(severity_words(name)))


def choose_severities(asked: str | Sequence[str], known: Collection[str], option: str) -> list[str]:
    """The data's own names for those that were asked for. A name that matches none must not count as none open.

    >>> choose_severities("blocker, Critical", ["Blocker", "2 - Critical", "Minor"], "severity")
    ['Blocker', '2 - Critical']
    """
    chosen, unmatched = match_severities(asked, known)
    if unmatched:
        raise InvalidInput(no_such_severity(option, unmatched[0], known))
    return chosen


def match_severities(asked: str | Sequence[str], known: Collection[str]) -> tuple[list[str], list[str]]:
    """The data's own names, and those that were asked for and match none."""
    chosen: list[str] = []
    unmatched = []
    for text in [asked] if isinstance(asked, str) else asked:
        for name in [text] if text in known else filter(None, map(str.strip, text.split(","))):
            if not (matches := [each for each in known if severity_words(name) in _spellings(each)]):
                unmatched.append(name)
            chosen += matches
    return list(dict.fromkeys(chosen)), unmatched


def no_such_severity(option: str, name: str, known: Iterable[str]) -> str:
    names = ", ".join(repr(each[:40]) for each in list(known)[:NAMES_LISTED])
    fix = f"Choose among {names}." if names else "The data has no severities: add them to it, or leave this out."
    return f"{option} is {name[:40]!r}, which no defect has. {fix}"


@lru_cache(maxsize=4096)
def _spellings(name: str) -> frozenset[str]:
    """Also without a scope such as `bug::`, and as the plain grade that it begins with or amounts to."""
    words = severity_words(name)
    found = {words, PREFIX.sub("", words)}
    if not HEDGED.search(words):
        tail = severity_words(SCOPE.sub("", name))
        # area::critical-path is no grade.
        is_grade = GRADED.fullmatch(words) or SEVERE.fullmatch(tail.rpartition(" ")[2])
        found |= {tail, tail.split()[0]} if SEVERE.fullmatch(tail) and tail != words and is_grade else set()
        found |= {"blocker"} if BLOCKER.fullmatch(words) else set()
    return frozenset(found)


def severity_words(name: str) -> str:
    return " ".join(re.sub(r"[\W_]+", " ", EMOJI_CODE.sub("", name.casefold())).split()) or name
