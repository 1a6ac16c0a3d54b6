"""Which of a repository's tags are the product's own releases. They come in families, such as v* and helm-chart-*."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.core.releases.names import FILLER, SERVICE_PACK, SPRINT, is_dotted, numbers_in, parse_version
from faultcurve.core.results import Notice, Result

LISTED = 10
# A family must date this many times as many of the defects' versions as another, to be the likelier.
MARGIN = 2
# So many matches show that a product has begun to name its tags in another way.
NEW_STYLE = 3
ENDS_IN_V = re.compile(r"(?<![a-z])v$", re.IGNORECASE)
ENDS_IN_RELEASE = re.compile(r"(?<![a-z])(?:releases?|version)[-_/]?$", re.IGNORECASE)
SET_A_PATTERN = "Say which are yours with a tag pattern, such as {}."

Numbers = tuple[int, ...]


class Key(NamedTuple):
    """The name in front of the numbers, and a word after them that all the family's tags have."""

    prefix: str
    word: str


PLAIN = Key("", "")


@dataclass(frozen=True)
class TagRules:
    patterns: Sequence[str] = ()
    """The team's own, with * for the version."""
    product_names: Sequence[str] = ()
    planned_versions: Collection[str] = ()
    """The defects' fix versions, which show the product's numbers too."""


@dataclass(frozen=True)
class TagFamily(Result):
    pattern: str
    tags: int
    """Less the candidates."""
    matches: int
    """How many of the versions that the defects name it has a tag for."""


@dataclass(frozen=True, kw_only=True)
class TagChoice(Result):
    """Which tags date the releases."""

    chosen: list[TagFamily] = field(default_factory=list)
    passed_over: list[TagFamily] = field(default_factory=list)
    """The ten likeliest."""
    candidates: int = 0
    """Tags such as v2.0-rc1, which date nothing."""
    in_doubt: bool = False
    """None was chosen, and a pattern must settle it."""
    summary: str = ""

    @property
    def warnings(self) -> list[Notice]:
        return [Notice("tags_in_doubt", self.summary)] if self.in_doubt else []


@dataclass
class Family:
    key: Key
    tags: list[GivenDate]
    matches: set[Numbers]

    @property
    def numbers(self) -> set[Numbers]:
        return {_numbers(tag.version) for tag in self.tags}

    @property
    def shown(self) -> TagFamily:
        newest = max(self.tags, key=lambda tag: (tag.date, tag.version)).version
        found = numbers_in(newest)
        assert found
        pattern = f"{newest[: found.start()]}*{newest[found.end() :] if self.key.word else ''}"
        return TagFamily(pattern, len(self.tags), len(self.matches))

    def version_of(self, tag: GivenDate) -> str:
        """Without the word that all the family's tags end in."""
        found = numbers_in(tag.version)
        return tag.version[: found.end()] if found and self.key.word else tag.version

    def ended_before(self, other: "Family") -> bool:
        """As an earlier way to name the same product's tags does."""
        older = max(tag.date for tag in self.tags) <= min(tag.date for tag in other.tags)
        return older and max(self.numbers) < min(other.numbers)


class OwnTags(NamedTuple):
    versions: dict[GivenDate, str]
    """Each with the version that it is of."""
    parts: set[str]
    """Names such as sdk, whose tags date the versions of that name and no others."""
    choice: TagChoice


def names_a_version(tag: str) -> bool:
    """v2, 1.4, go1.21, release-12, jdk-21-ga and shop@1.4.0 do. nightly, build-1234 and a day do not."""
    if not (found := numbers_in(tag)):
        return False
    front, end = tag[: found.start()], tag[found.end() :]
    if is_dotted(found[0]) or ENDS_IN_V.search(front):
        return True
    return not parse_version(tag).qualifier and bool(end or ENDS_IN_RELEASE.search(front))


def pattern_problem(pattern: str) -> str | None:
    if pattern.count("*") != 1 or parse_version(example := pattern.replace("*", "1.0")).numbers != (1, 0):
        return "must have one * where the version stands, as in v* or shop-*"
    return "names candidates, which date no release" if parse_version(example).is_preview else None


def choose_tags(tags: Sequence[GivenDate], versions: Collection[str], rules: TagRules) -> OwnTags:
    """`versions` are those that the defects or the tracker name."""
    versions = [name for name in versions if not SPRINT.search(name)]
    candidates = [tag for tag in tags if parse_version(tag.version).is_preview]
    finals = [tag for tag in tags if not parse_version(tag.version).is_preview]
    numbered, product_names = [tag for tag in finals if numbers_in(tag.version)], _spellings(rules.product_names)
    if rules.patterns:
        fitting = {tag: None for tag in numbered if any(_fits(tag.version, each) for each in rules.patterns)}
        chosen = _families(fitting, versions)
        families = _families([tag for tag in numbered if tag not in fitting], versions)
    else:
        families = _families(numbered, versions)
        chosen = _likeliest(families, candidates, versions, product_names)
    prefixes = {each.key.prefix for each in chosen}
    parts = (prefixes & {parse_version(name).prefix for name in versions}) - {"", *product_names}
    own = {tag: each.version_of(tag) for each in chosen for tag in _one_for_each_release(each.tags, versions)}
    own |= {tag: tag.version for tag in _named_in_full(finals, versions, {"", *prefixes})}
    others = [each for each in families if each not in chosen and not own.keys() >= set(each.tags)]
    choice = TagChoice(
        chosen=[each.shown for each in chosen],
        passed_over=[each.shown for each in others[:LISTED]],
        candidates=len(candidates),
        in_doubt=bool(others and not chosen),
    )
    choice = replace(choice, summary=_summary(choice, len(others), rules))
    return OwnTags(own, set() if len(rules.patterns) == 1 else parts, choice)


def _named_in_full(tags: Iterable[GivenDate], versions: Collection[str], prefixes: set[str]) -> Iterator[GivenDate]:
    """A stray such as 1.0.2k, or a code name, is a release if the defects say so."""
    unusual = {
        (each.numbers, each.qualifier) if each.numbers else each.prefix
        for each in map(parse_version, versions)
        if each.qualifier or not each.numbers
    }
    for tag in tags:
        each = parse_version(tag.version)
        if (each.prefix in prefixes and (each.numbers, each.qualifier) in unusual) or (
            not each.numbers and each.prefix in unusual
        ):
            yield tag


def _families(tags: Iterable[GivenDate], versions: Collection[str]) -> list[Family]:
    """The likeliest first."""
    groups, named = defaultdict(list), set(map(_numbers, versions))
    for tag in tags:
        groups[_key(tag.version)].append(tag)
    found = [Family(key, own, {_numbers(tag.version) for tag in own} & named) for key, own in groups.items()]
    return sorted(found, key=lambda each: (-len(each.matches), -len(each.tags), each.key))


def _likeliest(
    families: list[Family], candidates: list[GivenDate], versions: Collection[str], product_names: set[str]
) -> list[Family]:
    prefixes = Counter(parsed.prefix for name in versions if (parsed := parse_version(name)).numbers)
    # Where the defects say "Client 1.0", client-1.0 is its tag whatever else there is.
    by_name = [each for each in families if each.key.prefix in prefixes.keys() - {""} and not each.key.word]
    commonest = {prefix for prefix, count in prefixes.items() if count == max(prefixes.values())}
    if by_name and commonest <= {each.key.prefix for each in by_name}:
        return by_name
    others = [each for each in families if each not in by_name]
    main = _main_family(others, versions, product_names)
    if not main or _belies(candidates, main, {"", *product_names}):
        return by_name
    earlier = [each for each in others if each.ended_before(main) and (each.key == PLAIN or each.matches)]
    return [main, *earlier[:1], *by_name]


def _belies(candidates: list[GivenDate], main: Family, own_prefixes: set[str]) -> bool:
    """v1.0-rc1 shows how the product's tags are named, so helm-chart-1.0 is hardly its first."""
    own = [tag for tag in candidates if parse_version(tag.version).prefix in own_prefixes]
    is_weak = main.key.prefix not in own_prefixes and len(main.matches) < NEW_STYLE
    return bool(is_weak and own and not Family(PLAIN, own, set()).ended_before(main))


def _main_family(families: list[Family], versions: Collection[str], product_names: set[str]) -> Family | None:
    """A sibling's numbers may match as many as the product's own, so to match the most is not enough."""
    if not families:
        return None
    best, *rest = families
    own = [each for each in families if not each.key.word and each.key.prefix in ("", *product_names)]
    present = [each for each in own if not any(each.ended_before(other) for other in own)]
    # Helm's chart-releaser tags a chart with the project's name, beside the product's plain tags.
    if len(present) > 1 and _is_as_likely(present[1], present[0]):
        return None
    if present and MARGIN * len(present[0].matches) >= len(best.matches):
        return present[0]
    # The product's own tags match far fewer. They may have given way to these, or these may be a sibling's.
    if present and (len(best.matches) < NEW_STYLE or any(not each.ended_before(best) for each in present)):
        return None
    # A word that we do not know may well mean "not yet".
    if best.key.word:
        return None
    if rest and _is_as_likely(rest[0], best):
        return None
    older = {each for name in versions if (each := _numbers(name)) and each <= max(best.numbers)}
    covered = best.matches.union(*(each.matches for each in own))
    return best if MARGIN * len(covered) > len(older) or not older else None


def _is_as_likely(second: Family, first: Family) -> bool:
    return len(first.matches) < max(MARGIN * len(second.matches), 1)


def _one_for_each_release(tags: Sequence[GivenDate], versions: Collection[str]) -> list[GivenDate]:
    """v3.0.0 before a build of it, and before v3.0. Of two that say as much, the later."""
    # Among tags like v2.4.1, a bare v3 is one that moves, and may point at a candidate.
    has_long_names = any(len(parse_version(tag.version).numbers) > 2 for tag in tags)
    named = {parse_version(name).numbers for name in versions}
    by_release = defaultdict(list)
    for tag in tags:
        version = parse_version(tag.version)
        if not (has_long_names and len(version.numbers) == 1 and not version.suffix and version.numbers not in named):
            by_release[_numbers(tag.version), version.qualifier].append(tag)

    def weight(tag: GivenDate) -> tuple[object, ...]:
        return not _is_a_build(tag), len(parse_version(tag.version).numbers), tag.date

    # Where every build is tagged, those of the newest version are still on their way to it.
    tags_builds = any(len({tag.version for tag in own if _is_a_build(tag)}) > 1 for own in by_release.values())
    found = []
    for release, own in by_release.items():
        best = max((tag for tag in own if not tag.planned), key=weight, default=None)
        if best and not (tags_builds and _is_a_build(best) and release == max(by_release)):
            found.append(best)
        found += [tag for tag in own if tag.planned]
    return found


def _summary(choice: TagChoice, passed_over: int, rules: TagRules) -> str:
    def listed(families: Iterable[TagFamily]) -> str:
        return ", ".join(f"{each.pattern} ({each.tags:,}, matching {each.matches:,})" for each in families)

    more = f" and {passed_over - LISTED:,} more" if passed_over > LISTED else ""
    others, advice = f"{listed(choice.passed_over)}{more}", ""
    if choice.passed_over:
        advice = SET_A_PATTERN.format(choice.passed_over[0].pattern)
    if choice.in_doubt and rules.patterns:
        return f"No tag has the pattern {' or '.join(rules.patterns)}, so none dates a release. There are {others}."
    if choice.in_doubt:
        return f"No tag dates a release, as it is not clear which are this product's: {others}. {advice}"
    sentences = [
        f"The releases are dated by the tags {listed(choice.chosen)}." if choice.chosen else "",
        f"Passed over: {others}." if choice.passed_over else "",
        f"Tags of candidates, which date nothing: {choice.candidates:,}." if choice.candidates else "",
    ]
    return " ".join(filter(None, sentences))


def _key(tag: str) -> Key:
    version = parse_version(tag)
    word = "" if SERVICE_PACK.fullmatch(version.suffix) else re.sub(r"\d+", "0", version.qualifier)
    return Key(version.prefix, word)


def _numbers(name: str) -> Numbers:
    return parse_version(name).order[1]


def _is_a_build(tag: GivenDate) -> bool:
    return "+" in tag.version


def _fits(tag: str, pattern: str) -> bool:
    numbers, example = numbers_in(tag), pattern.replace("*", "1.0")
    front = pattern.partition("*")[0]
    return bool(numbers and tag[: numbers.start()].casefold() == front.casefold() and _key(tag) == _key(example))


def _spellings(names: Iterable[str]) -> set[str]:
    """Apache Kafka's tags may begin with kafka, and those of @acme/kiln with acmekiln or kiln."""
    words = [re.split(r"[\s/]+", name.casefold().strip()) for name in names]
    return {FILLER.sub("", "".join(each[at:])) for each in words for at in range(len(each))}
