"""Release targets that are stored on a project or a dataset."""

from typing import Any, Self

from pydantic import Field, FiniteFloat, model_validator

from faultcurve.core import Targets
from faultcurve.intake.fields import Input, Text, example
from faultcurve.store.tables import Dataset


class StoredTargets(Input):
    """What the gate checks when it is given no targets. At least one is needed."""

    model_config = example({"max_failures": 5, "period": 4, "time_unit": "week"})

    max_failure_rate: FiniteFloat | None = Field(None, gt=0)
    min_mtbf: FiniteFloat | None = Field(None, gt=0)
    max_remaining: int | None = Field(None, ge=0)
    max_failures: int | None = Field(None, ge=0)
    """In the next `period`."""
    period: FiniteFloat | None = Field(None, gt=0)
    min_reliability: float | None = Field(None, gt=0, lt=1)
    """Over `mission_time`."""
    mission_time: FiniteFloat | None = Field(None, gt=0)
    max_open: int | None = Field(None, ge=0)
    """Defects that are open now."""
    open_severity: list[Text] | Text | None = Field(None, max_length=200)
    """The severities that `max_open` counts, as a list or with commas. Without it, all."""
    open_inherited: bool = False
    """`max_open` also counts what was found in earlier releases and is not planned for a later one."""
    confidence: float = Field(0.9, gt=0.5, le=0.99)
    time_unit: Text | None = None
    """The unit of these times, converted for each dataset. Without it they are in each dataset's own."""
    releases_only: bool = False
    """A project's targets then do not hold for a whole that is split into releases, nor for its part "Unknown"."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        self.as_targets().require_one()
        return self

    def as_stored(self) -> dict[str, Any]:
        unset = {name for name in ("releases_only", "open_inherited") if not getattr(self, name)}
        return self.model_dump(exclude_none=True, exclude=unset)

    def as_targets(self) -> Targets:
        names = set(StoredTargets.model_fields) - {"releases_only"}
        return Targets(**self.model_dump(include=names, exclude_none=True))


def targets_of(dataset: Dataset) -> StoredTargets | None:
    """A dataset's own take the place of its project's."""
    stored = dataset.targets or dataset.project.targets
    if not stored or (stored.get("releases_only") and not dataset.targets and dataset.origin.is_beside_releases):
        return None
    return StoredTargets(**stored)
