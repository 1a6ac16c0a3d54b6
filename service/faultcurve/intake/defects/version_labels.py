"""Labels such as `affects: 3.0`, which say where a defect was found in trackers that have no field for it."""

import re
from dataclasses import replace
from functools import lru_cache

from faultcurve.core.releases.names import parse_version
from faultcurve.intake.defects.records import Defect

FOUND_IN = re.compile(
    r"(?:affect(?:s|ed|ing)?|(?:found|seen|reported|observed|detected|regression|regressed|introduced|broken)[\W_]?in)"
    r"(?:[\W_]?(?:versions?|releases?))?[\s:/=_-]+(.+)",
    re.IGNORECASE,
)
BUILD = re.compile(r"[\w.+-]+")


def with_labelled_versions(defect: Defect) -> Defect:
    """They take the place of a milestone that only stood in for them."""
    if not (labelled := [version for label in defect.labels for version in versions_in(label)]):
        return defect
    own = () if defect.versions == defect.fix_versions else defect.versions
    return replace(defect, versions=tuple(dict.fromkeys((*own, *labelled))))


@lru_cache(maxsize=4096)
def versions_in(label: str) -> tuple[str, ...]:
    """Not a number with a name before it or a unit after it.

    >>> [versions_in(f"affects: {each}") for each in ("3.0, v4", "3.x", "4 beta", "windows 11", "32-bit", "0.5%")]
    [('3.0', 'v4'), ('3.x',), ('4 beta',), (), (), ()]
    """
    found = FOUND_IN.fullmatch(label.strip())
    return tuple(filter(_is_a_version, map(str.strip, found[1].split(",")))) if found else ()


def _is_a_version(text: str) -> bool:
    version = parse_version(text)
    if not version.numbers or version.prefix:
        return False
    is_build = len(version.numbers) > 1 and BUILD.fullmatch(version.suffix)
    return bool(version.suffix in ("", ".x") or version.is_preview or is_build)
