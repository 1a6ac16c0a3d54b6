"""Random changes to a tracker, which are about as awkward as real ones."""

from datetime import UTC, datetime, timedelta
from itertools import count

NOW = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
# With the days since each shipped.
RELEASES = {"1.0": 900, "1.1": 700, "Sprint 9": 600, "2.0": 60, "3.0": -20}
SPELLINGS = [*RELEASES, "1.0.0", "1.1+b7", "3.0-rc1", "4.0-rc1", "4.0", "Unknown"]


class Tracker:
    def __init__(self, project, dice, counting):
        self.project, self.dice, self.counting = project, dice, counting
        self.records, self.seconds, self.complete_to = {}, count(), NOW - timedelta(5)

    def push(self, records):
        moment = (NOW - timedelta(6, -next(self.seconds))).isoformat()
        self.records |= {each["id"]: each for each in records}
        body = {"counting": self.counting, "complete_to": self.complete_to.isoformat()}
        return self.project.post(
            "/datasets/bugs/defects", json=body | {"defects": [each | {"updated_at": moment} for each in records]}
        )

    def some(self, names, most):
        return self.dice.sample(names, self.dice.choice([0, *[1] * 5, most]))

    def record(self, number):
        dice, versions = self.dice, self.some(SPELLINGS + [*RELEASES] * 3, 2)
        age = max(RELEASES.get(versions[0] if versions else "", 700) - dice.uniform(-10, 40), dice.uniform(10, 40))
        created = NOW - timedelta(round(age, dice.choice([0, 4])))
        return {"id": f"A-{number}", "created_at": created.isoformat(), "versions": versions} | self.state(created)

    def state(self, created):
        dice = self.dice
        status = dice.choice(["Open", "Open", "Done", "Done", "Done", "Parked"])
        closed = min(created + timedelta(dice.expovariate(1 / 100)), NOW - timedelta(dice.uniform(6, 9)))
        resolution = dice.choice([None, None, None, "Duplicate", "Works for me"]) if status == "Done" else None
        return {
            "status": status,
            "closed_at": closed.isoformat() if status == "Done" and dice.random() < 0.9 else None,
            "resolution": resolution,
            "duplicate_of": f"A-{dice.randrange(len(self.records) + 9)}" if resolution == "Duplicate" else None,
            "type": dice.choice(["Bug"] * 8 + ["Task", "Ask", None]),
            "severity": dice.choice(["Blocker", "Critical", "Minor", "Minor", None]),
            "components": dice.sample(["cart", 'a "b",\\ {c} é'], dice.randrange(3)),
            "fix_versions": dice.sample(SPELLINGS, dice.random() < 0.3),
            "labels": dice.sample(["affects: 2.0", "bug", "release-blocker"], dice.random() < 0.2),
        }

    def file(self, most=3):
        return self.push([self.record(len(self.records) + each) for each in range(most)])

    def chosen(self):
        return self.dice.sample(list(self.records.values()), self.dice.choice([1, 1, 4]))

    def edit(self):
        self.push([each | self.state(datetime.fromisoformat(each["created_at"])) for each in self.chosen()])

    def rewrite(self):
        self.push([self.record(0) | {"id": each["id"]} for each in self.chosen()])

    def delete(self):
        self.push([each | {"deleted": True} for each in self.chosen()])

    def date(self):
        name = self.dice.choice([*RELEASES, "1.2", "4.0"])
        day = NOW - timedelta(RELEASES.get(name, -90) + self.dice.choice([0, 9, 150]))
        self.give_dates({name: day.date().isoformat() if self.dice.random() < 0.8 else None})

    def give_dates(self, dates=None):
        every = {name: (NOW - timedelta(age)).date().isoformat() for name, age in RELEASES.items()}
        self.project.post("/datasets/bugs/ship-date-changes", json={"dates": dates or every})

    def wait(self):
        self.complete_to = min(self.complete_to + timedelta(hours=self.dice.choice([1, 30])), NOW)
        self.push([])

    def place(self):
        listed = self.project.get("/datasets/bugs/defects", state="open")["items"]
        if loose := [each["id"] for each in listed if not each["versions"]]:
            self.project.request("PATCH", "/datasets/bugs/placements", json={"defects": {loose[0]: "3.0"}})

    def teach(self):
        self.project.request("PATCH", "/words", json={"statuses": {"Parked": self.dice.choice(["open", "closed"])}})

    def change(self):
        often = [self.file, self.edit, self.edit, self.rewrite, self.delete, self.date]
        self.dice.choice([*often, *often, self.wait, self.place, self.teach])()
