"""The file of words and waivers that a team keeps in its repository, to judge an export without a server."""

import tomllib
from datetime import UTC, date, datetime, time

from pydantic import Field, ValidationError

from faultcurve.core import InvalidInput, Waiver
from faultcurve.core.releases.names import same_release
from faultcurve.intake.defects.vocabulary import Vocabulary
from faultcurve.intake.fields import Input, Reason, Text, explain


class WrittenWaiver(Input):
    """Nothing remembers the last export, so the file itself says how the defects stood."""

    defects: list[Text] = Field(min_length=1)
    reason: Reason
    given_by: Text
    given_on: date
    severities: list[Text]
    status: Text | None = None
    """Needed only for a defect that had been reopened already."""
    expires: date | None = None
    release: Text | None = None


class TeamFile(Input):
    words: Vocabulary = Vocabulary()
    waivers: list[WrittenWaiver] = Field([])

    def waivers_for(self, release: str | None) -> list[Waiver]:
        return [
            Waiver(
                defect=defect,
                reason=each.reason,
                given_by=each.given_by,
                expires=each.expires,
                severities=tuple(each.severities),
                status=each.status,
                as_of=datetime.combine(each.given_on, time.max, UTC),
            )
            for each in self.waivers
            if each.release is None or (release is not None and same_release(each.release, release))
            for defect in each.defects
        ]


def read_team_file(content: bytes, name: str) -> TeamFile:
    try:
        return TeamFile.model_validate(tomllib.loads(content.decode("utf-8-sig")))
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise InvalidInput(f"{name} is not TOML in UTF-8: {error}.") from None
    except ValidationError as error:
        raise InvalidInput(f"In {name}: {explain(error.errors())}") from None
