"""Which defect a row of an export duplicates."""

import json

import pytest

from faultcurve.intake.files import read_file
from tests.intake.files.test_closings import DAY


@pytest.mark.parametrize(
    ("name", "cell", "original", "resolution"),
    [
        ("dupe_of", "12", "0012", "duplicate"),
        ("Duplicate of", "#12", "0012", None),
        ("Custom field (Is duplicate of)", "https://t.example/browse/AB-7", "AB-7", None),
        ("Duplicate of", "No", None, None),
        ("Duplicate of", "13", None, None),
        ("Outward issue link (Duplicate)", "AB-7", "AB-7", None),
        ("Inward issue link (Duplicate)", "AB-7", None, None),
        ("Related issues", '"Related to #5, Is duplicate of #12"', "0012", None),
        ("Related issues", "Has duplicate #12", None, None),
        ("Zugehörige Tickets", "Duplikat von #99", "99", None),
    ],
)
def test_the_original_is_named_as_its_own_record_has_it(name, cell, original, resolution):
    content = (
        f"Id,Status,Created,{name}\n0012,Open,{DAY},\n0013,Closed,{DAY},\n0013,Closed,{DAY},{cell}\n0014,Open,{DAY},"
    )
    first, second, _ = read_file(content.encode()).defects
    assert (first.duplicate_of, second.duplicate_of, second.resolution) == (None, original, resolution)


def test_gitlabs_address_names_an_issue_only_in_its_own_project():
    address = "https://t.example/api/v4/projects/{}/issues/{}".format
    issues = [
        {"id": 100 + n, "iid": n, "state": "opened", "created_at": DAY}
        | {"_links": {"self": address(7, n), "closed_as_duplicate_of": original}}
        for n, original in enumerate([None, address(7, 1), address(8, 1)], 1)
    ]
    defects = read_file(json.dumps(issues).encode()).defects
    assert [each.duplicate_of for each in defects] == [None, "101", address(8, 1)]
