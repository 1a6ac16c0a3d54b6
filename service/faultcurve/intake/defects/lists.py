"""The defects behind a count."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from faultcurve.core.backlog.defects import DefectState
from faultcurve.core.backlog.severities import choose_severities
from faultcurve.core.results import Result
from faultcurve.intake.defects.backlogs import Membership
from faultcurve.intake.defects.records import Counting, Defect
from faultcurve.intake.defects.selection import Selection
from faultcurve.intake.defects.states import severities_of, tracked
from faultcurve.intake.reading import Notes


@dataclass(frozen=True)
class WhichDefects:
    state: DefectState | None = None
    severity: Sequence[str] = ()
    component: Sequence[str] = ()
    since: datetime | None = None
    until: datetime | None = None
    left_out: str | None = None


@dataclass(frozen=True, kw_only=True)
class ListedDefect(Result):
    id: str
    """As people know it, such as SHOP-42."""
    created_at: datetime
    state: DefectState
    closed_at: datetime | None
    severities: tuple[str, ...]
    components: tuple[str, ...]
    url: str | None
    title: str | None
    """Only where titles are kept."""
    status: str | None
    versions: tuple[str, ...]
    fix_versions: tuple[str, ...]
    left_out: str | None
    """Why it is not among this dataset's failures."""


def list_defects(
    defects: Callable[[], Iterable[Defect]], counting: Counting, part: str | None, which: WhichDefects
) -> Iterator[ListedDefect]:
    """By the same rules as the count. With nothing chosen, they are the dataset's failures."""
    selection, components = (
        Selection(counting, defects, Notes(), [part or ""]),
        {name.casefold() for name in which.component},
    )
    membership, severities = Membership(selection), set[str]()
    if which.severity:
        known = dict.fromkeys(name for each in defects() for name in severities_of(each))
        severities = set(choose_severities(which.severity, known, "severity"))
    for defect, reason in selection.judged():
        found_here = part in membership.found_in(defect)
        if which.left_out:
            wanted = bool(reason) and which.left_out in (reason, "any") and (found_here or part is None)
        elif which.state:
            wanted = selection.may_be_open(defect, reason) and membership.has(defect, part)
        else:
            wanted = found_here and not reason
        too_early, too_late = (
            which.since and defect.created < which.since,
            which.until and defect.created >= which.until,
        )
        if too_early or too_late or not wanted:
            continue
        item = tracked(defect, counting, selection.last_news)
        if (
            which.state in (None, item.state)
            and not (severities and severities.isdisjoint(item.severities))
            and not (components and components.isdisjoint(map(str.casefold, item.components)))
        ):
            yield ListedDefect(
                **{name: getattr(item, name) for name in item.__dataclass_fields__},
                status=defect.status,
                versions=tuple(defect.versions),
                fix_versions=tuple(defect.fix_versions),
                left_out=reason or (None if found_here else "found in another version"),
            )
