"""Every defect that is not known to be closed has a standing, and the gate says what it is."""

import pytest

from tests.shop import NO_BLOCKER, Shop, ago, closed, defect, record

EACH_KIND = [
    defect("IN", versions="3.0.0+45"),
    defect("OLD", versions="2.1"),
    defect("BARE", versions=""),
    defect("KNOWN"),
    defect("NEXT", versions="2.1", fix_versions="4.0"),
    defect("TASK", type="Task"),
]


def standings(gate):
    return {each["id"]: each["standing"] for each in gate["standings"]["defects"]}


def test_the_sums_take_in_every_open_defect_and_each_has_its_list(project):
    shop = Shop(project).send(*EACH_KIND, defect("GONE")).send(*EACH_KIND)
    shop.waive("KNOWN")
    gate = shop.gate()
    summary = "7 open: 1 counts, 1 inherited, 1 unplaced, 1 vanished, 1 waived, 2 of lower severity or later releases."
    named = {"IN": "in_it", "OLD": "inherited", "BARE": "unplaced", "GONE": "vanished", "KNOWN": "waived"}
    assert (gate["decision"], gate["standings"]["summary"], standings(gate)) == ("fail", summary, named)
    assert all(name in " ".join(gate["reasons"]) for name in named)
    listed = {each["id"]: each["standing"] for each in project.get("/datasets/bugs.3.0/standings")["items"]}
    assert listed == named | {"NEXT": "elsewhere", "M-1": "elsewhere"}
    assert summary in project.get("/datasets/bugs.3.0/report").text
    assert shop.gate(**NO_BLOCKER, open_inherited=True)["open_defects"]["known_open"] == 2


def test_an_inherited_blocker_is_named_under_any_target_and_counts_when_asked(project):
    shop = Shop(project).send(defect(versions="2.1"))
    for gate in (shop.gate(), shop.gate(max_failures=1000)):
        assert (
            gate["decision"] == "pass"
            and "inherits 1 open defect" in gate["reasons"][-1]
            and "B-1" in gate["reasons"][-1]
        )
    project.put("/targets", json=NO_BLOCKER | {"open_inherited": True})
    assert [shop.decision(release) for release in ("2.0", "2.1", "3.0")] == ["pass", "fail", "fail"]
    assert (
        "Give max_open too" in project.put("/targets", 422, json={"max_failures": 1, "open_inherited": True})["detail"]
    )


def test_an_unplaced_defect_decides_up_to_the_ship_day_and_only_where_it_could_break_the_limit(project):
    shop = Shop(project).send(defect(versions=""))
    assert shop.decision(max_open=1, open_severity="Blocker") == "pass"
    for days, decision in ((1, "undecided"), (2, "pass")):
        # The newest record is of yesterday.
        project.post("/datasets/bugs/ship-date-changes", json={"dates": {"3.0": ago(days)[:10]}})
        gate = shop.gate()
        assert gate["decision"] == decision and "no version: B-1" in " ".join(gate["reasons"])


def test_a_status_that_cannot_be_read_holds_even_a_release_that_is_out(project):
    shop = Shop(project).send(closed(versions="2.1", status="Bounced"))
    assert shop.decision("2.1") == "undecided"


def test_a_vanished_defect_holds_until_it_comes_back_closed(project):
    shop = Shop(project).send(defect(), defect("M-2", severity="Minor")).send().send()
    assert (shop.decision(), standings(shop.gate())) == ("undecided", {"B-1": "vanished"})
    assert project.get("/datasets/bugs")["total_failures"] == 37
    assert shop.send(closed()).decision() == shop.send().decision() == "pass"


def test_a_pushed_deletion_is_no_vanishing(project):
    shop = Shop(project, pushes=True).send(defect())
    assert shop.send(defect(deleted=True)).decision() == "pass"


@pytest.mark.parametrize("pushes", [False, True])
def test_a_duplicate_stands_for_its_original_until_that_is_closed_or_counts_itself(project, pushes):
    duplicates = (
        closed(resolution="Duplicate", duplicate_of="B-2"),
        closed("B-2", resolution="Duplicate", duplicate_of="B-3", severity="Minor"),
    )
    shop = Shop(project, pushes=pushes)
    assert standings(shop.send(*duplicates, defect("B-3", severity="Minor")).gate()) == {"B-1": "vanished"}
    assert standings(shop.send(*duplicates, defect("B-3")).gate()) == {"B-3": "in_it"}
    assert shop.send(*duplicates, closed("B-3")).decision() == "pass"


def test_a_defect_with_no_component_may_be_in_any(project):
    shop = Shop(project, component="Cart")
    assert shop.send(defect(components="Search")).decision() == "pass"
    assert "no component: B-1" in shop.send(defect(components="")).gate()["reasons"][0]


def test_a_group_of_versions_has_the_defects_of_each(project):
    shop = Shop(project, split_depth=2).send(defect(versions="3.0.7"), defect("B-2", versions="3.1.0"))
    assert standings(shop.gate()) == {"B-1": "in_it"}


def test_a_fixed_until_names_the_blockers_that_came_after_it(project):
    shop = Shop(project, until=ago(5)).send(defect(), defect("B-2", versions="4.0"), closed("B-3"))
    gate = shop.gate()
    assert gate["decision"] == "pass" and "later_defects" in [each["code"] for each in gate["warnings"]]
    assert "1 severe defect is open: B-1." in gate["reasons"][-1]


def test_a_push_says_what_it_kept_and_what_it_could_not_take(project):
    def push(**fields):
        reply = project.post(
            "/datasets/bugs/defects", json={"defects": [{"id": "B-1", "created_at": ago(3), **fields}]}
        )
        return [each["code"] for each in reply["warnings"] if "'B-1'" in each["message"]]

    shop = Shop(project, pushes=True).send(defect(versions="2.1", fix_versions="3.0"))
    assert (push(status="In Progress", updated_at=ago(0.4)), shop.decision()) == (["fields_kept"], "fail")
    whole = record(defect(versions="2.1", fix_versions="3.0", severity="Minor"))
    assert (push(**whole, updated_at=ago(0.3)), shop.decision()) == ([], "pass")
    assert push(**whole) == [] and push(**whole | {"severity": "Blocker"}) == ["update_ignored"]
    assert (push(**whole | {"severity": "Blocker", "fix_versions": []}, updated_at=ago(0.2)), shop.decision()) == (
        [],
        "pass",
    )
    push(status="Done", updated_at=ago(0.1))
    assert "reopened_by_omission" in push(updated_at=ago(0.05))


def test_a_group_is_not_out_while_one_of_its_versions_is_to_come(project):
    shop = Shop(project, split_depth=2).send(defect(versions=""), closed("B-2", versions="3.0.1"))
    for days, decision in ((-3, "undecided"), (5, "pass")):
        project.post("/datasets/bugs/ship-date-changes", json={"dates": {"3.0": ago(40)[:10], "3.0.1": ago(days)[:10]}})
        assert shop.decision() == decision


def test_a_waiver_ends_when_a_push_closes_and_reopens_its_defect(project):
    shop = Shop(project, pushes=True).send(defect())
    shop.waive("B-1")
    assert shop.decision() == "pass"
    records = [record(closed(updated_at=ago(-0.01), closed_at=ago(-0.01))), record(defect(updated_at=ago(-0.02)))]
    project.post("/datasets/bugs/defects", json={"defects": records})
    assert shop.decision() == "fail"
