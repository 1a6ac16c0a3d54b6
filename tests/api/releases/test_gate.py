"""The gate and the overview give one verdict, and say what they set aside."""

import pytest

from tests.api.forecasts.test_backlog import NO_BLOCKERS, SPLIT, ago, history, push

BLOCKER = {"id": "B-1", "type": "bug", "severity": "Blocker", "versions": ["2.0"], "created_at": ago(9)}


def verdict(project, dataset="bugs.2.0"):
    """The gate's, once the overview is seen to have the same."""
    gate = project.get(f"/datasets/{dataset}/gate")
    [line] = [each for each in project.get("/overview")["items"] if each["dataset"] == dataset]
    assert (line["gate"], line["gate_reasons"], line["gate_in_words"]) == (
        gate["decision"],
        gate["reasons"],
        gate["in_words"],
    )
    return gate


def codes(notices):
    return [each["code"] for each in notices]


def test_an_open_blocker_fails_overdue_data_and_a_missed_forecast_does_not(project):
    push(project, [*history("2.0", 140), BLOCKER], counting=SPLIT, complete_to=ago(1))
    project.put("/targets", json={"max_failure_rate": 0.001})
    assert verdict(project)["decision"] == "fail"
    project.put("/datasets/bugs/overdue-limit", json={"overdue_after_days": 0.5})
    assert verdict(project)["decision"] == "undecided"
    project.put("/targets", json=NO_BLOCKERS)
    gate = verdict(project)
    assert (gate["decision"], codes(gate["doubts"])) == ("fail", ["data_overdue"]) and "B-1" in gate["reasons"][0]


@pytest.mark.parametrize(("severities", "decision"), [(["Blokker"], "undecided"), (["Blokker", "Blocker"], "fail")])
def test_a_stored_severity_that_matches_nothing_is_a_doubt_and_can_be_signed(project, severities, decision):
    push(project, [*history("2.0", 200), BLOCKER], counting=SPLIT)
    project.put("/targets", json={"max_open": 0, "open_severity": severities})
    gate = verdict(project)
    assert (gate["decision"], codes(gate["doubts"])[0]) == (decision, "target_unusable")
    assert "Blokker" in project.get("/datasets/bugs.2.0/report").text
    assert project.put("/datasets/bugs.2.0/shipment", 201)["gate"]["decision"] == decision


def test_retiring_what_is_no_release_gives_it_no_gate(project):
    push(project, [*history("2.0", 200), *history("Unknown", 200)], counting=SPLIT)
    project.put("/targets", json=NO_BLOCKERS | {"releases_only": True})
    for retired in (True, False):
        state = project.put("/datasets/bugs.Unknown/retirement", json={"retired": retired})["state"]
        [line] = [each for each in project.get("/overview")["items"] if each["value"] == "Unknown"]
        assert (state == "retired", line["gate"]) == (retired, None)
        project.get("/datasets/bugs.Unknown/gate", 422)


def test_a_question_that_sets_the_stored_targets_aside_gets_their_verdict_too(project):
    def asked(**query):
        gate = project.get("/datasets/bugs.2.0/gate", **query)
        assert ("stored_targets_ignored" in codes(gate["warnings"])) == bool(gate["stored_verdict"])
        return gate["decision"], gate["stored_verdict"] and gate["stored_verdict"]["decision"]

    push(project, [*history("2.0", 200), BLOCKER], counting=SPLIT)
    assert asked(max_failures=1000) == ("pass", None)
    project.put("/targets", json=NO_BLOCKERS)
    assert asked(max_failures=1000) == ("pass", "fail")
    assert [asked(confidence=level) for level in (0.8, 0.9, 0.95)] == [("fail", "fail"), ("fail", None), ("fail", None)]


def test_the_gate_of_a_part_hears_what_the_count_warned_of(project):
    push(project, history("2.0", 200), counting=SPLIT)
    project.put("/targets", json={"max_failures": 1000})
    closed = {"created_at": ago(150), "closed_at": ago(149)}
    odd = [closed | {"id": "A", "type": "Gremlin", "versions": ["2.0"]}, closed | {"id": "B", "type": "bug"}]
    assert {"in_no_part", "unknown_types"} <= set(codes(push(project, odd)["warnings"]))
    gate = verdict(project)
    assert gate["decision"] == "pass" and {"in_no_part", "unknown_types"} <= set(codes(gate["warnings"]))


def test_a_doubt_holds_only_its_own_targets(project):
    rows = "".join(f"A-{n},Bug,Done,2.0,{ago(300 - n * n / 8)}\n" for n in range(40))
    export = f"Key,Type,Status,Affects Version/s,Created\nA-98,Task,Done,,{ago(0)}\n{rows}"
    project.put("/datasets/bugs", content=export, params=SPLIT)
    project.put("/targets", json={"max_open": 0})
    project.settle()
    assert verdict(project)["decision"] == "pass"
    project.put("/datasets/bugs", content=export.replace("A-9,", "A-99,Bug,Open,2.0,\nA-9,"), params=SPLIT)
    project.settle()
    [doubt] = verdict(project)["doubts"]
    assert (doubt["code"], doubt["targets"]) == ("undated_rows", ["max_open"])
    project.put("/targets", json={"max_failures": 1000})
    assert verdict(project)["decision"] == "pass"
