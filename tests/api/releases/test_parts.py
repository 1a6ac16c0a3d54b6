"""Splitting a dataset by version or component."""

from datetime import date, timedelta

import pytest

from tests.data import EXAMPLES
from tests.service import eventually

QUICK = {"models": ["power"], "forecast": False}


def bugs(version, count, first_day=0, **fields):
    days = (date(2025, 1, 6) + timedelta(first_day + 2 * n) for n in range(count))
    return [
        {"id": f"{version}#{n}", "type": "bug", "versions": [version], "created_at": str(day), **fields}
        for n, day in enumerate(days)
    ]


def changed(defects, **fields):
    return [each | {"updated_at": "2026-01-01"} | fields for each in defects]


def push(project, defects, complete_to="2025-06-02", **options):
    counting = {"split_by": "affected_version", **options}
    body = {"defects": defects, "counting": counting, "job": QUICK, "complete_to": complete_to}
    return project.post("/datasets/bugs/defects", json=body)


def parts(project, dataset="bugs"):
    return {
        each["value"]: (each["total_failures"], each["dataset"])
        for each in project.get(f"/datasets/{dataset}/parts")["items"]
    }


def versions(project):
    return {each["name"]: each["version"] for each in project.get("/datasets")["items"]}


def test_parts_follow_their_defects_and_only_the_changed_get_a_version(project):
    one, ten = bugs("1.1", 14), bugs("1.10", 12, 40)
    one[0]["versions"].append("1.10")
    assert push(project, one + ten + bugs("1.2", 3) + bugs("0.9", 10))["counted"] == 39
    assert list(parts(project).items()) == [
        ("0.9", (10, "bugs.0.9")),
        ("1.1", (14, "bugs.1.1")),
        ("1.2", (3, None)),
        ("1.10", (13, "bugs.1.10")),
    ]
    push(
        project,
        changed(one[:1], versions=["1.1"])
        + changed(one[1:2], deleted=True)
        + changed(one[2:3], resolution="Duplicate"),
    )
    assert (parts(project)["1.1"][0], versions(project)) == (
        12,
        {"bugs": 2, "bugs.0.9": 1, "bugs.1.1": 2, "bugs.1.10": 2},
    )
    part = project.get("/datasets/bugs.1.10")
    assert (part["scope"], part["start"], part["total_failures"]) == ("release", "2025-02-10T00:00:00Z", 12)
    push(project, changed(ten, versions=["2.0"]))
    assert "1.10" not in parts(project) and versions(project)["bugs.1.10"] == 2 and "bugs.2.0" in versions(project)


@pytest.mark.parametrize("period", ["week", "day"])
def test_a_quiet_release_is_refitted_weekly_and_not_at_every_push(project, period):
    seen = []
    for day in (2, 3, 8, 9):
        push(project, bugs("1.0", 10) + bugs(f"new-{day}", 1, 140), complete_to=f"2025-06-{day:02}", period=period)
        seen.append(versions(project)["bugs.1.0"])
    assert seen == [1, 1, 1, 2]


def test_names_are_distinct_and_stable_and_never_take_another_dataset(project):
    project.put("/datasets/bugs.1.0", json={"kind": "counts", "counts": [3]})
    values = ["1.0", "2.0 beta/1", "2.0 beta 1", "2.0-beta-1", "週", "x" * 200]
    defects = [each | {"id": f"{at}-{n}"} for at, value in enumerate(values) for n, each in enumerate(bugs(value, 10))]
    push(project, defects)
    first = parts(project)
    assert len({name for _, name in first.values()} - {"bugs.1.0", None}) == 6
    assert all(project.get(f"/datasets/{name}")["total_failures"] == 10 for _, name in first.values())
    push(project, bugs("3.0", 10))
    assert parts(project).items() > first.items() and project.get("/datasets/bugs.1.0")["total_failures"] == 3
    project.put("/datasets/bugs.3.0", 409, json={"kind": "counts", "counts": [3]})
    project.post("/datasets/bugs.3.0/defects", 409, json={"defects": []})
    project.delete("/datasets/bugs.3.0", 409)
    project.delete("/datasets/bugs")
    assert list(versions(project)) == ["bugs.1.0"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"split_depth": 2}, {"2.4": 5, "2.40": 1, "v3.0": 1}),
        ({"split_group": ["old=2.4.*", "old=2.40.?"]}, {"old": 6, "v3.0-rc1": 1}),
        ({"split_only": ["2.4.*"]}, {"2.4.0": 3, "2.4.1": 3}),
    ],
)
def test_values_are_grouped_and_filtered(project, options, expected):
    both = bugs("both", 1, versions=["2.4.0", "2.4.1"])
    push(project, bugs("2.4.0", 2) + bugs("2.4.1", 2) + both + bugs("2.40.0", 1) + bugs("v3.0-rc1", 1), **options)
    assert {value: total for value, (total, _) in parts(project).items()} == expected


def test_too_many_values_are_refused_and_nothing_is_stored(project):
    body = {"defects": [bugs(str(n), 1)[0] for n in range(501)], "counting": {"split_by": "affected_version"}}
    assert "more than 500 values" in project.post("/datasets/bugs/defects", 422, json=body)["detail"]
    assert versions(project) == {}


@pytest.mark.parametrize(
    ("defects", "options", "code"),
    [
        ([], {"split_depth": 2}, "part_not_counted"),
        ([], {"split_only": ["2.*"]}, "part_not_counted"),
        (changed(bugs("1.0.1", 12), versions=["2.0"]), {}, "part_not_counted"),
        ([], {"split_by": None}, "split_ended"),
        ([], {"split_by": "component"}, "split_ended"),
    ],
)
def test_a_part_that_is_not_counted_keeps_its_data_and_is_taken_up_again(project, defects, options, code):
    push(project, bugs("1.0.1", 12) + bugs("2.0", 10))
    before = project.get("/datasets/bugs.1.0.1/observations")
    left = push(project, defects, **options)["warnings"][-1]
    assert (left["code"], "bugs.1.0.1" in left["message"], "1.0.1" in parts(project)) == (code, True, False)
    assert project.get("/datasets/bugs.1.0.1/observations") == before
    assert project.get("/datasets/bugs.1.0.1")["warnings"][0]["code"] == "part_not_counted"
    listed = {"value": "1.0.1", "total_failures": 12, "dataset": "bugs.1.0.1", "counted": False}
    assert any(each.items() >= listed.items() for each in project.get("/datasets/bugs/parts", uncounted=True)["items"])
    push(project, changed(bugs("1.0.1", 13), updated_at="2026-02-01"))
    assert parts(project)["1.0.1"] == (13, "bugs.1.0.1")
    assert project.get("/datasets/bugs.1.0.1/origin")["kept_up"]


def test_a_part_that_is_not_counted_can_be_deleted_or_given_other_data(project):
    push(project, bugs("1.0", 10) + bugs("2.0", 10))
    push(project, [], split_by=None)
    project.post("/datasets/bugs.1.0/observations", 409, json={"counts": [0]})
    project.delete("/datasets/bugs.1.0")
    project.put("/datasets/bugs.2.0", json={"kind": "counts", "counts": [3]})
    push(project, [])
    assert parts(project)["1.0"] == (10, "bugs.1.0") and parts(project)["2.0"][1].startswith("bugs.2.0-")
    assert project.get("/datasets/bugs.2.0")["total_failures"] == 3


def test_an_upload_is_split_as_its_filters_would_count_it(project):
    file = (EXAMPLES / "shop_bugs.csv").read_bytes()
    project.put("/datasets/bugs", content=file, params={"split_by": "affected_version", "split_only": "2.1"})
    project.put("/datasets/alone", content=file, params={"affected_version": "2.1", "period": "week"})
    assert project.get("/datasets/bugs.2.1/observations") == project.get("/datasets/alone/observations")
    eventually(
        lambda: [each for each in project.get("/overview")["items"] if each["value"] and each["further_failures"]]
    )
    project.put("/datasets/areas", content=file, params={"split_by": "component", "split_only": "Cart"})
    assert project.get("/datasets/areas.Cart")["scope"] == "product"


def test_a_table_of_several_releases_is_split_and_added_up(project):
    file = "Release,Week,Defects\nR1,1,9\nR1,2,5\nR1,3,2\nR2,1,3\nR2,2,1\n"
    project.put("/datasets/bugs", content=file, params={"split_by": "affected_version"})
    assert project.get("/datasets/bugs/observations")["cumulative"] == [12, 18, 20]
    assert parts(project) == {"R1": (16, "bugs.R1"), "R2": (4, None)}
