import json

import pytest
from click.testing import CliRunner

from faultcurve.cli import main
from tests.data import EXAMPLES, TANDEM_BODY
from tests.service import run

TANDEM_FILE = str(EXAMPLES / "tandem_release1.csv")


def invoke(*arguments, stdin=None):
    return CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def test_fit_prints_the_ranking_that_the_service_gives(project):
    project.fit(TANDEM_BODY)
    stored = project.get("/rankings")["items"]
    printed = json.loads(invoke("fit", TANDEM_FILE, "--json", "--no-forecast").stdout)["rankings"]
    assert [each["entries"] for each in printed] == [each["entries"] for each in stored]
    rows = [line.split()[:2] for line in invoke("fit", TANDEM_FILE, "--no-forecast").stdout.splitlines()]
    assert [row for row in rows if row and row[0].isdigit()] == [
        [str(each["rank"]), each["model"]] for each in stored[0]["entries"]
    ]


def test_fit_takes_settings_and_writes_a_report(tmp_path):
    flags = ["--models", "logistic,power", "--optimizer", "pso", "--settings", '{"optimizer": {"iterations": 9}}']
    result = json.loads(
        invoke("fit", TANDEM_FILE, *flags, "--time-unit", "[red]<i>", "--json", "--report", tmp_path / "r").stdout
    )
    assert [fit["evaluations"] for fit in result["fits"]] == [300, 300]
    assert (tmp_path / "r").read_text().count("<svg") == 6


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        ([], "3\n1\n4\n1\n", "Add --meaning gaps for times between failures"),
        ([], "week,failures\n1,x\n2,3\n3,4\n", "Row 2"),
        (["--meaning", "counts"], "3\n1\n", "No model could be fitted"),
        (["--models", "nope"], "", "Unknown model"),
        (["--header-row", "x"], "", "header_row"),
    ],
)
def test_fit_explains_a_refusal(arguments, stdin, message):
    result = invoke("fit", "-", *arguments, stdin=stdin)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_the_gate_exits_alike_on_a_file_and_on_the_service(project):
    project.fit(TANDEM_BODY, models=["power"], forecast=True)
    for subject in ([TANDEM_FILE], ["--url", project.service.url, "--project", project.name, "--dataset", "data"]):
        assert [invoke("gate", *subject, "--max-failure-rate", rate).exit_code for rate in (5, 0.01, 0.6, -1)] == [
            0,
            1,
            3,
            2,
        ]


def test_serve_refuses_another_address_without_a_key_and_a_port_in_use(service):
    refused = run("serve", "--host", "0.0.0.0", "--port", 0, database_url=service.database_url)
    assert (refused.returncode, "needs a key" in refused.stderr) == (2, True)
    assert "Cannot listen" in run("serve", "--port", service.url.rpartition(":")[2]).stderr


def test_a_bad_setting_is_named_without_its_value():
    refused = run("migrate", secret_key="hunter2")
    assert "FAULTCURVE_SECRET_KEY" in refused.stderr
    assert "hunter2" not in refused.stderr + run("migrate", database_url="postgresql://u:hunter2@[bad").stderr
