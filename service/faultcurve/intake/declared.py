"""What a team has said of its data, and holds for the next file too."""

from dataclasses import dataclass, field

from faultcurve.core.data.series import Scope
from faultcurve.core.releases.given_dates import GivenDates
from faultcurve.core.releases.tags import TagRules
from faultcurve.intake.defects.vocabulary import Vocabulary


@dataclass(frozen=True)
class Declared:
    scope: Scope | None = None
    """It holds unless the options or a dataset body name another."""
    ship_dates: GivenDates = field(default_factory=dict)
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    tag_rules: TagRules = field(default_factory=TagRules)
