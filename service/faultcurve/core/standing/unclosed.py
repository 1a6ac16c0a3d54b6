"""A tracker's defects that are not known to be closed, with all that their standing rests on."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property, lru_cache
from typing import NamedTuple

from faultcurve.core.backlog.defects import TrackedDefect
from faultcurve.core.standing.versions import Place


class Traits(NamedTuple):
    """Defects with the same traits have the same standing."""

    severities: tuple[str, ...]
    versions: tuple[str, ...]
    fix_versions: tuple[str, ...]
    components: tuple[str, ...]
    unread_status: str | None
    unread_type: str | None
    vanished: bool
    duplicate_of: str | None
    alarms: tuple[str, ...]


@lru_cache(maxsize=4096)
def _shared(traits: Traits) -> Traits:
    """Equal ones that are one object take less room, and are quicker to group by."""
    return traits


class _WithTraits:
    """A slot for the traits, which is no field and so is not stored. A cached_property would double a defect's size."""

    __slots__ = ("_traits",)
    _traits: Traits


@dataclass(frozen=True, slots=True)
class UnclosedDefect(_WithTraits):
    defect: TrackedDefect
    record_id: str = ""
    """The tracker's own, which may be another than the one that people know."""
    status: str | None = None
    versions: tuple[str, ...] = ()
    fix_versions: tuple[str, ...] = ()
    unread_type: str | None = None
    """Where nothing says whether it is a defect at all: its type, which may be empty."""
    vanished: bool = False
    duplicate_of: str | None = None
    """It is closed as a duplicate of this one, which is not."""
    last_closed: datetime | None = None
    """Left over from an earlier closing."""
    alarms: tuple[str, ...] = ()
    """Labels such as `release-blocker`, beside a severity of its own."""

    @property
    def traits(self) -> Traits:
        """They outlast the counts that leave this defect as it is."""
        try:
            return self._traits
        except AttributeError:
            object.__setattr__(self, "_traits", self._find_traits())
            return self._traits

    def _find_traits(self) -> Traits:
        defect = self.defect
        status = (self.status or "") if defect.state == "unknown" else None
        where, rest = (self.versions, self.fix_versions, defect.components), (self.duplicate_of, self.alarms)
        return _shared(Traits(defect.severities, *where, status, self.unread_type, self.vanished, *rest))


@dataclass(frozen=True, kw_only=True)
class Unclosed:
    """Of every release and component."""

    defects: tuple[UnclosedDefect, ...] = ()
    later: tuple[UnclosedDefect, ...] = ()
    """Those that were filed after the day that the data is asked about."""
    synonyms: Mapping[str, str] = field(default_factory=dict)
    """The severities that the team has taught us, each with the one that it equals and that its defects have here."""
    ungraded_is_mild: bool = False
    """The team only ever marks what is severe."""
    places: Mapping[str, Place] = field(default_factory=dict)
    """The versions that the team has placed against every release."""

    @cached_property
    def by_traits(self) -> dict[Traits, list[UnclosedDefect]]:
        groups = defaultdict(list)
        for each in self.defects:
            groups[each.traits].append(each)
        return dict(groups)

    @cached_property
    def severities(self) -> list[str]:
        """Those that a target may name although no counted defect has them: the taught, and those of the vanished."""
        vanished = (name for each in self.by_traits if each.vanished for name in each.severities)
        return sorted({*self.synonyms, *self.synonyms.values(), *vanished})

    @cached_property
    def versions(self) -> list[str]:
        return sorted({name for each in self._all_traits for name in (*each.versions, *each.fix_versions)})

    @cached_property
    def components(self) -> list[str]:
        return sorted({name for each in self._all_traits for name in each.components})

    @property
    def _all_traits(self) -> set[Traits]:
        return {*self.by_traits, *(each.traits for each in self.later)}


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """Which of a tracker's defects one dataset is about. What is empty does not narrow it."""

    versions: tuple[str, ...] = ()
    """The names of its release: several for a group of versions."""
    components: tuple[str, ...] = ()
    severities: tuple[str, ...] = ()
    dates: Mapping[str, date] = field(default_factory=dict)
    """Of all the dated releases."""
    is_out: bool = False
