"""Where one defect stands. It is elsewhere only if that is plain: whatever we cannot read leaves it unplaced."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from faultcurve.core.releases.names import is_no_plan, is_release, same_release
from faultcurve.core.standing.grades import unclear_among
from faultcurve.core.standing.unclosed import Coverage, Traits, Unclosed
from faultcurve.core.standing.versions import Place, place

Standing = Literal["in_it", "inherited", "unplaced", "vanished", "waived", "elsewhere"]
Cause = Literal["version", "component", "severity", "status", "type", "absent", "duplicate"]


@dataclass(frozen=True)
class Unclear:
    cause: Cause
    word: str = ""
    """The one that we cannot read. Empty where the defect has none."""


class Rules:
    """For one dataset, and the severities that a target counts. With none, it counts all."""

    def __init__(
        self, unclosed: Unclosed, coverage: Coverage, severities: tuple[str, ...], *, with_inherited: bool
    ) -> None:
        self.unclosed, self.coverage, self.severities, self.with_inherited = (
            unclosed,
            coverage,
            severities,
            with_inherited,
        )
        self.components = {name.casefold() for name in coverage.components}
        self.place, self.by_severity = cache(self._place), cache(self._by_severity)

    def standing(self, traits: Traits) -> tuple[Standing, Unclear | None]:
        severity = self.by_severity(traits.severities, traits.alarms)
        if severity == "elsewhere":
            return "elsewhere", None
        version = self._by_version(traits)
        found = [version, self._by_component(traits), severity]
        if "elsewhere" in found:
            return "elsewhere", None
        if version == "inherited" and not self.with_inherited:
            return "inherited", None
        if traits.vanished:
            return "vanished", Unclear("absent")
        if traits.duplicate_of:
            return "vanished", Unclear("duplicate", traits.duplicate_of)
        if unclear := [each for each in found if isinstance(each, Unclear)]:
            return "unplaced", unclear[0]
        if traits.unread_type is not None:
            return "unplaced", Unclear("type", traits.unread_type)
        if traits.unread_status is not None:
            return "unplaced", Unclear("status", traits.unread_status)
        return "inherited" if version == "inherited" else "in_it", None

    def _by_severity(self, severities: tuple[str, ...], alarms: tuple[str, ...]) -> Standing | Unclear:
        if not self.severities or set(severities) & set(self.severities):
            return "in_it"
        if alarm := next((label for label in alarms if unclear_among((label,), self.severities)), None):
            return Unclear("severity", alarm)
        # "Unspecified" is as empty a severity as it is a version.
        if not (graded := tuple(filter(is_release, severities))):
            return "elsewhere" if self.unclosed.ungraded_is_mild else Unclear("severity")
        word = unclear_among(graded, self.severities)
        return Unclear("severity", word) if word else "elsewhere"

    def _by_component(self, traits: Traits) -> Standing | Unclear:
        own = {name.casefold() for name in traits.components}
        if not self.components or any(_is_within(name, each) for name in own for each in self.components):
            return "in_it"
        if any(_is_within(each, name) for name in own for each in self.components):
            return Unclear("component")
        return "elsewhere" if any(map(is_release, traits.components)) else Unclear("component")

    def _by_version(self, traits: Traits) -> Standing | Unclear:
        found = {name: self.place(name) for name in traits.versions}
        planned = {name: self.place(name) for name in traits.fix_versions if self.place(name) or not is_no_plan(name)}
        if not self.coverage.versions or "in" in (*found.values(), *planned.values()):
            return "in_it"
        if not any(map(is_release, self.coverage.versions)):
            return "elsewhere"
        # A plan that we cannot read may be for this release, whatever else is known.
        if unread := [name for name, where in planned.items() if where is None]:
            return Unclear("version", unread[0])
        if "later" in planned.values():
            return "elsewhere"
        if unread := [name for name, where in found.items() if where is None]:
            return Unclear("version", unread[0])
        if "earlier" in (*found.values(), *planned.values()):
            return "inherited"
        return "elsewhere" if found else Unclear("version")

    def _place(self, version: str) -> Place | None:
        places = {place(version, release, self.coverage.dates) for release in self.coverage.versions}
        is_named = any(same_release(version, release) for release in self.coverage.versions)
        if not is_named and (taught := self.unclosed.places.get(version.casefold())):
            return taught
        if "in" in places:
            return "in"
        return "earlier" if "earlier" in places else "later" if "later" in places else None


def _is_within(component: str, other: str) -> bool:
    """Components may be paths, as `shop/cart` is."""
    return component == other or (component.startswith(other) and component[len(other) :].lstrip()[:1] in set("\\/>:"))
