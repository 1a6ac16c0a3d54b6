"""The log of what can turn a gate without new data: targets, scope, counting and ship dates."""

from typing import Any

from sqlalchemy.orm import Session

from faultcurve.services.access.callers import Caller
from faultcurve.store.tables import Change
from faultcurve.store.tables.origins import Subject

SUBJECTS: dict[Subject, str] = {
    "targets": "targets",
    "scope": "scope",
    "counting": "counting",
    "job": "job settings",
    "overdue_after_days": "days until it is overdue",
    "origin": "origin",
    "ship_dates": "ship dates",
    "retired_by_hand": "retirement",
    "range": "forecast's range",
    "words": "words",
    "waiver": "waivers",
    "tag_patterns": "tag patterns",
    "placements": "placed defects",
    "shipment": "record of shipping",
}


def record_change(
    session: Session,
    caller: Caller,
    project_id: int,
    dataset: str | None,
    subject: Subject,
    before: Any,
    after: Any,
    detail: str | None = None,
) -> None:
    if before != after or detail:
        who = {"key_id": caller.key_id, "key_name": caller.key_name}
        session.add(
            Change(
                project_id=project_id,
                dataset=dataset,
                subject=subject,
                before=before,
                after=after,
                detail=detail,
                **who,
            )
        )


def describe_change(change: Change) -> str:
    who = f"Key {change.key_id} ({change.key_name})" if change.key_id else change.key_name or "A caller without a key"
    if change.subject == "origin" and change.after is None:
        return f"{who} deleted {change.dataset}."
    if change.detail:
        return f"{who} {change.detail}"
    what = f"the {SUBJECTS[change.subject]} of {change.dataset or 'the project'}"
    return f"{who} changed {what}: {difference(change.before, change.after)}."


def difference(before: Any, after: Any) -> str:
    """Such as `max_failures from 5 to 50`."""
    if not (isinstance(before, dict) or isinstance(after, dict)):
        return f"from {_text(before)} to {_text(after)}"
    before, after = before or {}, after or {}
    changed = (name for name in before | after if before.get(name) != after.get(name))
    return "; ".join(f"{name} from {_text(before.get(name))} to {_text(after.get(name))}" for name in changed)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:g}"
    return "unset" if value is None else str(value)
