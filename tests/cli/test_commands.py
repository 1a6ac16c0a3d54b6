import json

import pytest
from click.testing import CliRunner

from faultcurve.cli import main
from tests.data import EXAMPLES, TANDEM_BODY
from tests.intake.releases.test_reading import tagged_checkout
from tests.service import PATIENCE, Service, run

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


@pytest.mark.slow
def test_serve_refuses_another_address_without_a_key_and_a_port_in_use(service):
    refused = run("serve", "--host", "0.0.0.0", "--port", 0, database_url=service.database_url)
    assert (refused.returncode, "needs a key" in refused.stderr) == (2, True)
    assert "Cannot listen" in run("serve", "--port", service.url.rpartition(":")[2]).stderr


@pytest.mark.slow
def test_a_bad_setting_is_named_without_its_value():
    refused = run("migrate", secret_key="hunter2")
    assert "FAULTCURVE_SECRET_KEY" in refused.stderr
    assert "hunter2" not in refused.stderr + run("migrate", database_url="postgresql://u:hunter2@[bad").stderr


def test_a_period_takes_a_unit_and_a_bare_one_is_doubted_where_the_unit_was_chosen():
    def gate(*flags):
        return invoke("gate", EXAMPLES / "shop_bugs.csv", "--affected-version", "3.0", "--max-failures", 9, *flags)

    bare, weeks, counted = gate("--period", 4), gate("--period", "4w"), gate("--period", 4, "--count-per", "week")
    assert "next 4 days" in bare.stdout and "counted per day, which nobody asked for" in bare.stderr
    assert "next 28 days" in weeks.stdout and "nobody asked" not in weeks.stderr + counted.stderr
    assert (bare.exit_code, weeks.exit_code, counted.exit_code) == (0, 3, 3)
    assert "This is as of 2026-09-" in weeks.stdout and "about that day and not about today" in weeks.stderr
    refused = invoke(
        "gate", EXAMPLES / "musa_sys1_hourly.csv", "--time-unit", "CPU hour", "--max-failures", 1, "--period", "4w"
    )
    assert (refused.exit_code, "time is in 'CPU hour'" in refused.stderr) == (2, True)


@pytest.mark.slow
def test_the_demo_starts_and_stops_without_complaint_and_a_new_secret_key_replaces_the_old():
    old, new = "the old key, of at least 32 characters", "the new key, of at least 32 characters"
    with Service("--demo", embedded=True, workers=1) as service:
        assert service.http.get("/v1/projects/demo/datasets/tandem/charts/forecast.svg").is_success
        (service.folder / "secret.key").write_text(old)
        run("rotate-secret-key", data_dir=service.folder, secret_key=new, previous_secret_key=old)
        assert (service.folder / "secret.key").read_text() == new
        service.process.popen.terminate()
        assert service.process.popen.wait(PATIENCE) == 0
        assert "Traceback" not in service.process.log and "Warning" not in service.process.log


def test_git_tags_date_the_releases_of_a_file_and_of_the_service_alike(project, tmp_path):
    checkout = tagged_checkout(tmp_path, {"v2.0.0": "2026-03-02", "v2.1.0": "2026-06-01", "v3.1.0": "2026-09-14"})
    export, target = EXAMPLES / "shop_bugs.csv", ["--max-failures", 5, "--period", "4w", "--json"]
    query = {"split_by": "affected_version", "until": "2026-09-14"}
    project.put("/datasets/bugs", content=export.read_bytes(), params=query)
    remote = ["--url", project.service.url, "--project", project.name]
    sent = invoke("ship-dates", "--git-tags", checkout, *remote, "--dataset", "bugs").stdout
    assert "2.1\t2026-06-01\tshipped\ttags" in sent
    project.settle()
    reading = [export, "--until", "2026-09-14", "--count-per", "week", "--git-tags", checkout, "--affected-version"]
    here, there = (
        invoke("gate", *reading, "3.1", *target),
        invoke("gate", *remote, "--dataset", "bugs.3.1", *target),
    )
    assert json.loads(here.stdout)["checks"] == json.loads(there.stdout)["checks"]
    assert "has no ship date" in invoke("gate", *reading, "3.0", *target).stderr
