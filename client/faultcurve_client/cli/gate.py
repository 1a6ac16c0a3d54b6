"""The release gate, as an exit code."""

import json
from pathlib import Path
from typing import Any, NoReturn

import click

from faultcurve_client.cli.gate_reports import as_junit, as_markdown
from faultcurve_client.cli.remote import Command, Failure, RemoteProject, service_options, warn_of

EXIT_CODES = {"pass": 0, "fail": 1, "undecided": 3}
OUTPUT = click.Path(dir_okay=False, path_type=Path)
OPTIONS = (
    click.option("--max-open", type=int, help="Defects that are open now."),
    click.option("--open-severity", multiple=True, help='Count only these as open, such as "Blocker, Critical".'),
    click.option("--open-inherited", is_flag=True, default=None, help="Also count those of earlier releases."),
    click.option("--failure-budget", type=int, help="Failures in the first --budget-period from the ship day."),
    click.option("--budget-period", metavar="LENGTH", help="4w by default."),
    click.option("--max-failing-tests", type=int, help="Tests that are red in the newest run, on a service."),
    click.option("--tests-from", metavar="DATASET", help="The dataset with those runs. By default, --dataset."),
    click.option("--max-failure-rate", type=float, help="Failures per unit of time, now."),
    click.option("--min-mtbf", type=float, help="The mean time between failures, now."),
    click.option("--max-remaining", type=int, help="Failures still to come, in all."),
    click.option("--max-failures", type=int, help="Failures in the next --period."),
    click.option("--period", metavar="LENGTH", help="Such as 4w, 10d or 3mo. A bare number is in the data's own unit."),
    click.option("--min-reliability", type=float, help="The probability of no failure during --mission-time."),
    click.option("--mission-time", metavar="LENGTH", help="Written as --period is."),
    click.option("--confidence", type=float, help="0.9 by default."),
    click.option("--model", help="Ask this model alone, in place of the forecast."),
    click.option("--json", "as_json", is_flag=True, help="Print the whole answer as JSON."),
    click.option("--junit", type=OUTPUT, help="Also write the answer as JUnit XML."),
    click.option("--markdown", type=OUTPUT, help="Also add a summary to this file."),
)


def gate_options(command: Command) -> Command:
    for option in reversed(OPTIONS):
        command = option(command)
    return command


@click.command()
@click.option("--project", required=True)
@click.option("--dataset", required=True)
@service_options
@gate_options
def gate(
    project: str,
    dataset: str,
    url: str,
    key: str | None,
    as_json: bool,
    junit: Path | None,
    markdown: Path | None,
    **targets: Any,
) -> None:
    """Decide whether to release. Exits with 0 for pass, 1 for fail, 3 for undecided and 2 for an error."""
    answer = RemoteProject(url, key, project).ask("GET", "datasets", dataset, "gate", holding="decision", **targets)
    conclude(answer, f"{project}/{dataset}", junit, markdown, as_json=as_json)


def conclude(answer: Any, subject: str, junit: Path | None, markdown: Path | None, *, as_json: bool) -> NoReturn:
    if junit:
        _write(junit, as_junit(answer, subject), "w")
    if markdown:
        _write(markdown, as_markdown(answer, subject), "a")
    warn_of(answer)
    click.echo(json.dumps(answer, indent=2) if as_json else "\n  ".join(_lines(answer)))
    raise SystemExit(EXIT_CODES[answer["decision"]])


def _lines(answer: dict[str, Any]) -> list[str]:
    lines = [answer["decision"], *answer["reasons"]]
    for check in answer["checks"]:
        if check.get("meaning"):
            # The reasons are only of the targets that decide.
            outcome = "" if check["reason"] in answer["reasons"] else check.get("outcome", "")
            lines.append(f"The target is {check['meaning']}. {outcome}".rstrip())
    lines += [answer[name]["summary"] for name in ("standings", "red_tests") if answer.get(name)]
    if answer["decision"] == "pass" and answer.get("far_from_shipping"):
        lines.append("It is on track so far: its ship day is over two weeks off.")
    if answer.get("basis"):
        lines.append(answer["basis"])
    if answer.get("as_of"):
        lines.append(f"This is as of {answer['as_of'][:10]}.")
    return lines + (answer.get("way_to_pass") or {}).get("steps", [])


def _write(path: Path, text: str, mode: str) -> None:
    try:
        with path.open(mode, encoding="utf-8", errors="replace") as file:
            file.write(text)
    except OSError as error:
        raise Failure(f"Cannot write {path}: {error.strerror}.") from None
