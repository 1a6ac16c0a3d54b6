"""The leaderboard of 200 datasets beside their overview."""

from functools import partial

from benchmarks.harness import arguments, print_table, seconds
from tests.data import campaigns
from tests.service import Service

DATASETS, AT_ONCE = 200, 10


def main() -> None:
    arguments(__doc__).parse_args()
    with Service(workers=4) as service:
        project = service.project()
        for at, counts in enumerate(campaigns(DATASETS), 1):
            project.put(f"/datasets/d{at}", json={"kind": "counts", "counts": counts})
            project.submit(f"d{at}", forecast=True)
            if at % AT_ONCE == 0:
                project.settle()
        assert len(project.get("/leaderboard")["datasets"]) == DATASETS
        board, overview = (
            seconds(partial(service.http.get, project.path + path), 51) for path in ("/leaderboard", "/overview")
        )
    print_table(
        ["Leaderboard", "Overview", "Ratio"],
        [[f"{1000 * board:.0f} ms", f"{1000 * overview:.0f} ms", f"{board / overview:.2f}"]],
    )


if __name__ == "__main__":
    main()
