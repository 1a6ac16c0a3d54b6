"""Ship dates from the tags of a git checkout."""

import subprocess
from datetime import UTC, date, datetime
from pathlib import Path

from faultcurve.core import InvalidInput
from faultcurve.core.releases.tags import names_a_version
from faultcurve.intake.reading import some_of


def read_git_tags(folder: Path) -> dict[str, date]:
    """The day on which each was made; for one without a message, the day of its commit."""
    lines = _git(folder, "for-each-ref", "--format=%(refname:strip=2) %(creatordate:unix)", "refs/tags").splitlines()
    found = {
        name: datetime.fromtimestamp(int(seconds), UTC).date()
        for name, _, seconds in (line.partition(" ") for line in lines)
        if seconds.isdecimal() and names_a_version(name)
    }
    if not lines:
        raise InvalidInput(f"{folder} has no tags. In a shallow clone, run git fetch --tags first.")
    if not found:
        names = some_of([line.partition(" ")[0] for line in lines])
        raise InvalidInput(f"No tag in {folder} has a version such as 1.4 in it: {names}. Give the dates in a file.")
    return found


def is_shallow(folder: Path) -> bool:
    """Such a clone, as CI servers make them, lacks the earlier tags."""
    return _git(folder, "rev-parse", "--is-shallow-repository").strip() == "true"


def _git(folder: Path, *arguments: str) -> str:
    command = ["git", "-C", str(folder), *arguments]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    except OSError as error:
        raise InvalidInput(f"git cannot be run: {error.strerror}. Install it, or give the dates in a file.") from None
    if done.returncode:
        raise InvalidInput(f"git cannot list the tags in {folder}: {done.stderr.strip()}")
    return done.stdout
