"""What every tracker's client is."""

import base64
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any, ClassVar, Literal, Self

import httpx
from pydantic import Field, SecretStr

from faultcurve.core import Notice
from faultcurve.core.data.calendar import in_utc
from faultcurve.core.releases.dates import FORGOTTEN
from faultcurve.core.releases.given_dates import SOME_DAY, GivenDate
from faultcurve.core.releases.tags import names_a_version
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.fields import Input, Text
from faultcurve.intake.outbound import HttpUrl
from faultcurve.intake.trackers.connection import Connection, Refused, Reply, TrackerError

PAGE_SIZE, MOST_LIST_PAGES = 100, 20
MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError)


class Location(Input):
    """Where a tracker keeps a project's issues."""

    url: HttpUrl | None = None
    """The tracker's base address. It may be left out for github.com and gitlab.com."""
    project: Text
    """`owner/repository` on GitHub, the path or number on GitLab, the key in Jira, the product in Bugzilla, the name
    in Azure DevOps, the identifier in Redmine, the number in TestRail."""
    username: Text | None = None
    """The account's email in Jira Cloud and TestRail, or a user whose password is the credential in Data Center."""
    jql: str | None = Field(None, min_length=1, max_length=4000)
    """Jira only: a further condition on the issues."""
    severity_field: Text | None = None
    """Jira only: the custom field that holds severity, such as customfield_10042."""
    version_field: Text | None = None
    """Azure DevOps and Redmine only: the field that holds the affected version."""
    key_in: Literal["query", "header", "bearer"] | None = None
    """Bugzilla only: how the key is sent. The default, `query`, is the only way that stock Bugzilla heeds."""


@dataclass(frozen=True)
class Page:
    defects: list[Defect]
    next_cursor: Any
    """JSON that leads to the next page, and holds no credential. None after the last."""


class Tracker(ABC):
    """A read-only client. Pages are ordered by something that no edit changes."""

    id: ClassVar[str]
    default_url: ClassVar[str | None] = None
    options: ClassVar[frozenset[str]] = frozenset()
    repeats_defects: ClassVar[bool] = False
    """Whether a defect shows each time that it is met, so that its earliest showing dates it."""

    def __init__(self, location: Location, credential: SecretStr | None, http: httpx.Client) -> None:
        self.location = location
        self.secret = credential.get_secret_value() if credential else None
        self.base = (location.url or self.default_url or "").rstrip("/")
        self.connection = Connection(http, self.base, self.secret, self.sign, self.inspect)
        self.reads_titles, self.needs_versions = False, False
        self.warnings: list[Notice] = []
        """What the tracker does not show to this caller, and so is missing from the count."""

    def warn(self, code: str, message: str) -> None:
        if (notice := Notice(code, message)) not in self.warnings:
            self.warnings.append(notice)

    def read_for(self, counting: Counting) -> Self:
        self.reads_titles = counting.keep_titles
        self.needs_versions = counting.has_releases or bool(counting.affected_version)
        return self

    def warn_of_no_issues(self) -> None:
        self.warn("no_issues", "The tracker shows no issues. Check project, any jql, and the credential.")

    @classmethod
    def location_problem(cls, location: Location, *, has_credential: bool) -> str | None:
        """What is wrong with a location for this tracker, if anything."""
        given = set(location.model_dump(include=set(Location.model_fields), exclude_none=True))
        if foreign := given - {"url", "project"} - cls.options:
            return f"{', '.join(sorted(foreign))} cannot apply to {cls.id}; leave it out"
        if not (location.url or cls.default_url):
            return f"url is needed for {cls.id}"
        if set("?#") & set(location.url or ""):
            return "url is the tracker's base address, without a query"
        return None

    def begin(self) -> dict[str, Any]:
        """Check the credential and the project, and give the landmarks."""
        with self._expecting_its_format():
            self.verify()
            return self.landmarks() | (self._version_landmarks() if self.needs_versions else {})

    def read(self, since: datetime | None, cursor: Any) -> Page:
        """A page of the issues updated since a time, or of all."""
        with self._expecting_its_format():
            page = self.page(since, cursor)
        return (
            page if self.reads_titles else replace(page, defects=[replace(each, title=None) for each in page.defects])
        )

    def read_ship_dates(self) -> list[GivenDate] | None:
        """None if they cannot be read, which must not cost the issues."""
        try:
            return [each for each in self.ship_dates() if each]
        except (TrackerError, *MALFORMED) as error:
            cause = str(error) if isinstance(error, TrackerError) else "The reply is not a list of versions."
            self.warn("ship_dates_unread", f"The ship dates could not be read, so those from before stay. {cause}")
            return None

    def read_open_count(self) -> int | None:
        """None if it cannot be had, which must not cost the issues."""
        try:
            return self.open_count()
        except (TrackerError, *MALFORMED):
            return None

    def open_count(self) -> int | None:
        """Of all the records that pages give as open. One that is hidden or deleted shows only in this."""
        return None

    def ship_dates(self) -> Iterable[GivenDate | None]:
        """Of its versions, milestones or releases, for a tracker that dates them."""
        return ()

    def is_long_ago(self, when: str) -> bool:
        """By the tracker's clock: so long that no plan for that day still stands."""
        return (self.connection.first_reply_at or datetime.now(UTC)) - moment(when) > FORGOTTEN

    def listed(self, address: str, query: Mapping[str, Any]) -> Iterator[Any]:
        """The items of a list whose pages are joined by Link headers."""
        reply = self.connection.get(address, {**query, "per_page": PAGE_SIZE})
        yield from reply.document[:]
        for _ in range(MOST_LIST_PAGES - 1):
            if not reply.next_url:
                return
            reply = self.connection.get(reply.next_url)
            yield from reply.document[:]

    @abstractmethod
    def page(self, since: datetime | None, cursor: Any) -> Page: ...

    @abstractmethod
    def sign(self, request: httpx.Request) -> None:
        """Add the credential, and the headers that the tracker wants."""

    def shows_issues(self) -> bool:
        return bool(self.read(None, None).defects)

    def verify(self) -> None:  # noqa: B027
        """Fail on a bad credential or project, for trackers that would answer either with an empty page."""

    def landmarks(self) -> dict[str, Any]:
        """What changes issues without marking them as updated. When one of these differs, all are read again."""
        return {}

    @abstractmethod
    def version_names(self) -> Mapping[Any, str]:
        """By an id that outlasts a new name, since that changes every issue of the version and marks none."""

    def _version_landmarks(self) -> dict[str, str]:
        try:
            return {f"version {number}": text for number, text in self.version_names().items()}
        except Refused as refusal:
            message = "The versions cannot be listed, so a new name for one shows only in the next full pass."
            self.warn("versions_unread", f"{message} {refusal}")
            return {}

    @contextmanager
    def _expecting_its_format(self) -> Iterator[None]:
        try:
            yield
        except MALFORMED as error:
            cause = type(error).__name__
            raise TrackerError(
                f"The reply is not a list of {self.id} issues ({cause}). Check url and tracker."
            ) from None

    def inspect(self, reply: Reply) -> None:  # noqa: B027
        """Raise for the errors and throttling that the tracker signals in a way of its own."""


def name(value: Any) -> str | None:
    """A field that is text, an object with a name, or empty."""
    if isinstance(value, dict):
        value = value.get("name") or value.get("title") or value.get("value")
    if value in (None, "", "---", "--"):
        return None
    return str(value).encode(errors="replace").decode().replace("\0", "")[:200]


def names(*values: Any) -> tuple[str, ...]:
    """Of fields that each hold one value or a list."""
    flat: Iterable[Any] = (each for value in values for each in (value if isinstance(value, list) else [value]))
    return tuple(filter(None, map(name, flat)))


def ship_date(version: Any, when: str | int | None, *, shipped: bool, is_tag: bool = False) -> GivenDate | None:
    """`when` is a date, a moment or a Unix time. None for a tag such as nightly, and for a shipping with no day."""
    if not (text := name(version)) or (is_tag and not names_a_version(text)) or (shipped and not when):
        return None
    day = (
        SOME_DAY if not when else (moment(when) if isinstance(when, str) else datetime.fromtimestamp(when, UTC)).date()
    )
    return GivenDate(text, day, not shipped, is_tag) if 1900 <= day.year <= 2999 else None


def moment(text: str) -> datetime:
    return in_utc(datetime.fromisoformat(text))


def optional_moment(text: str | None) -> datetime | None:
    return moment(text) if text else None


def stamp(when: datetime) -> str:
    return f"{when:%Y-%m-%dT%H:%M:%SZ}"


def basic_authorization(username: str | None, secret: str | None) -> str:
    return "Basic " + base64.b64encode(f"{username}:{secret}".encode()).decode()
