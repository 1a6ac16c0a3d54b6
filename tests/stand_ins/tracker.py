"""What the trackers' stand-ins share."""

import base64
from dataclasses import dataclass
from datetime import datetime
from urllib.parse import urlencode

from tests.stand_ins.server import Server

TOKEN, EMAIL = "s3cret/t0ken+=", "qa@example.com"


@dataclass(slots=True)
class Issue:
    id: int
    created: datetime
    updated: datetime
    bug: bool = True
    duplicate: bool = False
    version: str = "1.0"
    pull_request: bool = False
    closed: datetime | None = None
    reopened: bool = False
    fix_version: str = "3.0"
    severity: str = "Minor"
    original: int = 1
    """Of a duplicate."""
    hidden: bool = False
    more: dict | None = None
    """Fields of the tracker's own, as it sends them."""

    @property
    def is_open(self):
        return self.reopened or not self.closed


@dataclass(slots=True)
class Release:
    name: str
    day: datetime
    shipped: bool = True
    """By its milestone or version."""


class Tracker(Server):
    editable, records, first_page = True, 43, 10
    """Whether an edit shows in an incremental pass; and how many of the usual history it shows, and shows first."""
    preliminaries = 0
    """How many more requests than usual come before the pages."""

    def __init__(self, issues=(), page_size=10, tls=None):
        super().__init__(tls)
        self.issues, self.page_size, self.token = list(issues), page_size, TOKEN
        self.releases, self.published = [], None
        """`published` are GitHub's and GitLab's releases, where they are not just those of the milestones."""
        self.version_ids = {"1.0": 1, "2.0": 2, "3.0": 3}

    @property
    def source(self):
        return {"url": self.url, "credential": TOKEN, "dataset": "bugs", **self.settings}

    def matching(self, updated=None, created=None):
        """In order of creation. Both bounds are inclusive."""
        return [
            each
            for each in self.issues
            if each.updated >= (updated or each.updated) and each.created >= (created or each.created)
            if not each.hidden
        ]

    def opened(self):
        return [each for each in self.matching() if each.is_open]

    def duplicates_of(self, issue):
        # Only a few are ever originals, and a benchmark's many must not each search all the others.
        return [each for each in self.issues if each.duplicate and each.original == issue.id] if issue.id < 100 else []

    def version_id(self, name):
        return self.version_ids.setdefault(name, max(self.version_ids.values()) + 1)

    def versions(self):
        """Each one's id, its name, and its release if it has a day."""
        dated = {each.name: each for each in self.releases}
        named = {name for each in self.issues for name in (each.version, each.fix_version)}
        return [(self.version_id(name), name, dated.get(name)) for name in sorted(named | dated.keys())]

    def rename(self, old, new):
        """As the real ones do it: no issue is marked as updated."""
        self.version_ids[new] = self.version_id(old)
        del self.version_ids[old]
        for issue in self.issues:
            issue.version, issue.fix_version = (
                new if name == old else name for name in (issue.version, issue.fix_version)
            )

    def link(self, request, path=None, **changes):
        return {"Link": f'<{self.url}{path or request.path}?{urlencode(request.query | changes)}>; rel="next"'}


def parsed(text):
    return text and datetime.fromisoformat(text)


def zulu(moment):
    return f"{moment:%Y-%m-%dT%H:%M:%SZ}"


def basic(user, secret):
    return "Basic " + base64.b64encode(f"{user}:{secret}".encode()).decode()
