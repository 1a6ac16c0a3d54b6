"""What every verdict says of the open defects that decide nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from faultcurve.core.backlog import words
from faultcurve.core.backlog.severities import is_alarming, is_severe
from faultcurve.core.decision.evidence import DefectEvidence
from faultcurve.core.releases.names import is_release
from faultcurve.core.results import Notice
from faultcurve.core.standing.account import Account, Entry, first
from faultcurve.core.standing.rules import Rules
from faultcurve.core.standing.unclosed import Unclosed, UnclosedDefect
from faultcurve.core.standing.waivers import waived_in_words


def beside_a_target(defects: DefectEvidence, account: Account) -> list[Notice]:
    chosen = account.rules.severities
    remarks = [*_inherited(account.entries["inherited"])] if not account.rules.with_inherited else []
    remarks += [*_waived(account), *_ungraded(defects, account.rules)]
    if chosen:
        others = [
            entry
            for entry in _severe(account_of_the_severe(defects).entries["in_it"])
            if not set(chosen) & set(entry.unclosed.defect.severities)
        ]
        unsettled = {entry.unclosed for entry in account.unsettled}
        remarks += _severe_open([entry for entry in others if entry.unclosed not in unsettled])
    return [*remarks, *_later(defects, chosen)]


def without_a_target(defects: DefectEvidence) -> list[Notice]:
    """The severe ones, since nobody has said which matter."""
    account = account_of_the_severe(defects)
    remarks = [*_severe_open(_severe(account.entries["in_it"])), *_inherited(_severe(account.entries["inherited"]))]
    severe = defects.backlog.severe
    if unknown := severe.unknown if severe.chosen else defects.backlog.unknown:
        message = f"The state of {words.defects(unknown)} is unknown, so severe ones may be open."
        remarks.append(Notice("severe_unknown", message))
    if unsettled := [entry for entry in _severe(account.unsettled) if entry.unclosed.defect.state != "unknown"]:
        message = f"{words.defects(len(unsettled), ['severe'])} that we cannot place may be open in it too"
        remarks.append(Notice("unplaced_defects", f"{message}: {named(unsettled)}."))
    return [*remarks, *_waived(account), *_later(defects, ())]


def named(entries: Sequence[Entry]) -> str:
    return words.named([entry.unclosed.defect for entry in first(entries)], len(entries), links=False)


def account_of_the_severe(defects: DefectEvidence) -> Account:
    severe = tuple(filter(is_severe, defects.severities))
    unclosed = defects.unclosed if severe else Unclosed()
    return Account(Rules(unclosed, defects.coverage, severe, with_inherited=False), defects.waivers, defects.today)


def _severe(entries: Sequence[Entry]) -> list[Entry]:
    return [entry for entry in entries if any(map(is_severe, entry.unclosed.defect.severities))]


def _severe_open(entries: Sequence[Entry]) -> Iterator[Notice]:
    if entries:
        message = f"{words.are_open(len(entries), ['severe'])}, which no target counts: {named(entries)}."
        yield Notice("severe_open", message)


def _inherited(entries: Sequence[Entry]) -> Iterator[Notice]:
    if entries:
        message = (
            f"It inherits {words.defects(len(entries), adjective='open')} from earlier releases, which no target counts"
        )
        yield Notice("inherited_defects", f"{message}: {named(entries)}.")


def _waived(account: Account) -> Iterator[Notice]:
    groups = defaultdict(list)
    for entry in account.entries["waived"]:
        if waiver := entry.waiver:
            groups[waiver.given_by, waiver.reason, waiver.expires].append(entry)
    for (who, reason, expires), entries in sorted(groups.items(), key=lambda group: str(group[0])):
        yield Notice("waived_defects", waived_in_words(who, named(entries), expires, reason))
    for waiver, cause in sorted(account.ended, key=lambda each: each[0].defect)[: words.NAMED]:
        yield Notice("waiver_ended", f"The waiver of {waiver.defect} has ended, as {cause}.")


def _ungraded(defects: DefectEvidence, rules: Rules) -> Iterator[Notice]:
    """Where those are taken to be mild."""
    if not (rules.severities and defects.unclosed.ungraded_is_mild):
        return
    any_severity = Rules(defects.unclosed, defects.coverage, (), with_inherited=False)
    entries = [
        Entry(each)
        for traits, group in defects.unclosed.by_traits.items()
        if not any(map(is_release, traits.severities)) and any_severity.standing(traits)[0] == "in_it"
        for each in group
    ]
    if entries:
        count = words.defects(len(entries), adjective="open")
        message = f"This leaves out {count} with no severity, which may be as bad: {named(entries)}."
        yield Notice("open_without_severity", message)


def _later(defects: DefectEvidence, chosen: tuple[str, ...]) -> Iterator[Notice]:
    """A fixed `until` would otherwise go on passing beside a new blocker."""
    rules = Rules(defects.unclosed, defects.coverage, (), with_inherited=False)

    def is_grave(each: UnclosedDefect) -> bool:
        severe = any(is_alarming(name) or name in chosen for name in (*each.defect.severities, *each.alarms))
        return severe and rules.standing(each.traits)[0] != "elsewhere"

    if entries := [Entry(each) for each in defects.unclosed.later if is_grave(each)]:
        count = words.are_open(len(entries), ["severe"])
        message = f"The data also holds defects from after until, which this leaves out. Of those, {count}"
        yield Notice(
            "later_severe_open", f"{message}: {named(entries)}. To judge them too, move until or leave it out."
        )
