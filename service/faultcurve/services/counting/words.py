"""Storing a team's words, and counting its defects again by them. The caller holds the project's lock."""

from collections.abc import Mapping

from sqlalchemy import select
from sqlalchemy.orm import Session

from faultcurve.core import InvalidInput
from faultcurve.intake.defects.vocabulary import MOST_WORDS
from faultcurve.services.access.callers import Caller
from faultcurve.services.access.changes import record_change
from faultcurve.services.counting.counts import recount_if_complete
from faultcurve.services.runtime import Runtime
from faultcurve.store.tables import Origin, Project


def teach_words(
    session: Session,
    runtime: Runtime,
    caller: Caller,
    project: Project,
    changes: Mapping[str, Mapping[str, str | None]],
) -> None:
    """By kind and word. None takes a reading back, and the other words stay as they are."""
    words = dict(project.words)
    for kind, readings in changes.items():
        named = {word.casefold() for word in readings}
        others = {word: reading for word, reading in words.get(kind, {}).items() if word.casefold() not in named}
        words[kind] = others | {word: reading for word, reading in readings.items() if reading is not None}
        if len(words[kind]) > MOST_WORDS:
            raise InvalidInput(
                f"{kind}: a project may have {MOST_WORDS:,} of them. Take back some that are not in use."
            )
    before, after = _flat(project.words), _flat(words)
    if before != after:
        changed = {name for name in before | after if before.get(name) != after.get(name)}
        before, after = ({name: each[name] for name in each if name in changed} for each in (before, after))
        record_change(session, caller, project.id, None, "words", before, after)
        project.words = words
        count_all_again(session, runtime, project)


def count_all_again(session: Session, runtime: Runtime, project: Project) -> None:
    for whole in wholes_with_defects(session, project):
        recount_if_complete(session, runtime, whole)


def wholes_with_defects(session: Session, project: Project) -> list[Origin]:
    query = select(Origin).filter_by(project_id=project.id, whole_id=None).order_by(Origin.id)
    return [origin for origin in session.scalars(query) if origin.has_defects]


def _flat(words: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    return {
        f"{word!r} among the {kind}": reading for kind, readings in words.items() for word, reading in readings.items()
    }
