"""The names of parts' datasets."""

import hashlib
import itertools
import re
from collections.abc import Iterator

LONGEST_NAME = 100


def part_names(whole: str, value: str) -> Iterator[str]:
    """In order of preference, without end. A digest keeps apart the values that had to be escaped or cut."""
    plain = f"{whole}.{re.sub(r'[^A-Za-z0-9._-]+', '-', value)}"
    if plain == f"{whole}.{value}" and len(plain) <= LONGEST_NAME:
        yield plain
    for number in itertools.count():
        digest = hashlib.sha256(f"{whole}/{value}/{number}".encode()).hexdigest()[:6]
        yield f"{plain[: LONGEST_NAME - 7]}-{digest}"
