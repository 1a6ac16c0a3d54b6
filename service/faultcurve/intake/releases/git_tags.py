"""Ship dates from the tags of a git checkout."""

import re
import subprocess
from datetime import UTC, date, datetime
from pathlib import Path

from faultcurve.core import InvalidInput

# A name, if any, and then a version: v2, 1.4, shop-1.4.0, release/2.0-rc1. Not build-1234, and not a day.
VERSION_TAG = re.compile(r"(?:.*[-_/])?(?:v\d+|[vr]?\d+(?:[._]\d+)+)(?:[-.+_]?[a-z][\w.-]*)?", re.IGNORECASE)


def read_git_tags(folder: Path) -> dict[str, date]:
    """The day on which each was made; for one without a message, the day of its commit."""
    command = ["git", "-C", str(folder), "for-each-ref", "--format=%(refname:strip=2) %(creatordate:unix)", "refs/tags"]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    except OSError as error:
        raise InvalidInput(f"git cannot be run: {error.strerror}. Install it, or give the dates in a file.") from None
    if done.returncode:
        raise InvalidInput(f"git cannot list the tags in {folder}: {done.stderr.strip()}")
    tags = (line.partition(" ") for line in done.stdout.splitlines())
    found = {
        name: datetime.fromtimestamp(int(seconds), UTC).date()
        for name, _, seconds in tags
        if seconds.isdecimal() and VERSION_TAG.fullmatch(name)
    }
    if not found:
        raise InvalidInput(f"No tag in {folder} names a version. In a shallow clone, run git fetch --tags first.")
    return found
