"""Words and waivers with no server, and the same verdict as with one."""

import json

import pytest

from tests.cli.test_commands import invoke
from tests.shop import SHIP_DATES, Shop, ago, closed, defect, export, history

DEFECTS = [defect(severity="Critical"), closed("B-2", status="Bounced"), defect("B-3", versions="2.1")]
WAIVER = f"""
[[waivers]]
defects = ["B-1"]
reason = "Old tills"
given_by = "The release meeting"
given_on = {ago(1)[:10]}
severities = ["Critical"]
"""
WORDS = '[words.statuses]\nBounced = "closed"\n'


@pytest.fixture
def ask(tmp_path):
    def gate(team, defects=DEFECTS, *flags):
        (tmp_path / "bugs.csv").write_text(export([*history(), *defects]))
        (tmp_path / "team.toml").write_text(team)
        reading = ["--affected-version", "3.0", "--ships-on", SHIP_DATES["3.0"], "--team-file", tmp_path / "team.toml"]
        return invoke(
            "gate", tmp_path / "bugs.csv", *reading, "--max-open", 0, "--open-severity", "Blocker,Critical", *flags
        )

    return gate


@pytest.mark.parametrize(
    ("team", "code"),
    [
        (WORDS, 1),
        (WAIVER, 3),
        (WORDS + WAIVER, 0),
        (WORDS + WAIVER + 'release = "v3.0"', 0),
        (WORDS + WAIVER + 'release = "2.1"', 1),
        (WORDS + WAIVER + f"expires = {ago(2)[:10]}", 1),
        (WORDS + WAIVER.replace("Critical", "Major"), 1),
    ],
)
def test_a_file_teaches_words_and_waives_defects(ask, team, code):
    assert ask(team).exit_code == code


def test_a_mistake_in_the_file_is_named(ask):
    for team, place in (("[words", "is not TOML"), (WAIVER.replace("reason", "why"), "waivers[0].reason")):
        done = ask(team)
        assert done.exit_code == 2 and place in done.stderr and "team.toml" in done.stderr


@pytest.mark.parametrize("flags", [[], ["--open-inherited"]])
def test_the_command_and_the_service_agree(ask, project, flags):
    shop = Shop(project).send(*DEFECTS)
    shop.waive("B-1")
    here = json.loads(ask(WAIVER, DEFECTS, "--json", *flags).stdout)
    there = shop.gate(max_open=0, open_severity="Blocker,Critical", open_inherited=bool(flags))
    assert (here["decision"], here["standings"]["summary"]) == (there["decision"], there["standings"]["summary"])
    assert here["doubts"] == there["doubts"] and here["decision"] == ("fail" if flags else "undecided")
