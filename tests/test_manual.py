"""The README's examples work, and the manual keeps up with the product."""

import json
import re
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE, STDOUT

import pytest

from faultcurve.core import MODELS
from faultcurve.intake.team_file import read_team_file
from faultcurve.settings import Settings
from tests.data import ROOT
from tests.service import COMMAND, ENVIRONMENT

README = (ROOT / "README.md").read_text()


def example(language, holding):
    [code] = [block for block in re.findall(rf"```{language}\n(.*?)```", README, re.DOTALL) if holding in block]
    return code


def execute(*command, folder=ROOT):
    environment = ENVIRONMENT | {"no_proxy": "*"}
    return subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_the_curl_walk_through(service):
    script = example("sh", "curl").replace("http://127.0.0.1:8000", service.url)
    output = execute("bash", "-ec", 'curl() { command curl "$@"; echo; }\n' + script)
    project, dataset, job, rankings, forecast, gate = map(json.loads, output.splitlines())
    assert (project["name"], dataset["total_failures"], job["status"]) == ("shop", 100, "succeeded")
    assert (rankings["items"][0]["entries"][0]["model"], forecast["until"], gate["decision"]) == (
        "logistic",
        30,
        "pass",
    )


def replies_to(page, service):
    script = re.findall(r"```sh\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.DOTALL)[0]
    script = script.replace("http://127.0.0.1:8000/v1/projects/shop", service.url + service.project().path)
    return map(json.loads, execute("bash", "-ec", 'curl() { command curl "$@"; echo; }\n' + script).splitlines())


def test_the_effort_example(service):
    *_, forecast, split = replies_to("effort", service)
    assert len(forecast["path"]) == 3
    assert [share["effort"] for share in split["shares"]] == pytest.approx([40, 2.5, 0])


def test_the_releases_example(service):
    *_, overview, comparison, record = replies_to("releases", service)
    assert {each["dataset"] for each in overview["items"]} == {"defects", "defects.2.0", "defects.2.1", "defects.3.0"}
    assert (comparison["standing"], [each["actual"] for each in record["items"]]) == ("worse", [47, 56])


def test_the_meeting_example_stores_what_is_suggested(service):
    *_, suggested, stored = replies_to("meeting", service)
    assert (stored["failure_budget"], stored["open_inherited"]) == (suggested["failure_budget"], True)


@pytest.mark.parametrize(("page", "count"), [("walkthrough", 3), ("open-defects", 1)])
@pytest.mark.slow
def test_a_page_shows_what_its_commands_print(tmp_path, page, count):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    text = (ROOT / f"docs/{page}.md").read_text()
    steps = re.findall(r"```console\n\$ faultcurve (.*?)\n(.*?)```", text, re.DOTALL)
    assert len(steps) == count
    for command, shown in steps:
        done = subprocess.run([*COMMAND, *command.split()], cwd=tmp_path, env=ENVIRONMENT, stdout=PIPE, stderr=STDOUT)
        assert done.stdout.decode().split() == shown.split()
    if "--report" in text:
        assert "✕ Fail" in (tmp_path / "report.html").read_text()


@pytest.mark.slow
def test_the_examples_without_a_server(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    script = example("sh", "faultcurve fit").replace(".venv/bin", str(Path(sys.executable).parent))
    assert "\npass\n" in execute("bash", "-ec", script, folder=tmp_path)
    assert (tmp_path / "report.html").exists()
    assert execute(sys.executable, "-c", example("python", "analyse")).startswith("logistic Reliability is growing")


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("operations", [f"`{name.upper()}`" for name in Settings.model_fields]),
        ("methods", [f"| `{each.id}` | {each.formula}" for each in MODELS.values()]),
    ],
    ids=["settings", "models"],
)
def test_the_manual_lists_everything(page, names):
    text = (ROOT / "docs" / f"{page}.md").read_text()
    assert [name for name in names if name not in text] == []


def test_every_link_within_the_manual_leads_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for path, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / (path or page.name)
            assert target.exists(), (page, path)
            if heading:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                assert heading in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], (
                    page,
                    heading,
                )


def test_the_freshness_example(service):
    *_, origin, limited, changes = replies_to("freshness", service)
    assert (origin["kind"], origin["warnings"], limited["warnings"][0]["code"]) == ("export", [], "data_overdue")
    assert changes["items"][0]["subject"] == "overdue_after_days"


def test_the_standings_example_and_its_team_file(service):
    *_, words, taught, given, waived = replies_to("standings", service)
    assert all(each["sure"] for each in words["items"]) and taught["statuses"] == {"Bounced": "open"}
    assert [each["defect"] for each in given["items"]] == [each["id"] for each in waived["items"]] == ["SHOP-336"]
    [text] = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/standings.md").read_text(), re.DOTALL)
    assert [each.defect for each in read_team_file(text.encode(), "team.toml").waivers_for("3.0")] == ["SHOP-336"]


@pytest.mark.slow
def test_the_commands_for_choosing_a_model(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    blocks = re.findall(r"```sh\nfaultcurve (.*?)```", (ROOT / "docs/choosing-a-model.md").read_text(), re.DOTALL)
    fitted, board = (execute(*COMMAND, *block.split(), folder=tmp_path) for block in blocks)
    assert re.search(r"Logistic +Gompertz", fitted) and "over 3 datasets" in board
