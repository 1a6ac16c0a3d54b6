from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcurve.core.releases.dates import choose_dates
from faultcurve.core.releases.given_dates import GivenDate
from faultcurve.core.releases.names import parse_version
from faultcurve.core.releases.tags import TagRules, names_a_version, pattern_problem

FIRST = date(2024, 1, 1)


def choose(tags, versions, *names, patterns=()):
    """The tags are in the order in which they were made. Gives each dated version's tag, and the choice."""
    tags = tags.split() if isinstance(tags, str) else tags
    given = [GivenDate(tag, FIRST + timedelta(day), is_tag=True) for day, tag in enumerate(tags)]
    chosen = choose_dates({"tags": given}, versions.split(), date(2026, 1, 1), TagRules(patterns, names))
    return {name: tags[(each.date - FIRST).days] for name, each in chosen.by_version.items()}, chosen.tags


@pytest.mark.parametrize(
    ("tags", "versions", "dated"),
    [
        ("sdk/v1.0.0 helm-chart-1.1.0 v1.0.0", "1.0.0 1.1.0", {"1.0.0": "v1.0.0"}),
        ("chart-1.0 v1.0 chart-2.0 v2.0 chart-3.0", "1.0 2.0 3.0", {"1.0": "v1.0", "2.0": "v2.0"}),
        ("rc/2.0 v2.0 rc/2.1 pre-2.2 2.3-beta.1 v2.4M1", "2.0 2.1 2.2 2.3 2.4", {"2.0": "v2.0"}),
        ("kiln@1.4.0 @kiln/cli@0.2.0 kiln@1.5.0", "1.4.0 1.5.0", {"1.4.0": "kiln@1.4.0", "1.5.0": "kiln@1.5.0"}),
        (
            "4.0.RELEASE 4.1.0.Final v4.2.0+57",
            "4.0 4.1 4.2",
            {"4.0": "4.0.RELEASE", "4.1": "4.1.0.Final", "4.2": "v4.2.0+57"},
        ),
        ("go1.20 go1.21rc2 go1.21.0", "1.20 1.21", {"1.20": "go1.20", "1.21": "go1.21.0"}),
        ("log4j-2.1 rel/2.2", "2.1 2.2", {"2.1": "log4j-2.1", "2.2": "rel/2.2"}),
        ("REL_12_1 REL_13_BETA1", "12.1 13", {"12.1": "REL_12_1"}),
        ("1.0.0 1.0.0-KILN-552 1.1.0-hotpatch", "1.0.0 1.1.0", {"1.0.0": "1.0.0"}),
        (
            "0.1-incubating 0.2-incubating 1.0",
            "0.1 0.2 1.0",
            {"0.1": "0.1-incubating", "0.2": "0.2-incubating", "1.0": "1.0"},
        ),
        ("v1.0.2 v1.0.2a v1.0.2b", "1.0.2 1.0.2a", {"1.0.2": "v1.0.2", "1.0.2a": "v1.0.2a"}),
        ("v3.0.0 v3.0.1 v3", "3.0.0 3.0.1", {"3.0.0": "v3.0.0", "3.0.1": "v3.0.1"}),
        ("v2.4.1 v3.0.0-rc1 v3", "2.4.1 3.0.0", {"2.4.1": "v2.4.1"}),
        (
            "v1.0 v2.0 sdk-1.0 sdk-3.0",
            "1.0 2.0 3.0 SDK-1.0",
            {"1.0": "v1.0", "2.0": "v2.0", "SDK-1.0": "sdk-1.0", "SDK-3.0": "sdk-3.0"},
        ),
        ("jdk-17.0+1 jdk-17.0+35 jdk-18.0+1", "17.0 18.0", {"17.0": "jdk-17.0+35"}),
        (
            "client-1.0 server-1.0 server-2.0",
            "Client-1.0 Server-1.0",
            {"Client-1.0": "client-1.0", "Server-1.0": "server-1.0", "Server-2.0": "server-2.0"},
        ),
    ],
)
def test_a_release_is_dated_by_its_own_tag_alone(tags, versions, dated):
    assert choose(tags, versions)[0] == dated


def test_the_main_crate_of_a_workspace_is_told_from_its_siblings_and_keeps_its_early_plain_tags():
    tags = "v0.1.0 macros-0.2.0 loom-0.2.0 loom-util-1.0.0 loom-util-1.1.0 loom-util-2.0.0 loom-1.0.0 loom-1.1.0"
    dated, choice = choose(tags, "0.1.0 0.2.0 1.0.0 1.1.0 2.0.0", "acme/loom")
    assert dated == {"0.1.0": "v0.1.0", "0.2.0": "loom-0.2.0", "1.0.0": "loom-1.0.0", "1.1.0": "loom-1.1.0"}
    assert [each.pattern for each in choice.passed_over] == ["loom-util-*", "macros-*"]
    assert "dated by the tags loom-* (3, matching 3), v*" in choice.summary


@pytest.mark.parametrize(
    ("tags", "versions"),
    [
        ("app-1.0 sdk-1.0 app-2.0 sdk-2.0", "1.0 2.0"),
        ("helm-chart-3.0.0", "1.0 2.0 3.0"),
        ("v1.0 helm-chart-3.0.0 v2.0", "3.0"),
        ("v1.0 v2.0 helm-chart-3.0.0", "3.0"),
        ("v1.0.0-rc1 helm-chart-1.0.0", "1.0.0"),
        ("v1.0 shop-1.0 shop-2.0 v2.0 shop-3.0", "1.0 2.0 3.0"),
        ("1.0-staging 2.0-staging", "1.0 2.0"),
    ],
)
def test_in_doubt_it_asks_and_a_pattern_settles_it(tags, versions):
    dated, choice = choose(tags, versions, "shop")
    assert dated == {} and "tag pattern" in choice.warnings[0].message
    dated, settled = choose(tags, versions, patterns=[choice.passed_over[0].pattern])
    assert dated and not settled.warnings
    assert "No tag has the pattern" in choose(tags, versions, patterns=["other-*"])[1].warnings[0].message


def test_a_pattern_takes_only_the_tags_that_are_spelt_so():
    dated, choice = choose("v1.0 release/1.1 1.2", "1.0 1.1 1.2", patterns=["v*"])
    assert dated == {"1.0": "v1.0"} and choice.passed_over[0].tags == 2


@given(
    st.permutations(
        [f"{name}{n}.0{end}" for n in (1, 2, 3) for name, end in (("sdk-", ""), ("v", "-rc1"), ("rc/", ""))]
    ),
    st.integers(0, 9),
)
def test_no_other_tag_dates_a_release_in_whatever_order_they_were_made(others, at):
    assert choose([*others[:at], "v1.0", "v2.0", *others[at:]], "1.0 2.0 3.0")[0] == {"1.0": "v1.0", "2.0": "v2.0"}


@given(st.lists(st.text("v1.0_-+@/rcab ", max_size=9), max_size=8), st.text("v1.0-rc ", max_size=20))
def test_any_tags_give_a_choice_and_never_a_candidate(tags, versions):
    assert not any(parse_version(tag).is_preview for tag in choose(tags, versions)[0].values())


def test_what_names_a_version_and_what_is_a_pattern():
    assert all(
        map(
            names_a_version,
            ["v2", "go1.21", "@a/b@1.2.3", "s3-client/v1.0.0", "4.1.0.Final", "release-12", "jdk-21-ga"],
        )
    )
    assert not any(map(names_a_version, ["nightly", "build-1234", "deploy-2026-03-02", "dev2"]))
    assert [bool(pattern_problem(each)) for each in ("v*", "a@*", "shop", "rc/*", "v1.*")] == [
        False,
        False,
        True,
        True,
        True,
    ]
