"""A defect that someone has accepted as a known issue."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from faultcurve.core.data.calendar import in_utc
from faultcurve.core.results import Result
from faultcurve.core.standing.grades import has_risen
from faultcurve.core.standing.unclosed import UnclosedDefect

REOPENED = re.compile(r"re-? ?open|wieder|rouvert|reab[ie]|переоткр", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Waiver(Result):
    """It is for the defect as it stood, and ends when its severity rises or it is reopened."""

    defect: str
    reason: str
    given_by: str | None = None
    expires: date | None = None
    """The last day on which it holds, in UTC."""
    severities: tuple[str, ...]
    status: str | None = None
    as_of: datetime
    """When the defect had those severities and that status."""
    defect_created_at: datetime | None = None
    """It tells two defects with one number apart."""

    def is_for(self, each: UnclosedDefect) -> bool:
        created = self.defect_created_at or each.defect.created_at
        return plain_id(self.defect) == plain_id(each.defect.id) and is_same_day(created, each.defect.created_at)

    def why_ended(self, each: UnclosedDefect, today: date) -> str | None:
        if self.expires and self.expires < today:
            return f"it expired on {self.expires}"
        if has_risen(self.severities, each.defect.severities):
            return f"its severity rose to {', '.join(each.defect.severities)}"
        was_closed_since = each.last_closed and each.last_closed > in_utc(self.as_of)
        if was_closed_since or (REOPENED.search(each.status or "") and not REOPENED.search(self.status or "")):
            return "it was reopened"
        return None


def is_same_day(one: datetime, other: datetime) -> bool:
    """Exports differ in their time zone and precision."""
    return abs(one - other) <= timedelta(1)


def plain_id(name: str) -> str:
    return name.removeprefix("#").casefold()


def waived_in_words(who: str | None, what: str, expires: date | None, reason: str) -> str:
    until = f" until {expires}" if expires else ""
    return f"{who or 'A caller without a key'} waived {what}{until}, for this reason: {reason}"
