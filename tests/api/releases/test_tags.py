"""Tags and candidates, as a running service follows them."""

import json
from datetime import timedelta

from click.testing import CliRunner

from faultcurve.cli import main as command
from faultcurve.services.runtime import Runtime
from faultcurve.settings import Settings
from faultcurve.worker.maintenance import date_older_origins_anew
from tests.intake.releases.test_reading import tagged_checkout
from tests.service import eventually
from tests.shop import NOW, Shop, ago, closed, defect, export, history

SPLIT = {"split_by": "affected_version"}


def day(days):
    return ago(days)[:10]


def dates(project):
    return {each["version"]: each["date"] for each in project.get("/datasets/bugs/ship-dates")["items"]}


def followed(project):
    return [each["value"] for each in project.get("/overview")["items"] if each["value"]]


def send_tags(project, folder, tags, *more, shallow=False):
    folder.mkdir()
    tagged_checkout(folder, tags)
    if shallow:
        (folder / ".git/shallow").touch()
    where = ["--url", project.service.url, "--project", project.name, "--dataset", "bugs"]
    return CliRunner().invoke(command, ["ship-dates", "--git-tags", str(folder), *where, *more])


def test_the_command_asks_for_a_pattern_once_and_a_shallow_clone_erases_nothing(project, tmp_path):
    project.put("/datasets/bugs", content=export(history()), params=SPLIT)
    tags = {
        f"{name}@{version}": day(age + lag)
        for name, lag in (("app", 0), ("sdk", 30))
        for version, age in (("2.0", 250), ("2.1", 150))
    }
    asked = send_tags(project, tmp_path / "a", tags)
    assert (asked.exit_code, dates(project)) == (2, {}) and "app@* (2, matching 2), sdk@*" in asked.stderr
    assert "Passed over: sdk@*" in send_tags(project, tmp_path / "b", tags, "--tag-pattern", "app@*").stderr
    send_tags(project, tmp_path / "c", {"app@3.0": day(5), "sdk@4.0": day(4)}, shallow=True)
    project.put("/datasets/bugs", content=export([*history(), closed()]), params=SPLIT)
    assert dates(project) == {"2.0": day(250), "2.1": day(150), "3.0": day(5)}
    assert "'app@3.0'" in send_tags(project, tmp_path / "d", tags).stderr and "3.0" not in dates(project)


def test_thousands_of_tags_make_few_datasets(project):
    project.put("/datasets/bugs", content=export(history()), params=SPLIT)
    tags = {f"v2.5.{n}": str((NOW - timedelta(hours=4 * (2000 - n), days=3)).date()) for n in range(2000)}
    project.put("/datasets/bugs/ship-dates", content=json.dumps(tags), params={"given_by": "tags"})
    assert followed(project) == ["2.0", "2.1", "2.5.1997", "2.5.1998", "2.5.1999", "3.0"]
    assert len(dates(project)) == 2000


def test_a_candidate_counts_in_its_release_and_one_that_has_a_dataset_keeps_it_out_of_sight(project):
    early = [closed(f"R-{n}", versions="3.0-rc1", severity="Minor", created_at=ago(40 - n)) for n in range(12)]
    shop = Shop(project).send(*early)
    project.post("/datasets/bugs/ship-date-changes", json={"dates": {"3.0-rc1": day(45)}})
    assert (
        followed(project)
        == [each["value"] for each in project.get("/datasets/bugs/parts")["items"]]
        == ["2.0", "2.1", "3.0"]
    )
    assert (
        project.get("/datasets/bugs.3.0")["total_failures"]
        == len(project.get("/datasets/bugs.3.0/defects")["items"])
        == 25
    )

    usual, shop.counting = shop.counting, shop.counting | {"split_only": ["*", "3.0-rc1"]}
    assert "3.0-rc1" in followed(shop.send(*early).project)
    shop.counting = usual
    shop.send(*early, defect(versions="3.0-rc1"))
    project.settle()
    assert "3.0-rc1" not in followed(project) and project.get("/datasets/bugs.3.0-rc1")["total_failures"] == 13
    assert project.get("/datasets/bugs.3.0/defects", state="open", severity="Blocker")["items"] == []
    assert project.get("/datasets/bugs.3.0-rc1/gate")["decision"] == shop.decision() == "fail"
    assert "3.0-rc1" not in str(project.get("/datasets/bugs/track-record/releases"))


def test_a_tag_before_the_plan_is_disputed_and_the_failures_since_may_spend_the_budget(project):
    flood = [closed(f"F-{n}", severity="Minor", created_at=ago(10 - n / 20), closed_at=ago(1)) for n in range(120)]
    shop = Shop(project).send(*flood)
    reply = project.put("/datasets/bugs/ship-dates", json={"v3.0": day(12)}, params={"given_by": "tags"})
    assert reply["items"][-1]["planned"] and reply["warnings"][0]["code"] == "ship_date_disputed"
    gate = shop.gate(failure_budget=100)
    assert gate["decision"] != "pass" and gate["budget"]["unconfirmed"] > 100
    assert f"By the tag v3.0 it shipped on {day(12)}, but by the date given by hand it has not" in str(gate["reasons"])


def test_what_an_earlier_release_dated_by_tags_is_dated_anew_unasked(project):
    project.put("/datasets/bugs", content=export(history()), params=SPLIT)
    project.put("/datasets/bugs/ship-dates", json={"v2.0": day(250), "v3.0": day(40)}, params={"given_by": "tags"})
    own = "(SELECT o.id FROM origins o JOIN projects p ON p.id = project_id WHERE p.name = %s)"
    project.service.sql(
        f"UPDATE ship_dates SET version = 'rc/3.0' WHERE version = 'v3.0' AND origin_id IN {own}", project.name
    )
    project.service.sql(f"UPDATE origins SET chosen_dates = NULL WHERE id IN {own}", project.name)
    runtime = Runtime(Settings(database_url=project.service.database_url))
    eventually(
        lambda: date_older_origins_anew(runtime) or not project.get("/datasets/bugs.3.0/origin")["release"]["ship_date"]
    )
    runtime.database.close()


def test_a_candidate_is_followed_by_itself_until_something_names_its_release(project):
    early = [closed(f"R-{n}", versions="4.0-rc1", severity="Minor", created_at=ago(40 - n)) for n in range(12)]
    Shop(project).send(*early)
    assert followed(project) == ["2.0", "2.1", "3.0", "4.0-rc1"]
    project.post("/datasets/bugs/ship-date-changes", json={"dates": {"4.0": day(-30)}})
    assert followed(project) == ["2.0", "2.1", "3.0", "4.0"]
    assert project.get("/datasets/bugs.4.0")["total_failures"] == 12
