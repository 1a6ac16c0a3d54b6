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


def with_labelled_versions(defect: Defect) -> Defect:
    """They take the place of a milestone that only stood in for them."""
    if not (labelled := list(filter(None, map(version_in, defect.labels)))):
        return defect
    own = () if defect.versions == defect.fix_versions else defect.versions
    return replace(defect, versions=tuple(dict.fromkeys((*own, *labelled))))


@lru_cache(maxsize=4096)
def version_in(label: str) -> str | None:
    """Not `affects: windows 11`, which has a name before its number."""
    found = FOUND_IN.fullmatch(label.strip())
    version = parse_version(found[1]) if found else None
    return found[1] if found and version and version.numbers and not version.prefix else None
