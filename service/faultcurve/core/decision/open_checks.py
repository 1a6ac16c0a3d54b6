"""Judging the target that is about the open defects. It passes only when each of them is accounted for."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from faultcurve.core.backlog import words
from faultcurve.core.backlog.severities import match_severities, no_such_severity
from faultcurve.core.decision import open_remarks
from faultcurve.core.decision.answers import Decision, Findings, GateCheck, OpenDefects
from faultcurve.core.decision.chances import check_count
from faultcurve.core.decision.evidence import DefectEvidence, Evidence
from faultcurve.core.decision.targets import UNUSABLE, Targets
from faultcurve.core.doubts import OPEN_TARGETS, Doubt, doubts_among
from faultcurve.core.results import Notice
from faultcurve.core.standing.account import Account, Entry, Standings, first
from faultcurve.core.standing.rules import Rules
from faultcurve.core.standing.words import explain

NO_BACKLOG = (
    "Nothing says which defects are open. That takes defect records with their states: sync the source, or send the"
    " export or the pushes again."
)
UNPLACED, VANISHED = "unplaced_defects", "vanished_defects"


@dataclass(frozen=True)
class OpenFindings:
    findings: Findings
    open_defects: OpenDefects | None = None
    standings: Standings | None = None


def examine_open_defects(evidence: Evidence, targets: Targets) -> OpenFindings:
    defects, most = evidence.defects, targets.max_open
    if defects is None:
        checks = [] if most is None else [_check(most, (), "undecided", NO_BACKLOG)]
        return OpenFindings(Findings(checks, []))
    backlog = defects.backlog
    if most is None:
        remarks = open_remarks.without_a_target(defects)
        severe = backlog.severe
        shown = OpenDefects(severe.as_of, list(severe.chosen), severe.open, severe.unknown, severe.listed())
        return OpenFindings(Findings([], [], remarks), shown)

    account, mistakes = account_for(defects, targets)
    severities, counted = account.rules.severities, account.counted
    deciding = may_count(evidence, account)
    deciding = deciding if len(counted) + len(deciding) > most else []
    decides = {entry.unclosed for entry in deciding}
    named_only = [entry for entry in account.unsettled if entry.unclosed not in decides]
    doubts = [Doubt(UNUSABLE, message, OPEN_TARGETS) for message in mistakes]
    doubts += [Doubt(each.code, each.message, OPEN_TARGETS) for each in _unsettled(deciding)]
    of_the_data = [doubt for doubt in doubts_among(evidence.warnings) if doubt.targets == OPEN_TARGETS]

    decision: Decision = "fail" if len(counted) > most else "undecided" if doubts or of_the_data else "pass"
    remarks = [*_unsettled(named_only), *open_remarks.beside_a_target(defects, account)]
    warnings = [*doubts, *(each for each in backlog.caveats if each.code == "status_unmatched")]
    listed = [entry.unclosed.defect for entry in first(counted)]
    return OpenFindings(
        Findings([_count_check(most, decision, account)], warnings, remarks),
        OpenDefects(
            backlog.as_of, list(severities), len(counted), sum(map(_has_unread_status, account.unsettled)), listed
        ),
        account.standings(),
    )


def account_for(defects: DefectEvidence, targets: Targets) -> tuple[Account, list[str]]:
    """With a message for each severity of the target that the data does not have."""
    known, synonyms = defects.severities, defects.unclosed.synonyms
    chosen, unmatched = match_severities(targets.open_severity or defects.coverage.severities, known)
    # Defects carry the readings of the taught severities, and not the words themselves.
    chosen, _ = match_severities([*chosen, *(synonyms[name] for name in chosen if name in synonyms)], known)
    rules = Rules(defects.unclosed, defects.coverage, (*chosen, *unmatched), with_inherited=targets.open_inherited)
    mistakes = [_not_in_use(name, known) for name in unmatched] if targets.open_severity else []
    return Account(rules, defects.waivers, defects.today), mistakes


def _not_in_use(severity: str, known: Sequence[str]) -> str:
    body = json.dumps({"severities": {severity[:40]: severity[:40]}}, ensure_ascii=False)
    mistake = no_such_severity("open_severity", severity, known)
    return f"{mistake} If none has had it yet, add it to the project's words: {body}."


def may_count(evidence: Evidence, account: Account) -> list[Entry]:
    """Those of the unsettled defects that can keep the target from passing."""
    shipping = evidence.forecast.series.shipping
    is_out = account.rules.coverage.is_out and not (shipping and shipping.next_version)
    # A fresh report is seldom about a release that is out. One that names it is, whatever its status means.
    return [entry for entry in account.unsettled if not is_out or _has_unread_status(entry)]


def _has_unread_status(entry: Entry) -> bool:
    """And nothing else is unclear about it."""
    return entry.unclear is not None and entry.unclear.cause == "status"


def _unsettled(entries: Sequence[Entry]) -> Iterator[Notice]:
    """One for each cause, with the step that settles it."""
    groups = defaultdict(list)
    for entry in entries:
        if entry.unclear:
            groups[entry.unclear.cause, bool(entry.unclear.word)].append(entry)
    for (cause, _), group in sorted(groups.items()):
        what, step = explain([entry.unclear for entry in group if entry.unclear])
        has = "has" if len(group) == 1 else "have"
        message = f"{words.defects(len(group))} that may count {has} {what}: {open_remarks.named(group)}. {step}"
        yield Notice(VANISHED if cause in ("absent", "duplicate") else UNPLACED, message)


def _count_check(most: int, decision: Decision, account: Account) -> GateCheck:
    severities, counted = account.rules.severities, account.counted
    count = len(counted)
    if decision == "undecided":
        sure = f"{count:,} {'is' if count == 1 else 'are'} known to be open" if count else "None is known to be open"
        return _check(most, severities, decision, f"{sure}, but more may be.")
    if not count and any(account.entries.values()):
        return _check(most, severities, decision, "Some are open, but none of them counts.")
    check = _check(most, severities, decision, f"{words.are_open(count, severities)}.")
    if not count:
        return replace(check, outcome="None is open.")
    names = words.named([entry.unclosed.defect for entry in first(counted)], count)
    return replace(
        check, reason=f"{check.reason} Open: {names}.", outcome=f"{count:,} {'is' if count == 1 else 'are'} open."
    )


def _check(most: int, severities: Sequence[str], decision: Decision, outcome: str) -> GateCheck:
    if most:
        meaning = f"at most {words.defects(most, severities, 'open')}"
    else:
        meaning = f"no {words.kind_of_defect(severities, 'open')}"
    return check_count("max_open", most, decision, meaning, outcome)
