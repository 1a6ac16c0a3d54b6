"""Ship dates as they were given, which of them holds for each version, and where a release stands."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal, get_args

from faultcurve.core.releases.history import ShipDate, State
from faultcurve.core.releases.names import is_release, parse_version, same_version, spelt_like
from faultcurve.core.results import Result

Giver = Literal["tracker", "tags", "hand"]
"""Each outranks those before it."""
MOST_YEARS_AHEAD = 5
"""A later date is a tracker's way to say "some day", or a slip."""
NEAR = timedelta(weeks=2)


@dataclass(frozen=True)
class GivenDate:
    version: str
    date: date
    planned: bool = False
    is_tag: bool = False
    """A tag may be spelt otherwise than the version in the tracker."""


@dataclass(frozen=True)
class ChosenDate(ShipDate):
    given_by: Giver = "hand"


@dataclass(frozen=True)
class Release(Result):
    state: State | None = None
    """Null where nothing tells: it has no date, and is not retired."""
    ship_date: date | None = None
    planned: bool = False
    """Nobody has said that it did ship on that day."""
    given_by: Giver | None = None
    name: str | None = None
    """Its version, as the defects spell it."""

    def is_out(self, as_of: date) -> bool:
        """On its ship day itself, the decision may still be ahead."""
        if self.ship_date is None:
            return self.state == "retired"
        return not self.planned and self.ship_date < as_of


GivenDates = Mapping[Giver, Sequence[GivenDate]]


def choose_dates(given: GivenDates, versions: Collection[str], today: date) -> dict[str, ChosenDate]:
    """By version, spelt as the defects' `versions` are.

    A plan yields to news that the release has shipped. One by hand does so only once its day has passed.
    """
    known, chosen = _Spellings(versions), dict[str, ChosenDate]()
    names = {each: known.name_of(each) for dates in given.values() for each in dates if not each.is_tag}
    known.add(names.values())
    for giver in get_args(Giver):
        # The last one holds: a tag over a milestone, and of several tags the earliest.
        for each in sorted(given.get(giver, ()), key=lambda each: (each.is_tag, -each.date.toordinal())):
            name = names.get(each) or known.name_of(each)
            has_shipped = name in chosen and not chosen[name].planned
            if is_release(name) and not (each.planned and has_shipped and (giver != "hand" or each.date < today)):
                chosen[name] = ChosenDate(each.date, each.planned, giver)
    return {
        name: replace(each, planned=each.planned or each.date > today)
        for name, each in chosen.items()
        if is_in_sight(each.date, today)
    }


def is_in_sight(day: date, today: date) -> bool:
    return day - today <= timedelta(days=365.25 * MOST_YEARS_AHEAD)


def is_far_off(ship_day: date, as_of: date) -> bool:
    """So far that most of what will hold the release up has yet to be found."""
    return ship_day - as_of > NEAR


def ship_days(releases: Mapping[str, Release | None]) -> dict[str, ShipDate]:
    return {name: ShipDate(each.ship_date, each.planned) for name, each in releases.items() if each and each.ship_date}


class _Spellings:
    def __init__(self, versions: Collection[str]) -> None:
        self._by_numbers: dict[tuple[int, ...], set[str]] = {}
        self._models: dict[str, str] = {}
        self.add(versions)

    def add(self, versions: Collection[str]) -> None:
        for version in versions:
            self._by_numbers.setdefault(_significant(version), set()).add(version)
        for version in sorted([*self._models.values(), *versions], key=_as_model):
            if (parsed := parse_version(version)).numbers:
                self._models[parsed.prefix] = version

    def name_of(self, given: GivenDate) -> str:
        """Its own, unless just one known version is the same but for its spelling."""
        near = self._by_numbers.get(_significant(given.version), set())
        if given.version in near:
            return given.version
        for as_tag in (False, given.is_tag):
            if len(alike := [each for each in near if same_version(given.version, each, as_tag=as_tag)]) == 1:
                return alike[0]
        return self._in_style(given.version) if given.is_tag else given.version

    def _in_style(self, tag: str) -> str:
        """As its defects will probably spell it. Otherwise v1.2.3 would be of another group than 1.2.2."""
        own = parse_version(tag)
        model = self._models.get(own.prefix) or self._models.get("")
        if not own.prefix and len(self._models) == 1:
            [model] = self._models.values()
        return spelt_like(tag, model) if model and own.numbers else tag


def _as_model(version: str) -> tuple[object, ...]:
    """The latest that is no patch shows best how the next will be spelt."""
    parsed = parse_version(version)
    return parsed.kind != "patch", parsed.order, version


def _significant(version: str) -> tuple[int, ...]:
    return parse_version(version).order[1]
