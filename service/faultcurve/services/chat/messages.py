"""What is said of each event, as plain text. It is made from the event's stored payload."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Data = dict[str, Any]

SIGNS = {"pass": "✅", "fail": "❌", "undecided": "⚠️", None: "➖"}
VERDICTS = {"pass": "passes", "fail": "fails", "undecided": "is undecided", None: "has no targets"}
NAMED = 5


@dataclass(frozen=True)
class Message:
    title: str
    lines: list[str]
    link: str | None
    """To the dashboard. It is the only link, and holds nothing but names."""


def message_of(payload: Data, public_url: str | None) -> Message:
    data = payload["data"]
    title, lines = WRITERS[payload["type"]](data)
    place = "/".join(filter(None, (data["project"], data.get("dataset"))))
    return Message(title, lines, f"{public_url}/#/{place}" if public_url else None)


def _subject(data: Data) -> str:
    return f"{data['dataset']} of {data['project']}"


def _gate_changed(data: Data) -> tuple[str, list[str]]:
    lines = list(data.get("in_words") or data["reasons"])
    if (opened := data.get("open_defects")) and opened["defects"]:
        names = ", ".join(each["id"] for each in opened["defects"][:NAMED])
        more = opened["known_open"] - NAMED
        lines.append(f"Open: {names}{f' and {more:,} more' if more > 0 else ''}.")
    if data["previous"]:
        lines.append(f"Until now the verdict was {data['previous']}.")
    return f"{SIGNS[data['decision']]} {_subject(data)} {VERDICTS[data['decision']]}", lines


def _forecast_missed(data: Data) -> tuple[str, list[str]]:
    if data["direction"] == "above":
        return f"📈 {_subject(data)} has more failures than forecast", [data["summary"]]
    return f"📉 {_subject(data)} has fewer failures than forecast", [data["summary"], "Is all the data coming in?"]


def _digest(data: Data) -> tuple[str, list[str]]:
    lines = list(map(_standing, data["datasets"])) or ["No release is being followed."]
    if data["left_out"]:
        lines.append(f"And {data['left_out']:,} more.")
    return f"This week in {data['project']}", lines


def _standing(item: Data) -> str:
    release, counts, words = item["release"] or {}, item["open_counts"], item["in_words"]
    when = (
        f", {'planned for' if release['planned'] else 'shipped'} {release['ship_date']},"
        if release.get("ship_date")
        else ""
    )
    sentences = [f"{SIGNS[item['gate']]} {item['dataset']}{when} {VERDICTS[item['gate']]}."]
    if item["stale"]:
        sentences.append("Its data may be out of date.")
    if counts:
        sentences.append(f"Open defects: {counts['known_open']:,}, of which severe: {counts['severe']:,}.")
    if counts and counts["state_unknown"]:
        sentences.append(f"Of unknown state: {counts['state_unknown']:,}.")
    if item["after_shipping"]:
        sentences.append(f"Failures in its first {item['after_shipping']['weeks']:g} weeks: {words['after_shipping']}.")
    elif words:
        unit = item["time_unit"] or "time unit"
        sentences.append(f"Failures in the next {item['horizon']:g} {unit}s: {words['further_failures']}.")
    return " ".join(sentences)


def _job_ended(data: Data) -> tuple[str, list[str]]:
    return f"A job on {_subject(data)} has ended", [f"Its status is {data['status']}. {data['error'] or ''}"]


def _leader_changed(data: Data) -> tuple[str, list[str]]:
    lines = [f"By {each['method']}: {each['model'] or 'none'}." for each in data["changes"]]
    return f"Another model leads for {_subject(data)}", lines


WRITERS: dict[str, Callable[[Data], tuple[str, list[str]]]] = {
    "gate.changed": _gate_changed,
    "forecast.missed": _forecast_missed,
    "project.digest": _digest,
    "job.ended": _job_ended,
    "ranking.leader_changed": _leader_changed,
}
