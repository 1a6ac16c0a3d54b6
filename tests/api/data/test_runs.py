from hypothesis import given, settings
from hypothesis import strategies as st

from tests.junit import archive, report

NIGHTLY = "/datasets/nightly"


def send(project, reports, **query):
    files = {f"{day}.xml": report(**each, day=day) for day, each in enumerate(reports, 1)}
    return project.post(f"{NIGHTLY}/runs", content=archive(files), params=query)


def failures(reply):
    return [run["failures"] for run in reply["runs"]]


def codes(reply):
    return [warning["code"] for warning in reply["warnings"]]


def test_a_test_stays_red_until_it_passes(project):
    reply = send(
        project, [{"failed": [1, 99]}, {"skipped": [1], "tests": 50}, {"failed": [1, 99]}, {}, {"failed": [1]}]
    )
    assert (failures(reply), codes(reply)) == ([2, 0, 0, 0, 1], [])
    body = project.get(f"{NIGHTLY}/observations")
    assert body["time"] == [100, 149, 249, 349, 449]
    assert body["covariates"] == {"tests": [100, 49, 100, 100, 100], "seconds": [50, 24.5, 50, 50, 50]}
    assert project.await_job(reply["job"])["status"] == "succeeded"


def test_flaky_tests_and_a_mass_break_count_once_and_are_named(project):
    runs = [{"failed": [7] * (day % 2)} for day in range(12)]
    runs[4], runs[8] = {"failed": range(100)}, {"skipped": range(100)}
    reply = send(project, runs)
    assert failures(reply) == [0, 1, 0, 0, 1, *[0] * 7]
    assert (
        codes(reply) == ["flaky_tests", "mass_break", "no_tests_ran"] and "shop.t7" in reply["warnings"][0]["message"]
    )
    assert send(project, runs, flaky_window=0, mass_break=1000, effort="runs")["total_failures"] == 103
    assert project.put(f"{NIGHTLY}/runs/13", 201, content=report())["total_failures"] == 103
    assert project.get(NIGHTLY)["end"] == 12


@settings(max_examples=6)
@given(st.data())
def test_the_order_of_arrival_and_repeats_change_nothing(service, data):
    some = st.sets(st.integers(0, 3), max_size=3)
    runs = data.draw(st.lists(st.fixed_dictionaries({"failed": some, "skipped": some}), min_size=4, max_size=5))
    in_order, shuffled = service.project(), service.project()
    send(in_order, runs)
    for day in data.draw(st.permutations(range(1, len(runs) + 1))):
        shuffled.put(
            f"{NIGHTLY}/runs/{day}", 201, content=report(**runs[day - 1]), params={"at": f"2026-03-0{day}T02:00:00Z"}
        )
    assert shuffled.put(f"{NIGHTLY}/runs/2", 200, content=report(**runs[1]))["job"] is None
    assert shuffled.get(f"{NIGHTLY}/observations") == in_order.get(f"{NIGHTLY}/observations")
    in_order.delete(""), shuffled.delete("")


def test_the_gate_does_not_pass_a_suite_that_is_all_red(project):
    calm = [{"failed": range(10 * day, 10 * day + max(5 - day, 0))} for day in range(9)]
    project.put("/targets", json={"max_failures": 3})
    for runs, decision in ((calm, "pass"), ([*calm, *[{"failed": range(100)}] * 2], "undecided")):
        project.await_job(send(project, runs)["job"])
        project.put(f"{NIGHTLY}/overdue-limit", json={"overdue_after_days": 36_500})
        assert project.get(f"{NIGHTLY}/gate")["decision"] == project.get("/overview")["items"][0]["gate"] == decision
    project.put(f"{NIGHTLY}/runs/x", 422, content=report(day=1).replace(b"2026-03-01", b"yesterday"))


def test_a_run_can_be_corrected_or_taken_out(project):
    send(project, [{"failed": [1]}, {}, {"failed": [1]}])
    assert project.put(f"{NIGHTLY}/runs/2", content=report([1, 2]))["total_failures"] == 2
    project.delete(f"{NIGHTLY}/runs/2")
    assert [(run["name"], run["broken"]) for run in project.get(f"{NIGHTLY}/runs")["items"]] == [
        ("3", []),
        ("1", ["shop.t1"]),
    ]


def test_runs_and_other_data_never_share_a_dataset(project):
    body = {"kind": "counts", "counts": [3, 2]}
    project.put("/datasets/other", json=body)
    project.put("/datasets/other/runs/1", 409, content=report())
    project.put(f"{NIGHTLY}/runs/1", 422, content=report(tests=0))
    project.get(NIGHTLY, 404)
    project.put(f"{NIGHTLY}/runs/1", files={"file": report()})
    project.put(NIGHTLY, 409, json=body)
    project.post(f"{NIGHTLY}/defects", 409, json={"defects": []})
    project.put(
        "/sources/s", 409, json={"tracker": "redmine", "url": project.service.url, "project": "a", "dataset": "nightly"}
    )
    project.delete(NIGHTLY)
    project.put(NIGHTLY, 201, json=body)


def test_a_report_that_is_sent_again_under_a_new_name_is_refused(project):
    timed = report().decode()
    for number in range(20):
        timed = timed.replace('time="0.5"', f'time="0.0{number + 10}"', 1)
    for name, content in (("dated", report(day=1)), ("timed", timed.encode())):
        project.put(f"{NIGHTLY}/runs/{name}", 201, content=content)
        project.put(f"{NIGHTLY}/runs/{name}", 200, content=content)
        for copy in ({"content": content, "params": {"at": "2026-03-09"}}, {"content": archive({"a.xml": content})}):
            assert f"of run '{name}', sent again" in project.put(f"{NIGHTLY}/runs/copy", 409, **copy)["detail"]
    # With no time of any kind in it, two real runs can write the same.
    project.put(f"{NIGHTLY}/runs/a", 201, content=report())
    project.put(f"{NIGHTLY}/runs/b", 201, content=report())
    assert project.get(NIGHTLY)["end"] == 400


def test_half_a_character_in_a_report_or_an_export_is_no_fault(project):
    xml = b'<?xml version="1.0" encoding="utf-7"?><testsuite><testcase name="a+2AA-"><failure/></testcase></testsuite>'
    assert project.put(f"{NIGHTLY}/runs/1", 201, content=xml)["runs"][0]["broken"] == ["a"]
    export = b"Key,Type,Created,Status+2AA-\nA-1+2AA-,Bug,2026-01-05,x\n"
    assert project.put("/datasets/bugs", 201, content=export, params={"encoding": "utf-7"})["total_failures"] == 1
