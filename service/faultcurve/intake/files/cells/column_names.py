"""What column names suggest. Names are compared in the form that `words.plain` gives them."""

import re
from typing import Literal

from faultcurve.intake.normalise import plain
from faultcurve.intake.tracker_words import words_for

Role = Literal[
    "time", "failure_time", "length", "gap", "count", "cumulative", "failure_number", "serial", "indicator", "other"
]

# SFRAT, C-SFRAT and pysrat, then the usual symbols.
CODES: dict[str, Role] = {
    "fn": "failure_number",
    "if": "gap",
    "ft": "failure_time",
    "t": "time",
    "fc": "count",
    "cfc": "cumulative",
    "indicator": "indicator",
    "tbf": "gap",
    "ift": "gap",
    "ttf": "failure_time",
    "cft": "failure_time",
    "t i": "time",
    "ti": "time",
    "c i": "cumulative",
    "n t": "cumulative",
    "m t": "cumulative",
    "n i": "count",
    **dict.fromkeys(("#", "no", "nr", "i", "id", "index", "row", "sno", "s no", "sr no", "sl no", "serial"), "serial"),
}
UNITS = {
    "second": r"(?<= )s$|seconds?|secs?|sekunden?|secondes?|秒",
    "minute": "minutes?|mins?|minuten",
    "hour": r"(?<= )h$|hours?|hrs?|stunden?|heures?|horas?|小时",
    "day": "days?|tage?|jours?|dias?|天|день",
    "week": "weeks?|wks?|wochen?|kw|semaines?|semanas?|settimana|週|周|неделя",
    "month": "months?|monate?|mois|mes|meses|месяц",
    "quarter": "quarters?",
    "year": "years?|jahre?",
}


def any_word(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])({'|'.join(patterns)})(?![a-z])")


FAILURE = any_word(
    r"fail(ure|ed)?s?|faults?|defects?|bugs?|errors?|issues?|incidents?|crash(es)?|problems?|\w*fehler\w*|ausfalle?",
    r"pannes?|defauts?|defaillances?|anomalies?|fall[ao]s?|falhas?|defectos?|errores|erros?|故障|障害|バグ|缺陷|失效|отказ\w*|ошиб\w*",
)
MANY = any_word(r"failures|faults|defects|bugs|errors|issues|counts?|number|num|no of|#|per|anzahl|nombre|件数|数量")
TIME = any_word(
    r"times?|t|periods?|intervals?|sprints?|iterations?|builds?|cpu|dates?|\w*zeit|temps|tiempo|tempo|時間|时间|время",
    *UNITS.values(),
)
RUNNING = any_word(r"a?c?cumm?(ul\w*)?|cum[a-z]+|kum\w*|acumul\w*|running|to date|so far|累計|累積|累计|накоп\w*")
BETWEEN = any_word(
    r"between|inter ?(failure|arrival|fail)s?|gaps?|since (the )?(last|previous)|failure intervals?|tbfs?"
    r"|zwischen|entre|間隔|间隔"
)
LENGTH = any_word(r"lengths?|durations?|widths?|dauer|duree")
NUMBERED = re.compile(r"(failure|fault|defect|bug|error) ?(number|num|no|nr|#|id|index)|failure order")
FOUND = any_word(
    r"found|detect(ed|ees?|es|ad[ao]s)|discovered|observed|reported|raised|opened|new|actual",
    r"gefunden\w*|neue?|nouve\w*|nov[ao]s|nuev[ao]s|encontrad[ao]s|найден\w*|обнаруж\w*|新增|发现|検出|発生",
)
COUNTED = any_word(r"counts?|total|frequency|number|anzahl|件数|数量", FOUND.pattern)
BUILD_NAME = any_word(r"builds?|versions?|releases?|sprints?|iterations?|drops?")
FAILED_TESTS = any_word(r"failed|tests? fail\w*")
SEVERITY = any_word(r"blocker|critical|major|minor|trivial|high|medium|low|cosmetic|(p|s|sev|severity|priority) ?\d")
END_OF_TEST = re.compile(r"s|end( of \w+)?|(test )?(end|stop)(ed|ped)?|suspen\w+|censored|no failure")
# Columns about something else, which often stand beside the failures: fixes, backlog, test volume, a model's output.
ELSE = any_word(
    r"fix(ed|es)?|closed|resolved|removed|corrected|correction|repair(ed)?|behoben\w*|open|remaining|backlog|severity",
    r"predicted|estimated|expected|fitted|model|forecast|rate|intensity|density|mtbf|mttf|%|percent(age)?|coverage",
    r"planned|target|budget(ed)?|censor\w*|corri[gj]\w*|resolu\w*|resuelt[ao]s|resolvid[ao]s|abert[ao]s?|offene?|geschlossen\w*",
    r"исправ\w*|закрыт\w*|修复|修正|关闭|解决",
    r"cases?|testers?|workers?|passed|executed|k?loc",
)


def role_of(name: str) -> Role | None:
    """None where the name says nothing."""
    words = plain(name)
    if code := CODES.get(words) or CODES.get(plain(re.sub(r"[(\[（].*", "", name[:200]))):
        return code
    running, about_time = RUNNING.search(words), TIME.search(words)
    if ELSE.search(words):
        return "other"
    if BETWEEN.search(words):
        return "failure_time" if running else "gap"
    if LENGTH.search(words):
        return "time" if running else "length"
    if FAILURE.search(words):
        if NUMBERED.fullmatch(words):
            return "failure_number"
        if about_time and not MANY.search(words):
            return "failure_time"
        return "cumulative" if running else "count"
    if about_time and not re.search(r"\b(per|in|this|by|to date)\b", words):
        return "time"
    return "cumulative" if running else "count" if COUNTED.search(words) else "time" if about_time else None


def unit_in(name: str) -> str | None:
    words = plain(name)
    unit = next((unit for unit, pattern in UNITS.items() if any_word(pattern).search(words)), None)
    # Execution time is not calendar time, so its unit must not be one that dates are computed from.
    return unit and (f"CPU {unit}" if re.search(r"\b(cpu|execution)\b", words) else unit)


def _names(english: str, *meanings: str) -> tuple[str, ...]:
    return (*english.split("|"), *(word for meaning in meanings for word in sorted(words_for(meaning))))


CREATION = _names(
    "created|created at|created at utc|created on|created date|date created|creation date|creation time|creation ts"
    "|create date|create time|created time|opened|opendate|open date|opened at|opened on|opened date|date opened",
    "created",
)
SIGHTINGS = _names("tested on|date|timestamp|datetime|date time|datum|fecha|data|дата|日付|日期")
# The fields of a defect, each with its names in order of preference.
FIELDS = {
    "created": CREATION
    + _names(
        "reported|reported on|reported at|reported date|date reported|report date|report time|submitted|date submitted"
        "|submit date|detected|detected on|detected on date|date detected|detection date|found|found on|date found"
        "|found date|discovered|date discovered|raised|raised on|date raised|logged|date logged|failure date"
        "|defect date|first seen|first seen at|first occurrence|first occurrence timestamp|first occurred|first event"
    )
    + SIGHTINGS,
    "id": _names(
        "issue key|work item key|issue id|work item id|bug id|defect id|id|key|number|issue number|iid|#"
        "|ticket|ticket id|short id|issue|bug|defect|bug no|defect no",
        "key",
        "id",
    ),
    "project": _names(
        "project key|project|project name|project id|team project|repository|repository name|repo|repo name|product",
        "project",
    ),
    "type": _names("issue type|issuetype|work item type|work type|bug type|type|tracker|kind", "type"),
    "status": _names("status|state|bug status", "status"),
    "resolution": _names("resolution|state reason|resolved reason|reason", "resolution"),
    "category": _names("status category|state category", "category"),
    "is_open": _names("is open|isopen"),
    "is_closed": _names("is closed|status is closed|closed"),
    "closed": _names(
        "closed|closed at|closed at utc|closed on|closed date|date closed|close date|closing date|closed time"
        "|closed on date|resolved|resolved at|resolved on|resolved date|date resolved|resolutiondate|resolution date"
        "|last resolved|cf last resolved|fixed on|date fixed|fixed date|completed|completed at|completed on",
        "closed",
    ),
    "result": _names("result|test result|outcome|verdict"),
    "duplicate_of": _names("dupe of|dup id|closed as duplicate of"),
    "duplicate_link": _names("outward issue link duplicate|outward issue link duplicates|duplicate id|duplicated to"),
    "relations": _names("related issues|relations", "relations"),
    "moved": _names("moved to id"),
    "pull_request": _names("pull request|is pull request|is pr|pull request url|pull request html url"),
    "url": _names("html url|web url|url|issue url|link"),
    "key": _names("issue key|work item key|key|number|issue number|iid", "key"),
    "severities": _names("severity|bug severity|custom field severity", "severity") + _names("priority", "priority"),
    "versions": _names(
        "affects version s|affects versions|affects version|affected version|affected versions|affected version s"
        "|versions|version|product version|found in|found in version|found in release|version found|found version"
        "|detected in version|detected in release|reported version|reported in version|release",
        "versions",
    ),
    "fix_versions": _names(
        "fix version s|fix versions|fix version|fixed in|fixed in version|fixed version|target version|target milestone"
        "|target release|milestone|milestone title|iteration path",
        "fix_versions",
    ),
    "sprint": _names("sprint|iteration"),
    "components": _names("component s|components|component|area path|area|category|module", "components"),
    "labels": _names("labels|label|labels name|label names|tags|keywords", "labels"),
    "defects": _names("defects"),
    "title": _names("summary|title|title 1|subject|short desc|description", "title"),
}
# Azure DevOps' reference names, such as System.State and Microsoft.VSTS.Common.Severity.
NAMESPACE = re.compile(
    r"^\[?(?i:(fields\.)?(system|custom|microsoft\.vsts\.\w+)\.)|^(System|Microsoft_VSTS_[A-Za-z]+)_"
)
# Words that make a name longer and leave its meaning alone: Current Defect Status, Estado del defecto.
FILLER = any_word(
    r"defects?|bugs?|issues?|tickets?|faults?|problems?|incidents?|(work )?items?|current|latest|workflow|level|name",
    r"cf|fields|of|the|del?|d[ou]|defecto|defeito|anomalie|actual|actuel|atual|aktueller?",
)
PLANNED = r"(fix(ed)?|target(ed)?|plan(ned)?|scheduled|intended)"
RELEASE = r"(version|release|milestone)(s| s)?"
LONGER_NAMES = {
    "fix_versions": re.compile(rf"(to be )?({PLANNED} )+((for|in) )?{RELEASE}|{RELEASE} {PLANNED}( in| for)?"),
    "duplicate_link": re.compile(
        r"((is|marked as) )?(a )?dup(e|licated?)? of( (bug|issue|defect|ticket))?( id| key| #)?"
    ),
}


def field_words(name: str) -> str:
    """A column's name without what trackers put around it.

    >>> field_words("Microsoft.VSTS.Common.ClosedDate"), field_words("Custom field (Severity)")
    ('closed date', 'severity')
    """
    return re.sub(r"^custom field | \d+$| (utc|gmt)$", "", plain(NAMESPACE.sub("", name)))


def is_longer_name(words: str, field: str) -> bool:
    """Whether it is one of the field's names at more length, such as Bug Priority or Planned Release."""
    pattern = LONGER_NAMES.get(field)
    if pattern and pattern.fullmatch(words):
        return True
    if field not in ("status", "severities", "fix_versions"):
        return False
    core = " ".join(FILLER.sub("", words).split())
    return core in FIELDS[field] or bool(pattern and pattern.fullmatch(core))


OTHER_DATE = any_word(
    r"updated?|changed?|changeddate|modified|resolved|resolution|resolutiondate|closed?|fixed|due|last|viewed|merged|end",
    r"aktualisiert|geandert|erledigt|mise? a jour|actualizad[ao]|更新\w*",
)


def is_other_date(name: str) -> bool:
    """A date that is not the creation, and must never stand in for it."""
    return bool(OTHER_DATE.search(words := plain(name))) or words in words_for("other_date", "closed")
