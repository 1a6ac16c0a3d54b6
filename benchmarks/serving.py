"""The time of an answer, new and remembered. With a commit, that and more in turns with the commit's own."""

import http.client
import itertools
import statistics
import subprocess
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial

from benchmarks.harness import arguments, print_table, seconds, source_of
from tests import service as services
from tests.data import EXAMPLES, ROOT, TANDEM_BODY

ROUNDS, REQUESTS, KEY = 5, 60, "a key for benchmarks, long enough"
# The dataset, and a question with a place for a number that makes it a new one.
QUESTIONS = {
    "A test's forecast": ("data", "forecast?until=30{}"),
    "A test's gate": ("data", "gate?max_failure_rate=2{}"),
    "A release's forecast": ("defects.2.1", "forecast?level=0{}"),
    "A release's gate": ("defects.2.1", "gate?max_failures=5&period=4{}"),
}
FRESH = (f".9{number:05}" for number in itertools.count(1))


class Release:
    """One commit's service, with a key, and a client that is too plain to cost anything."""

    def __init__(self, stack: ExitStack, source: str) -> None:
        services.ENVIRONMENT["PYTHONPATH"] = source
        self.environment = dict(services.ENVIRONMENT)
        service = stack.enter_context(services.Service(workers=1, admin_key=KEY, requests_per_minute=10**9))
        self.project = service.project()
        self.project.fit(TANDEM_BODY, forecast=True)
        export = (EXAMPLES / "shop_bugs.csv").read_bytes()
        self.project.put("/datasets/defects", content=export, params={"split_by": "affected_version", "period": "week"})
        self.project.settle()
        self.address = service.url.removeprefix("http://")

    def ask(self, dataset: str, question: str, numbers: Iterator[str]) -> None:
        connection = http.client.HTTPConnection(self.address)
        for number in itertools.islice(numbers, REQUESTS):
            path = f"{self.project.path}/datasets/{dataset}/{question.format(number)}"
            connection.request("GET", path, headers={"Authorization": f"Bearer {KEY}"})
            reply = connection.getresponse()
            assert (reply.read() and reply.status) == 200, path
        connection.close()

    def run_job(self) -> None:
        self.project.get("/rankings", job=self.project.await_job(self.project.submit(forecast=True))["id"])

    def print_help(self) -> None:
        subprocess.run([*services.COMMAND, "--help"], env=self.environment, check=True, stdout=subprocess.DEVNULL)


def compare(name: str, work: Callable[[Release], None], releases: list[Release], count: int = 1) -> list[str]:
    rounds = [[seconds(partial(work, release)) / count for release in releases] for _ in range(ROUNDS)]
    then, now = (1000 * statistics.median(times) for times in zip(*rounds, strict=True))
    return [name, f"{then:.1f} ms", f"{now:.1f} ms", f"{then / now:.1f}×"]


def rows(releases: list[Release]) -> Iterator[list[str]]:
    for how, numbers in (("asked before", itertools.repeat(".9")), ("new", FRESH)):
        for name, (dataset, question) in QUESTIONS.items():
            ask = partial(Release.ask, dataset=dataset, question=question, numbers=numbers)
            yield compare(f"{name}, {how}", ask, releases, REQUESTS)
    yield compare("The default job, from submit to ranking", Release.run_job, releases)
    yield compare("`--help`", Release.print_help, releases)


def new_and_remembered(release: Release) -> Iterator[list[str]]:
    for name, (dataset, question) in QUESTIONS.items():
        asks = [partial(release.ask, dataset, question, numbers) for numbers in (FRESH, itertools.repeat(".9"))]
        rounds = [[seconds(ask) / REQUESTS for ask in asks] for _ in range(ROUNDS)]
        new, again = (1000 * statistics.median(times) for times in zip(*rounds, strict=True))
        yield [name, f"{new:.1f} ms", f"{again:.1f} ms", f"{new / again:.1f}×"]


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("commit", nargs="?")
    commit = parser.parse_args().commit
    with ExitStack() as stack:
        present = Release(stack, str(ROOT / "service"))
        if commit:
            earlier = Release(stack, stack.enter_context(source_of(commit)))
            print_table(["Work", f"`{commit}`", "Now", "Faster"], rows([earlier, present]))
        else:
            print_table(["Question", "New", "Asked before", "Faster"], new_and_remembered(present))


if __name__ == "__main__":
    main()
