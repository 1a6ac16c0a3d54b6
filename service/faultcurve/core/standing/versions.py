"""Where a version lies from a release. Only what is plainly earlier or later is said to be."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Literal

from faultcurve.core.releases.names import SERVICE_PACK, VersionName, is_release, parse_version, same_release

Place = Literal["in", "earlier", "later"]

# A third number of this size counts builds, and a first one is a year or a build.
BUILDS, YEARS = 100, 1000
WILDCARD = re.compile(r"\.[x*]")
YEAR, WEEKS = re.compile(r"(?<!\d)20\d\d(?!\d)"), 53
ANOTHER_VERSION = re.compile(rf"\d\.[\dx]|{YEAR.pattern}")
UNNUMBERED_BUILD = re.compile(r"|[\W_]*(?:snapshot|dev|nightly).*")


def place(version: str, release: str, dates: Mapping[str, date]) -> Place | None:
    """None where nothing tells. `dates` order the names that their numbers do not.

    >>> [place(name, "3.0", {}) for name in ("3.0.0+45", "3.0-rc2", "2.1", "3.0.1", "3.x", "Sprint 14", "main")]
    ['in', 'in', 'earlier', 'later', None, None, None]
    """
    if version.casefold() == release.casefold() or same_release(version, release):
        return "in"
    if not is_release(version):
        return None
    own, other = parse_version(version), parse_version(release)
    when, then = _time_in(version), _time_in(release)
    if when and then and when[0] == then[0] and when != then:
        return "earlier" if when < then else "later"
    if _is_a_build_of(own, other):
        return "in"
    if _can_be_ordered(own, other):
        return "earlier" if _order(own) < _order(other) else "later"
    if version in dates and release in dates and dates[version] != dates[release]:
        return "earlier" if dates[version] < dates[release] else "later"
    return None


def _time_in(name: str) -> tuple[str, int, int] | None:
    """Of one that is named for a part of a year, as `2026-11` and `Q4 2026` are: its pattern, year and part."""
    numbers = sorted(map(int, re.findall(r"\d{1,18}", name)))
    if len(numbers) != 2 or numbers[0] > WEEKS or not YEAR.fullmatch(str(numbers[1])) or parse_version(name).is_preview:
        return None
    return re.sub(r"\d+", "0", YEAR.sub("y", name.casefold())), numbers[1], numbers[0]


def _is_a_build_of(own: VersionName, release: VersionName) -> bool:
    """Whatever follows its numbers, unless that makes it a patch or a whole line."""
    named_alike = own.prefix == release.prefix or not (own.prefix and release.prefix)
    same_numbers = bool(own.numbers) and _order(own)[:2] == _order(release)[:2]
    is_dotted = len(own.numbers) > 1 or own.prefix == release.prefix
    return named_alike and same_numbers and is_dotted and not (release.is_preview or WILDCARD.match(own.suffix))


def _can_be_ordered(own: VersionName, release: VersionName) -> bool:
    if not (own.numbers and release.numbers) or own.prefix != release.prefix or ANOTHER_VERSION.search(own.suffix):
        return False
    # Of a candidate, the bare number or a snapshot may be an earlier build as well as a later one.
    if release.is_preview and _order(own)[0] == _order(release)[0] and UNNUMBERED_BUILD.fullmatch(own.suffix):
        return False
    first, other = own.numbers[0], release.numbers[0]
    if max(first, other) >= YEARS and len(str(first)) != len(str(other)):
        return False
    # A lone 14 beside 3.0 is a build or a sprint.
    if (len(own.numbers) > 1) != (len(release.numbers) > 1) and abs(first - other) > 1:
        return False
    return not (_may_be_its_line(own, release) or _may_number_its_builds(own, release))


def _may_be_its_line(own: VersionName, release: VersionName) -> bool:
    """As 3.x and 3 are of 3.1."""
    begins_it = (*release.numbers, 0, 0)[: len(own.numbers)] == own.numbers
    return begins_it and (bool(WILDCARD.match(own.suffix)) or len(own.numbers) == 1 < len(release.numbers))


def _may_number_its_builds(own: VersionName, release: VersionName) -> bool:
    """As 3.0.0.45 and 3.0.4512 may of 3.0."""
    count = len(release.numbers)
    if len(own.numbers) <= count or own.numbers[:count] != release.numbers:
        return False
    more = own.numbers[count:]
    return more[0] >= BUILDS or (len(own.numbers) > 3 and not any(more[:-1]))


def _order(version: VersionName) -> tuple[object, ...]:
    _, numbers, is_final, suffix = version.order
    pack = SERVICE_PACK.match(version.suffix)
    return numbers, int(pack[1]) if pack else 0, is_final, suffix
