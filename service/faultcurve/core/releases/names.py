"""What a version's name says: whether it is a release, of which kind, and where it stands among the others."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Kind = Literal["major", "minor", "patch"]

NUMBERS = re.compile(r"\d{1,18}(?:[._]\d{1,18})*")
PREVIEW = re.compile(
    r"[\W_]*(alpha|beta|rc|cr|candidate|pre|preview|prerelease|dev|snapshot|ea|milestone|canary|next|nightly|insiders?"
    r"|test|unstable|experimental|m|a|b)(?![a-z])"
)
SERVICE_PACK = re.compile(r"[\W_]*(?:sp|u|p|patch|update|hotfix|hf|fp)[\W_]*(\d{1,9})")
SPRINT = re.compile("sprint|iteration", re.IGNORECASE)
# What trackers hold where nobody knew the version, or where there is none.
PLACEHOLDER = re.compile(
    r"\W*(unknown|unspecified|undefined|unassigned|unscheduled|none|null|n/?a|not (?:applicable|set|specified|known)"
    r"|no (?:version|milestone)|other|all|any|tbd|trunk|master|main|head|nightly|latest|current|dev|devel|development"
    r"|future|backlog|icebox|next|unreleased)?(?: (?:versions?|releases?|branch|builds?))?\W*"
)
UNDER_WAY = re.compile("trunk|master|main|head|nightly|latest|current|dev|next|unreleased|all|any")


@dataclass(frozen=True)
class VersionName:
    prefix: str
    numbers: tuple[int, ...]
    suffix: str

    @property
    def is_preview(self) -> bool:
        return bool(PREVIEW.match(self.suffix))

    @property
    def patch(self) -> int:
        """How many patches of its line came before, with itself."""
        if pack := SERVICE_PACK.match(self.suffix):
            return int(pack[1])
        return next((number for number in self.numbers[2:] if number), 0)

    @property
    def kind(self) -> Kind:
        return "patch" if self.patch else "major" if self.numbers and not any(self.numbers[1:]) else "minor"

    @property
    def line(self) -> tuple[str, tuple[int, ...]]:
        """2.4, 2.4.0 and 2.4.1 are of one line."""
        return self.prefix, (*self.numbers, 0, 0)[:2]

    @property
    def order(self) -> tuple[str, tuple[int, ...], bool, str]:
        """1.9 before 1.10, and 2.0-rc1 before 2.0."""
        padded = re.sub(r"\d+", lambda number: number[0].zfill(20), self.suffix)
        return self.prefix, _without_last_zeros(self.numbers), not self.is_preview, padded


@lru_cache(maxsize=4096)
def parse_version(name: str) -> VersionName:
    """A leading v, or a word such as release, is no part of it.

    >>> parse_version("v2.4.1").kind, parse_version("Firefox 60").kind
    ('patch', 'major')
    """
    text = name.strip().casefold()
    if not (found := NUMBERS.search(text)):
        return VersionName(text, (), "")
    prefix = re.sub(r"(?<![a-z])(releases?|rel|version|ver|tags?|[vr])(?![a-z])|[\W_]", "", text[: found.start()])
    return VersionName(prefix, tuple(map(int, re.split("[._]", found[0]))), text[found.end() :])


def is_release(name: str) -> bool:
    return not PLACEHOLDER.fullmatch(name.strip().casefold())


def is_no_plan(name: str) -> bool:
    """As a fix version. `main` or `next` is a plan, though we cannot say for which release."""
    return not (is_release(name) or UNDER_WAY.search(name.casefold()))


def is_preview_of(preview: str, release: str) -> bool:
    """3.0.0-rc1 is one of 3.0."""
    version = parse_version(preview)
    final = f"{version.prefix} {'.'.join(map(str, version.numbers))}"
    return version.is_preview and same_version(final, release, as_tag=True)


def same_version(one: str, other: str, *, as_tag: bool = False) -> bool:
    """`v1.4` is 1.4. A tag may also have the product's name in front, or more zeros: `shop-1.4.0`."""
    first, second = parse_version(one), parse_version(other)
    if re.sub(r"[\W_]", "", first.suffix) != re.sub(r"[\W_]", "", second.suffix):
        return False
    if not (as_tag and first.numbers and second.numbers):
        return (first.prefix, first.numbers) == (second.prefix, second.numbers)
    named_alike = first.prefix == second.prefix or not (first.prefix and second.prefix)
    return named_alike and _without_last_zeros(first.numbers) == _without_last_zeros(second.numbers)


def same_release(one: str, other: str) -> bool:
    """As defects name them. Shop 2.0.0 is 2.0, but Sprint 2 is not."""
    return same_version(one, other, as_tag=not SPRINT.search(one + other))


def spelt_like(name: str, model: str) -> str:
    """Both have numbers.

    >>> spelt_like("v1.3.0", "1.2"), spelt_like("shop-2_0_1-rc1", "Shop 1.2")
    ('1.3', 'Shop 2.0.1-rc1')
    """
    own, other = NUMBERS.search(name), NUMBERS.search(model)
    assert own and other
    numbers = re.split("[._]", own[0])
    while len(numbers) > len(parse_version(model).numbers) and not int(numbers[-1]):
        numbers.pop()
    return model[: other.start()] + ("_" if "_" in other[0] else ".").join(numbers) + name[own.end() :]


def _without_last_zeros(numbers: tuple[int, ...]) -> tuple[int, ...]:
    while numbers and not numbers[-1]:
        numbers = numbers[:-1]
    return numbers
