"""A team's own words for statuses, severities, types and versions."""

from typing import Annotated

from fastapi import Query
from pydantic import Field

from faultcurve.api.http.auth import CurrentCaller
from faultcurve.api.http.paging import Page, WholePage
from faultcurve.api.http.parameters import CurrentRuntime, Db, ProjectName
from faultcurve.api.http.routing import project_router
from faultcurve.intake.defects.vocabulary import MOST_WORDS, StatusReading, TypeReading, Vocabulary
from faultcurve.intake.fields import Input, Name, Text, example
from faultcurve.services.counting.words import teach_words, wholes_with_defects
from faultcurve.services.defects.reading import vocabulary_of
from faultcurve.services.defects.words import Word, list_words
from faultcurve.store.datasets import find_project, lock_project, origin_named

router = project_router("/words", "datasets")


class WordChanges(Input):
    """Each word with its reading, or with null to take that back. Case does not matter."""

    model_config = example({"statuses": {"Bounced": "open"}, "severities": {"Blocker (P0)": "Blocker"}})

    statuses: dict[Text, StatusReading | None] = Field({}, max_length=MOST_WORDS)
    severities: dict[Text, Text | None] = Field({}, max_length=MOST_WORDS)
    """A severity or a label, and the severity that it equals. `(none)` stands for a defect that has none."""
    types: dict[Text, TypeReading | None] = Field({}, max_length=MOST_WORDS)
    """`(none)` stands for a record that has neither a type nor a label that says what it is."""
    versions: dict[Text, Text | None] = Field({}, max_length=MOST_WORDS)
    """A version and the release that it means, or else `earlier`, `later` or `every`, as seen from any release."""


@router.get("", name="list_words")
def get_words(
    db: Db,
    project: ProjectName,
    paging: WholePage,
    dataset: Annotated[Name | None, Query(description="Count only the records behind this one.")] = None,
) -> Page[Word]:
    """The statuses, severities, types and versions in the data, each with its count and how it is read."""
    with db.read() as session:
        owner = find_project(session, project)
        wholes = [origin_named(session, owner, dataset).owner] if dataset else wholes_with_defects(session, owner)
        return paging.of_list(list_words(session, wholes, vocabulary_of(session, owner.id)))


@router.patch("")
def change_words(runtime: CurrentRuntime, project: ProjectName, body: WordChanges, caller: CurrentCaller) -> Vocabulary:
    """Correct some readings, for all the project's data, now and later. The reply has all that it has been taught."""
    with runtime.database.write() as session:
        owner = lock_project(session, project)
        teach_words(session, runtime, caller, owner, body.model_dump())
        return vocabulary_of(session, owner.id)
