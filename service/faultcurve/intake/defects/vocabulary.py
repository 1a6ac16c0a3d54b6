"""A team's own words, and reading defect records by them."""

from dataclasses import replace
from functools import cached_property
from typing import Literal

from pydantic import Field

from faultcurve.core.releases.names import is_release
from faultcurve.core.standing.versions import Place
from faultcurve.intake.defects.bug_markers import is_bug_label, is_other_work
from faultcurve.intake.defects.links import link_to
from faultcurve.intake.defects.records import Defect
from faultcurve.intake.defects.states import severities_of
from faultcurve.intake.defects.version_labels import with_labelled_versions
from faultcurve.intake.fields import Input, Text

StatusReading = Literal["open", "closed"]
TypeReading = Literal["bug", "other"]

MOST_WORDS = 2000
NO_WORD = "(none)"
"""Among the severities and the types, it stands for a record that has none."""
PLACES: dict[str, Place] = {"every": "in", "earlier": "earlier", "later": "later"}


class Vocabulary(Input):
    """Each word with its reading. They outrank our own readings, the tracker's and the options of a count."""

    statuses: dict[Text, StatusReading] = Field({}, max_length=MOST_WORDS)
    severities: dict[Text, Text] = Field({}, max_length=MOST_WORDS)
    """A severity or a label, and the severity that it equals."""
    types: dict[Text, TypeReading] = Field({}, max_length=MOST_WORDS)
    versions: dict[Text, Text] = Field({}, max_length=MOST_WORDS)
    """A version and the release that it means, or else `earlier`, `later` or `every`, as seen from any release."""

    @cached_property
    def readings(self) -> dict[str, dict[str, str]]:
        """By kind, and by word without regard to case."""
        return {
            kind: {word.casefold(): reading for word, reading in words.items()}
            for kind, words in self.model_dump(include=set(Vocabulary.model_fields)).items()
        }

    @property
    def places(self) -> dict[str, Place]:
        return {word: PLACES[reading] for word, reading in self.readings["versions"].items() if reading in PLACES}

    def reading(self, kind: str, word: str | None) -> str | None:
        return self.readings[kind].get((word or "").casefold())

    def read(self, defect: Defect) -> Defect:
        defect = with_labelled_versions(defect)
        if not any(self.readings.values()):
            return defect
        status, kind = self.reading("statuses", defect.status), self.reading("types", type_of(defect))
        return replace(
            defect,
            taught_open=None if status is None else status == "open",
            taught_bug=None if kind is None else kind == "bug",
            severities=self._severities(defect),
            versions=self._versions(defect.versions),
            fix_versions=self._versions(defect.fix_versions),
        )

    def _severities(self, defect: Defect) -> tuple[str, ...]:
        taught = [label for label in defect.labels if self.reading("severities", label)]
        names = [*severities_of(defect), *taught] or [NO_WORD]
        if not any(self.reading("severities", name) for name in names):
            return defect.severities
        return tuple(dict.fromkeys(self.reading("severities", name) or name for name in names))

    def _versions(self, names: tuple[str, ...]) -> tuple[str, ...]:
        readings = ((name, self.reading("versions", name)) for name in names)
        return tuple(
            dict.fromkeys(name if reading is None or reading in PLACES else reading for name, reading in readings)
        )


class Knowledge(Vocabulary):
    """All that a service has been told of one tracker's defects."""

    tracker_url: str | None = None
    placements: dict[str, str] = Field({})
    """By id, the release that a defect was found in. A version of its own outranks that."""

    def read(self, defect: Defect) -> Defect:
        name = defect.key or defect.id
        if name in self.placements and not any(map(is_release, defect.versions)):
            defect = replace(defect, versions=(self.placements[name],))
        if self.tracker_url and not defect.url:
            defect = replace(defect, url=link_to(self.tracker_url, name))
        return super().read(defect)


def type_of(defect: Defect) -> str | None:
    """None where its labels say what it is."""
    if defect.type or any(is_bug_label(label) or is_other_work(label) for label in defect.labels):
        return defect.type
    return NO_WORD
