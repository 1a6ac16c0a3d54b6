"""Release targets that are stored on a project or a dataset."""

from typing import Annotated, Any, Self

from pydantic import Field, FiniteFloat, model_validator

from faultcurve.core import Targets
from faultcurve.core.decision.budget_checks import budget_days
from faultcurve.core.doubts import EVERY_TARGET, TEST_TARGETS
from faultcurve.intake.fields import Input, Name, Text, example
from faultcurve.store.tables import Dataset, Origin


class StoredTargets(Input):
    """What the gate checks when it is given no targets. At least one is needed."""

    model_config = example({"max_open": 0, "open_severity": ["Blocker"], "failure_budget": 60, "releases_only": True})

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
    failure_budget: int | None = Field(None, ge=0)
    """Failures in the first `budget_period` from the ship day, whether that is ahead, under way or over."""
    budget_period: Annotated[FiniteFloat, Field(gt=0)] | Text | None = None
    """Such as `4w`, which is the default."""
    max_failing_tests: int | None = Field(None, ge=0)
    """Tests that are red in the newest run. A project's does not hold for a release that is out."""
    tests_from: Name | None = None
    """The dataset with those runs. By default, the one that is judged."""
    confidence: float = Field(0.9, gt=0.5, le=0.99)
    time_unit: Text | None = None
    """The unit of these times, converted for each dataset. Without it they are in each dataset's own."""
    releases_only: bool = False
    """A project's targets then leave out a whole that is split into releases, its part "Unknown", and `tests_from`."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        self.as_targets().require_one()
        if self.budget_period is not None:
            # A bare number is in each dataset's own unit, and none of those is shorter than a day.
            budget_days(self.as_targets(), "day")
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
    if dataset.targets or not stored:
        return StoredTargets(**stored) if stored else None
    origin = dataset.origin
    if stored.get("releases_only") and (origin.is_beside_releases or dataset.name == stored.get("tests_from")):
        return None
    if stored.get("tests_from") and _has_left_the_tests_behind(origin):
        stored = {name: value for name, value in stored.items() if name not in ("max_failing_tests", "tests_from")}
    return StoredTargets(**stored) if stored.keys() & {*EVERY_TARGET, *TEST_TARGETS} else None


def _has_left_the_tests_behind(origin: Origin) -> bool:
    """Once a release is out, the newest run is of the next. A group of versions may always ship another."""
    whole = origin.owner
    is_group = whole.counting.get("split_depth") or whole.counting.get("split_group")
    return bool(origin.release and whole.as_of and not is_group and origin.release.is_out(whole.as_of.date()))
