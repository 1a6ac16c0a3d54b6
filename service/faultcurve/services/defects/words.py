"""The statuses, severities, types and versions in a project's data, each with our reading of it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from faultcurve.core.backlog.defects import DefectState
from faultcurve.core.releases.names import is_release, parse_version
from faultcurve.core.results import Result
from faultcurve.core.standing import grades
from faultcurve.core.standing.versions import place
from faultcurve.intake.defects.bug_markers import is_bug_type, is_other_work, plain_name
from faultcurve.intake.defects.records import Defect
from faultcurve.intake.defects.states import alarms_of, is_open_by_name, severities_of, state_of
from faultcurve.intake.defects.version_labels import with_labelled_versions
from faultcurve.intake.defects.vocabulary import NO_WORD, Vocabulary, type_of
from faultcurve.services.defects.reading import counting_of
from faultcurve.services.defects.unclosed import unclosed_of
from faultcurve.store.tables import Origin, Record, now

Kind = Literal["statuses", "severities", "types", "versions"]
KINDS: tuple[Kind, ...] = get_args(Kind)
COLUMNS: dict[Kind, list[Any]] = {
    "statuses": [],
    "severities": [Record.severities, Record.labels],
    "types": [Record.type, Record.labels],
    "versions": [Record.versions, Record.fix_versions, Record.labels],
}


@dataclass(frozen=True, kw_only=True)
class Word(Result):
    kind: Kind
    word: str
    count: int
    """The records that have it."""
    not_closed: int
    """Of those."""
    reading: str | None
    """Null where we have none."""
    sure: bool
    taught: bool
    """The reading is the team's."""


def list_words(session: Session, wholes: Sequence[Origin], vocabulary: Vocabulary) -> list[Word]:
    """By kind. Within each, first those that we are unsure of and that an open record has, and then the commonest."""
    words = []
    for kind in KINDS:
        states: defaultdict[str, Counter[DefectState]] = defaultdict(Counter)
        for whole in wholes:
            for word, state, count in _uses(session, whole, kind, vocabulary):
                states[word][state] += count
        # Where nothing marks the bugs, every record counts, and there is nothing to ask.
        if (
            kind == "types"
            and not vocabulary.reading(kind, NO_WORD)
            and not any(_has_unmarked(session, each) for each in wholes)
        ):
            states.pop(NO_WORD, None)
        seen = {word.casefold() for word in states}
        states |= {word: Counter() for word in getattr(vocabulary, kind) if word.casefold() not in seen}
        reader = _Reader(wholes, states)
        own = []
        for word, counts in states.items():
            taught = vocabulary.reading(kind, word)
            reading, sure = (taught, True) if taught else reader.reading(kind, word)
            total, not_closed = counts.total(), counts.total() - counts["closed"]
            own.append(
                Word(
                    kind=kind,
                    word=word,
                    count=total,
                    not_closed=not_closed,
                    reading=reading,
                    sure=sure,
                    taught=bool(taught),
                )
            )
        words += sorted(own, key=lambda each: (each.sure or not each.not_closed, -each.count, each.word))
    return words


def _has_unmarked(session: Session, whole: Origin) -> bool:
    return any(each.unread_type == "" for each in unclosed_of(session, whole).defects)


def _uses(
    session: Session, whole: Origin, kind: Kind, vocabulary: Vocabulary
) -> Iterator[tuple[str, DefectState, int]]:
    """PostgreSQL does the counting, by all that a record's state rests on."""
    columns = [Record.status, Record.is_open, Record.closing_inferred, *COLUMNS[kind]]
    query = select(func.count().label("records"), *columns).where(
        Record.origin_id == whole.id, ~Record.deleted, ~Record.pull_request
    )
    counting, moment = counting_of(whole), now()
    for row in session.execute(query.group_by(*columns)).mappings():
        defect = Defect("", moment, **{name: value for name, value in row.items() if name != "records"})
        state = state_of(vocabulary.read(defect), counting)
        yield from ((word, state, row["records"]) for word in set(_words_of(defect, kind, vocabulary)))


def _words_of(defect: Defect, kind: Kind, vocabulary: Vocabulary) -> Sequence[str]:
    if kind == "severities":
        taught = [label for label in defect.labels if vocabulary.reading(kind, label)]
        return [*severities_of(defect), *alarms_of(defect), *taught] or [NO_WORD]
    if kind == "versions":
        return [*with_labelled_versions(defect).versions, *defect.fix_versions]
    return list(filter(None, [defect.status if kind == "statuses" else type_of(defect)]))


class _Reader:
    """Our own readings of the words of one kind, each with whether we are sure."""

    def __init__(self, wholes: Sequence[Origin], states: dict[str, Counter[DefectState]]) -> None:
        self.states = states
        self.bug_types = {plain_name(name) for whole in wholes for name in counting_of(whole).bug_type}
        self.told_the_states = all(whole.kind == "source" or counting_of(whole).closed_status for whole in wholes)
        numbered = [word for word in states if parse_version(word).numbers]
        self.usual_version = max(numbered, key=lambda word: ("." in word, states[word].total(), word), default="")

    def reading(self, kind: Kind, word: str) -> tuple[str | None, bool]:
        if kind == "statuses":
            return self._status(word)
        reading = {"severities": self._severity, "types": self._type, "versions": self._version}[kind](word)
        return reading, reading is not None

    def _status(self, word: str) -> tuple[str | None, bool]:
        """A status that we do not know is taken for open where its records have no resolution and no closing date."""
        found = set(+self.states[word])
        if len(found) > 1 or "unknown" in found:
            return None, False
        [state] = found
        return state, state == "closed" or self.told_the_states or is_open_by_name(word) is not None

    def _severity(self, word: str) -> str | None:
        if word == NO_WORD or not is_release(word):
            return "minor" if grades.marks_only_the_severe(self.states.keys() - {NO_WORD}) else None
        return grades.reading_of(word)

    def _type(self, word: str) -> str | None:
        if plain_name(word) in self.bug_types or (is_bug_type(word) and not self.bug_types):
            return "bug"
        return "other" if is_other_work(word) else None

    def _version(self, word: str) -> str | None:
        return word if is_release(word) and place(word, self.usual_version, {}) else None
