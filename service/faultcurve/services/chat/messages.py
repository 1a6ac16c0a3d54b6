"""What is said of each event, as plain text. It is made from the event's stored payload."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from faultcurve.core.backlog.words import some_of, with_title

Data = dict[str, Any]

SIGNS = {"pass": "✅", "fail": "❌", "undecided": "⚠️", None: "➖"}
VERDICTS = {"pass": "passes", "fail": "fails", "undecided": "is undecided", None: "has no targets"}
LONGEST_LINE = 400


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
    """A release has a title of its own, and any other dataset just its name."""
    title: str = data.get("title") or data["dataset"]
    return f"{title} of {data['project']}" if title == data["dataset"] else title


def _stands(decision: str | None, data: Data) -> str:
    return "is on track so far" if decision == "pass" and data.get("far_from_shipping") else VERDICTS[decision]


def _gate_changed(data: Data) -> tuple[str, list[str]]:
    lines = list(data.get("in_words") or data["reasons"])
    if (opened := data.get("open_defects")) and opened["defects"]:
        names = [with_title(each["id"], each.get("title")) for each in opened["defects"]]
        lines.append(f"Open: {some_of(names, opened['known_open'])}.")
    if data["previous"]:
        lines.append(f"Until now the verdict was {data['previous']}.")
    return f"{SIGNS[data['decision']]} {_subject(data)} {_stands(data['decision'], data)}", lines


def _forecast_missed(data: Data) -> tuple[str, list[str]]:
    if data["direction"] == "above":
        return f"📈 {_subject(data)} has more failures than forecast", [data["summary"]]
    return f"📉 {_subject(data)} has fewer failures than forecast", [data["summary"], "Is all the data coming in?"]


def _budget_lost(data: Data) -> tuple[str, list[str]]:
    budget = data["budget"]
    fate = "has overspent" if budget["spent"] > budget["limit"] else "will probably overspend"
    advice = "" if budget["stage"] == "over" else "See what its users are meeting, and whether that needs a hotfix."
    return f"🔥 {_subject(data)} {fate} its budget of {budget['limit']:,} failures", [budget["summary"], advice]


def _digest(data: Data) -> tuple[str, list[str]]:
    lines = [line for item in data["datasets"] for line in (_standing(item), *_news(item))]
    if data["left_out"]:
        lines.append(f"And {data['left_out']:,} more.")
    return f"This week in {data.get('title', data['project'])}", lines or ["No release is being followed."]


def _news(item: Data) -> list[str]:
    """Most releases in the field have none, and a line for each would bury those that do."""
    news = item.get("news")
    if not news or not (news["has_news"] or (item["release"] or {}).get("state") == "in_development"):
        return []
    return textwrap.wrap(f"Since {news['since'][:10]}: {' '.join(news['in_words'])}", LONGEST_LINE, max_lines=3)


def _standing(item: Data) -> str:
    release, counts, words = item["release"] or {}, item["open_counts"], item["in_words"]
    when = (
        f", {'planned for' if release['planned'] else 'shipped'} {release['ship_date']},"
        if release.get("ship_date")
        else ""
    )
    sentences = [f"{SIGNS[item['gate']]} {item.get('title', item['dataset'])}{when} {_stands(item['gate'], item)}."]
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
    "budget.probably_lost": _budget_lost,
    "project.digest": _digest,
    "job.ended": _job_ended,
    "ranking.leader_changed": _leader_changed,
}
