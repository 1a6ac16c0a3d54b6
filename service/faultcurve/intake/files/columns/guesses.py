"""Knowing a column of statuses, severities or versions by its contents, where its name does not say."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection

from faultcurve.core.backlog.severities import is_severe, is_severity_label
from faultcurve.core.releases.names import is_release, parse_version, same_version
from faultcurve.intake.defects.bug_markers import plain_name
from faultcurve.intake.defects.states import is_open_by_name
from faultcurve.intake.files.cells.column_names import any_word
from faultcurve.intake.files.cells.lists import names_in
from faultcurve.intake.tracker_words import words_for

Values = Counter[str]
MOST_STATUSES, MOST_SEVERITIES, MOST_WORDS = 40, 12, 4

# The names of look-alikes. One that is missing here costs a warning or a question, and hides nothing.
NOT_ITS_OWN = any_word(
    r"epics?|parents?|child(ren)?|sub ?tasks?|story|feature|initiative|requirement|link(s|ed)?|related|test case",
    r"sprints?|previous|prev|prior|old|former|original|initial",
)
OTHER_STATUS = any_word(
    r"project|release|version|milestone|build|deploy\w*|approvals?|docs?|documentation|account|sla|pull request|pr",
    r"merge|^from|users?|assignee|reporter|licen[cs]e|contract",
)
OTHER_GRADE = any_word(r"iteration|phase|(change|release) type")
OTHER_SCALE = any_word(
    r"risks?|complexity|effort|size|difficulty|likelihood|probability|frequency|confidence|reproducibility|cost|value"
)
OTHER_NUMBER = any_word(
    r"browsers?|os|operating system|platform|device|java|jdk|python|android|ios|database|points?|estimated?|effort",
    r"hours|days|time|spent|work|score|rank|weight|votes|count|number of|size|cost|value|ratio|rating|progress|%",
)

STATUS_NAME = re.compile(r"status|\b(state|stage)\b")
SEVERITY_NAME = re.compile(r"\b(severity|sev|priority|prio|pri|criticality)$")
# Words such as QA, Dev and Review are statuses too, but as often teams, phases or environments.
ONLY_A_STATUS = re.compile(r"(re ?)?open(ed)?|in progress|to ?do")
LEVEL = re.compile(
    r"(\w?\d )?(very )?(high(est)?|medium|med|low(est)?|normal|moderate|major|minor|trivial|cosmetic|serious|severe"
    r"|hoch|mittel|niedrig|haute?|moyen(ne)?|basse|majeure?|mineure?|alt[ao]|medi[ao]|ba(j|ix)[ao])"
)
# How Jira and spreadsheets write any whole number.
ROUND_NUMBER = re.compile(r"\d+(\.0+)?")


def has_statuses(values: Values) -> bool:
    """Enough to believe a column whose name says so."""
    return any(map(_is_plain_status, values)) or _mostly(values, _is_status)


def holds_statuses(name: str, values: Values) -> bool:
    """Whether they are plainly statuses, and the defect's own."""
    if NOT_ITS_OWN.search(name) or OTHER_STATUS.search(name) or len(values) > MOST_STATUSES:
        return False
    if not STATUS_NAME.search(name):
        return any(map(_is_plain_status, values)) and _mostly(values, _is_status)
    if any(plain_name(value) in ("new", "active", "assigned") for value in values):
        return True
    return any(map(_is_plain_status, values)) and _mostly(values, _is_short)


def holds_severities(name: str, values: Values, *, has_others: bool) -> bool:
    """Beside another column of them, it takes a severe one: High and Low grade many things."""
    if NOT_ITS_OWN.search(name) or OTHER_GRADE.search(name) or len(values) > MOST_SEVERITIES:
        return False
    severe = [value for value in values if is_severe(value)]
    if OTHER_SCALE.search(name) and all(LEVEL.fullmatch(plain_name(value)) for value in severe):
        return False
    if SEVERITY_NAME.search(name):
        return _mostly(values, _is_short)
    return bool(severe or not has_others) and _mostly(values, _is_severity)


def holds_versions(name: str, values: Values, known: Collection[str]) -> bool:
    """Whether they are the product's: some are `known`, and most of the others could come just before or after."""
    if NOT_ITS_OWN.search(name) or OTHER_NUMBER.search(name):
        return False
    names = Counter[str]()
    for cell, count in values.items():
        names.update(dict.fromkeys(filter(is_release, names_in(cell)), count))
    by_major = defaultdict(list)
    for each in known:
        by_major[_major(each)].append(each)
    own = {each for each in names if each in known or _is_spelt_otherwise(each, by_major.get(_major(each), []))}
    if not own:
        return False
    if re.search("version|release|milestone", name):
        return True
    if all(map(ROUND_NUMBER.fullmatch, names)):
        return 2 * len(own) >= len(names) or _mostly(names, own.__contains__)
    majors = {major + step for major in by_major if major is not None for step in (-1, 0, 1)}
    return _mostly(names, lambda each: each in own or ("." in each and _major(each) in majors))


def _is_spelt_otherwise(name: str, versions: Collection[str]) -> bool:
    """A bare 3 is more often a number than a short way to write 3.0."""
    return not name.isdecimal() and any(same_version(name, each, as_tag=True) for each in versions)


def _major(name: str) -> int | None:
    return next(iter(parse_version(name).numbers), None)


def _mostly(values: Values, test: Callable[[str], bool]) -> bool:
    """Most of the cells, or most of the different values."""
    passed = list(filter(test, values))
    return 2 * len(passed) > len(values) or 2 * sum(values[value] for value in passed) > values.total()


def _is_short(value: str) -> bool:
    return len(plain_name(value).split()) <= MOST_WORDS


def _is_status(value: str) -> bool:
    return _is_short(value) and is_open_by_name(value) is not None


def _is_plain_status(value: str) -> bool:
    words = plain_name(value)
    foreign = words in words_for("open") and words not in ("new", "feedback", "confirmed", "assigned")
    return is_open_by_name(value) is False or bool(ONLY_A_STATUS.fullmatch(words)) or foreign


def _is_severity(value: str) -> bool:
    return _is_short(value) and (is_severity_label(value) or bool(LEVEL.fullmatch(plain_name(value))))
