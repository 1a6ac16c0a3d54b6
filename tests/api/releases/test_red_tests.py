import pytest

from faultcurve.services.answers import remembered
from tests.junit import archive, report
from tests.shop import NOW, Shop, ago

GREEN = {"max_failing_tests": 0, "tests_from": "nightly"}


class Nightly:
    def __init__(self, project):
        self.project, self.sent, self.shop = project, 0, Shop(project).send()
        project.put("/targets", json=GREEN | {"max_open": 0, "open_severity": ["Blocker"], "releases_only": True})

    def run(self, *failed, tests=20, skipped=(), days=None, **query):
        self.sent += 1
        query["at"] = ago(days or 2 - self.sent / 20)
        self.project.put(f"/datasets/nightly/runs/{self.sent}", content=report(failed, skipped, tests), params=query)
        return self

    def verdict(self):
        gate = self.shop.gate()
        return gate["decision"], *(each["code"] for each in gate["doubts"])

    def waive(self, *tests, on="bugs.3.0", status=201, **body):
        return self.project.post(f"/datasets/{on}/waivers", status, json={"tests": tests, "reason": "Known", **body})


@pytest.fixture
def nightly(project):
    return Nightly(project)


def test_a_red_test_holds_the_next_release_up_and_no_other(nightly, project):
    assert nightly.verdict() == ("undecided", "target_unusable")
    assert nightly.run().verdict() == ("pass",)
    assert nightly.run(1).run(1, 2).verdict() == ("fail",)
    listed = nightly.shop.gate()["red_tests"]["items"]
    assert [(each["name"], each["runs"]) for each in listed] == [("shop.t1", 2), ("shop.t2", 1)]
    assert listed[0]["red_since"][:19] == ago(1.9)[:19]
    assert (nightly.shop.decision("2.1"), nightly.shop.decision("2.1", **GREEN)) == ("pass", "fail")
    assert project.get("/datasets/nightly/gate", max_failing_tests=2)["decision"] == "pass"
    assert nightly.run().verdict() == ("pass",) and nightly.shop.decision("2.1", **GREEN) == "pass"
    project.delete("/datasets/nightly")
    assert nightly.verdict() == ("undecided", "target_unusable")
    assert "tests_from" in project.get("/datasets/bugs.3.0/gate", 422, **GREEN)["detail"]


def test_an_old_broken_or_incomplete_run_is_undecided(nightly, project):
    assert nightly.run(days=9).verdict() == ("undecided", "run_overdue")
    project.put("/datasets/nightly/overdue-limit", json={"overdue_after_days": 10})
    assert nightly.verdict() == ("pass",)
    assert nightly.run(tests=12).verdict() == ("undecided", "run_incomplete")
    assert nightly.run(*range(15)).verdict() == ("undecided", "suite_broken")
    assert nightly.run().run(skipped=range(20)).verdict() == ("undecided", "suite_broken")


def test_a_run_grows_old_with_nothing_written(nightly, project, monkeypatch):
    assert nightly.run(days=7.9).verdict() == ("pass",)
    own = "(SELECT d.id FROM datasets d JOIN projects p ON p.id = project_id WHERE p.name = %s)"
    [[expires]] = project.service.sql(
        f"SELECT min(findings_expire_at) FROM summaries WHERE dataset_id IN {own}", project.name
    )
    assert (expires - NOW).total_seconds() == pytest.approx(8640)
    loads, load = [], remembered.load_dataset_forecast
    monkeypatch.setattr(remembered, "load_dataset_forecast", lambda *given: loads.append(1) or load(*given))
    nightly.verdict()
    assert not loads
    monkeypatch.setattr(remembered, "now", lambda: expires)
    nightly.verdict()
    assert loads


def test_skipping_a_red_test_does_not_mend_it(nightly):
    assert nightly.run().run(1).run(skipped=[1]).verdict() == ("undecided", "red_tests_not_run")
    nightly.waive("shop.t1")
    assert nightly.verdict() == ("pass",)


def test_a_flaky_test_is_set_apart_until_it_stays_red(nightly):
    assert nightly.run(1).run().run(1).run().run(1).verdict() == ("undecided", "flaky_tests_red")
    nightly.waive("shop.t1", on="nightly")
    assert nightly.verdict() == nightly.run().run(1).run(1).verdict() == ("pass",)
    assert nightly.run(1).verdict() == ("fail",)


def test_a_waiver_is_for_one_test_until_it_passes(nightly, project):
    nightly.run().run(1, 2)
    assert "'shop.t3'" in nightly.waive("shop.t1", "shop.t3", status=422)["detail"]
    [given] = nightly.waive("shop.t1")["items"]
    assert (given["test"], given["defect"], nightly.verdict()) == ("shop.t1", None, ("fail",))
    assert nightly.waive("shop.t1")["items"] == [given]
    gate = nightly.run(1).shop.gate()
    assert gate["decision"] == "pass" and "waived shop.t1, for this reason: Known" in gate["reasons"][-1]
    assert "shop.t1" in project.get("/datasets/bugs.3.0/report").text
    assert nightly.shop.decision("2.1", **GREEN) == "fail"
    assert nightly.shop.send().decision() == "pass"
    assert nightly.run().run(1).verdict() == ("fail",)
    assert project.get("/datasets/bugs.3.0/waivers")["items"] == []


def test_retries_and_empty_runs_do_not_make_a_short_run_the_usual_one(nightly):
    nightly.run()
    for _ in range(4):
        nightly.run(skipped=range(20)).run(tests=2)
    assert nightly.verdict() == ("undecided", "run_incomplete")


def test_a_red_test_that_left_the_runs_long_ago_is_named_and_never_called_mended(nightly, project):
    nightly.run(days=20).run(1, days=19).verdict()
    for days in (9, 5, 3, 1):
        nightly.run(skipped=[1], days=days)
    gate, news = nightly.shop.gate(), project.get("/datasets/bugs.3.0/news")
    assert gate["decision"] == "pass" and "left the runs while red, over a week ago: shop.t1" in gate["reasons"][-1]
    assert (news["tests_mended"], news["tests_dropped"]) == ([], ["shop.t1"])


def test_a_waiver_outlasts_the_shard_in_which_its_test_passes(nightly, project):
    for run in (1, 2):
        for shard, failed in (("linux", []), ("windows", [1])):
            query = {"shard": shard, "at": ago(3 - run)}
            project.put(f"/datasets/nightly/runs/{run}", content=report(failed, tests=20), params=query)
        if run == 1:
            nightly.waive("shop.t1")
    assert nightly.verdict() == ("pass",)


def test_other_targets_are_no_news_of_blockers_or_tests(nightly, project):
    nightly.run(days=30).run(1, days=20).run(1).verdict()
    project.put("/datasets/other/runs/1", content=report(tests=5))
    project.put("/targets", json={"max_failing_tests": 0, "tests_from": "other"})
    news = project.get("/datasets/bugs.3.0/news")
    assert (news["targets_changed"], news["tests_mended"]) == (True, [])


@pytest.mark.parametrize("period", ["abc", " ", "-3", "nan", 1e300])
def test_a_budgets_period_is_checked_when_it_is_stored(project, period):
    assert (
        "budget_period" in project.put("/targets", 422, json={"failure_budget": 5, "budget_period": period})["detail"]
    )


def test_a_suite_that_counts_errors_and_lists_no_case_is_red(nightly, project):
    files = {"a.xml": report(tests=20), "b.xml": '<testsuite name="b" tests="2" errors="2"/>'}
    project.put("/datasets/nightly/runs/1", content=archive(files))
    assert nightly.verdict() == ("fail",)
