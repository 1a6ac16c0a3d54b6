import os
import subprocess
from datetime import date

import pytest

from faultcurve.core import InvalidInput
from faultcurve.intake.limits import Limits
from faultcurve.intake.releases.date_files import read_ship_dates
from faultcurve.intake.releases.git_tags import read_git_tags

DATES = {"1.10": date(2026, 3, 2), "1.2.10": date(2026, 6, 15)}


def tagged_checkout(folder, tags):
    """A real repository. Each tag is made on its day, of a commit that is far older."""

    def git(*arguments, day="2001-01-01"):
        who = {f"GIT_{role}_{part}": "qa@example.com" for role in ("AUTHOR", "COMMITTER") for part in ("NAME", "EMAIL")}
        variables = os.environ | who | {"GIT_COMMITTER_DATE": f"{day}T12:00:00Z", "GIT_CONFIG_GLOBAL": os.devnull}
        subprocess.run(["git", "-C", folder, *arguments], env=variables, check=True, capture_output=True)

    git("init")
    git("commit", "--allow-empty", "--message", "First")
    for name, day in tags.items():
        git("tag", "--annotate", "--message", name, name, day=day)
    return folder


@pytest.mark.parametrize(
    "content",
    [
        b'{"1.10": "2026-03-02", "1.2.10": "2026-06-15T10:00:00Z"}',
        b"Version,Shipped\n1.10,2026-03-02\n1.2.10,2026-06-15\n",
        b"1.10\t2 March 2026\r\n1.2.10\t15 June 2026\r\n",
        "\ufeffDatum;Version\n02.03.2026;1.10\n15.06.2026;1.2.10\n".encode(),
        b'[{"name": "1.10", "date": "2026-03-02"}, {"name": "1.2.10", "date": "2026-06-15"}]',
        b"Releases as of 2026-07-01\n\nQuarter,Version,Soft freeze,Beta,Release date,ESR\n"
        b"Q1,1.10,2026-01-15,2026-02-01,2026-03-02,1.0\n"
        b"Q2,1.2.10,2026-04-30,2026-05-14,2026-06-15,\nDates may change\n",
        b"Name,Date,Notes\n1.10,2026-03-02,\n1.2.10,2026-06-15,Hotfix\n",
        b"Last updated,2026-07-01\nVersion,Date\n1.10,2026-03-02\n1.2.10,2026-06-15\n",
        b"1.10,20260302\n1.2.10,20260615\n",
        b"v,d\n1.10,46083\n1.2.10,46188\n",
        b"Release,Released,Date\n1.10,yes,2026-03-02\n1.2.10,yes,2026-06-15\n",
        b"Version,Beta,Release\n1.10,2026-02-01,2026-03-02\n1.2.10,2026-05-14,2026-06-15\n",
    ],
)
def test_dates_are_read_from_json_or_two_columns(content):
    assert read_ship_dates(None, content, Limits()) == DATES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"v,d\n1.0,03/04/2026\n1.1,05/06/2026\n", "date_order"),
        (b"v,d\n1.0,2026-03-02\n1.1,soon\n", "Row 3"),
        (b"v,d\n1.0,2026-03-02\n1.0,2026-03-03\n", "second date"),
        (b'{"1.0": "2026-03-02", "1.0": "2026-03-03"}', "second date"),
        (b'{"1.0": 46000}', "Entry 1 has no likely date"),
        (b'{"unknown": "2026-03-02"}', "not the name of a release"),
        (b"a,Date,c\n1.0,2026-03-02,x\n", "Set version_column to one of 'a', 'c'"),
        (b"Version,Branched,Out\n1.0,2026-03-02,2026-04-02\n", "Set date_column to one of 'Branched', 'Out'"),
        (b"Version,Date\n1.0,TBD\n1.1,2026-03-02\n1.2,2026-04-02\n", "Row 2"),
        (b"121,TBD\n120,2026-03-02\n119,2026-02-02\n", "Row 1"),
        (b"Version,Date\n1.0,2026-03-02\n1.1,\n", "Row 3"),
        (b"Version,Freeze,Release date\n1.0,2026-02-02,2026-03-02\n1.1,2026-04-02,\n1.2,2026-05-02,\n", "Row 3"),
        (b"Version,Freeze,Release date\n1.0,2026-02-02,\n", "Row 2"),
        (b"Version,Planned,Actual\n1.0,2026-02-02,2026-03-02\n1.1,2026-04-02,\n", "one of 'Planned', 'Actual'"),
        (b"Version,Owner,End of life\n1.0,QA,2026-02-02\n", "Set date_column"),
    ],
)
def test_a_doubtful_date_is_refused_with_its_place(content, message):
    with pytest.raises(InvalidInput, match=message):
        read_ship_dates(None, content, Limits())


def test_the_header_tells_a_version_from_a_date_that_it_looks_like():
    assert read_ship_dates(None, b"Date,Version\n2026-06-15,1.2.10\n", Limits()) == {"1.2.10": DATES["1.2.10"]}


def test_the_columns_can_be_named():
    content = b"Build,Train,Branched,Out\n77,1.10,2026-01-02,2026-03-02\n78,1.2.10,2026-04-02,2026-06-15\n"
    assert read_ship_dates(None, content, Limits(), ("train", "4")) == DATES


def test_only_tags_that_name_a_version_are_dates(tmp_path):
    with pytest.raises(InvalidInput, match="cannot list the tags"):
        read_git_tags(tmp_path)
    versions = ["v2", "1.4", "shop-1.5.0", "release/2.0-rc1"]
    tags = dict.fromkeys([*versions, "nightly", "build-1234", "deploy-2026-03-02"], "2026-03-02")
    assert read_git_tags(tagged_checkout(tmp_path, tags)) == dict.fromkeys(versions, date(2026, 3, 2))
