"""A message as the body that each chat service documents for its incoming webhooks."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

from faultcurve.services.chat.messages import LONGEST_LINE, Message

# All three make links and mentions of bare text, whatever the markup. These look alike, and mean nothing to them.
LOOK_ALIKES = {
    "@": "\N{FULLWIDTH COMMERCIAL AT}",
    "<": "\N{SINGLE LEFT-POINTING ANGLE QUOTATION MARK}",
    ">": "\N{SINGLE RIGHT-POINTING ANGLE QUOTATION MARK}",
    "[": "(",
    "]": ")",
    "{": "(",
    "}": ")",
    "~": "\N{TILDE OPERATOR}",
    "&": "\N{FULLWIDTH AMPERSAND}",
    ":": "\N{RATIO}",
    ".": "\N{ONE DOT LEADER}",
    "#": "\N{FULLWIDTH NUMBER SIGN}",
}
ACTIVE = re.compile(r"[@<>\[\]{}~&]|:(?=\S)|\.(?=[^\W\d_])|(?<=www)\.|\.(?=\d+\.\d+\.\d)|#(?=[^\W\d])", re.IGNORECASE)
# Within Slack's 150 characters for a header and 50 blocks, Mattermost's 16,383 characters, and Teams' 28 kB.
LONGEST_TITLE, MOST_LINES = 140, 17
OPEN = "Open in faultcurve"


def inert(text: str, longest: int = LONGEST_LINE) -> str:
    """One line, in which no chat finds a mention, a link or a channel."""
    line = "".join(each for each in " ".join(text.split()) if not unicodedata.category(each).startswith("C"))
    line = line if len(line) <= longest else line[: longest - 1] + "…"
    return ACTIVE.sub(lambda found: LOOK_ALIKES[found[0]], line)


def _slack(title: str, lines: list[str], link: str | None) -> dict[str, Any]:
    def plain(kind: str, text: str) -> dict[str, Any]:
        return {"type": kind, "text": {"type": "plain_text", "text": text, "emoji": False}}

    blocks = [plain("header", title), *(plain("section", line) for line in lines)]
    if link:
        blocks.append({"type": "context", "elements": [{"type": "mrkdwn", "text": f"<{link}|{OPEN}>"}]})
    return {"text": title, "mrkdwn": False, "unfurl_links": False, "blocks": blocks}


def _teams(title: str, lines: list[str], link: str | None) -> dict[str, Any]:
    """A TextRun is the one element of an Adaptive Card that is not read as Markdown."""

    def plain(text: str, **style: str) -> dict[str, Any]:
        return {"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": text, **style}]}

    card = {
        "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
        "type": "AdaptiveCard",
        "version": "1.2",
        "body": [plain(title, weight="Bolder", size="Medium"), *map(plain, lines)],
        "actions": [{"type": "Action.OpenUrl", "title": OPEN, "url": link}] if link else [],
    }
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "contentUrl": None, "content": card}
    return {"type": "message", "attachments": [attachment]}


def _mattermost(title: str, lines: list[str], link: str | None) -> dict[str, Any]:
    def escaped(text: str) -> str:
        text = re.sub(r"[\\`*_|$!]|^[#+=-]", r"\\\g<0>", text)
        return re.sub(r"^(\d+)([.)])", r"\1\\\2", text)

    paragraphs = [f"#### {escaped(title)}", *map(escaped, lines), *([f"[{OPEN}]({link})"] if link else [])]
    return {"text": "\n\n".join(paragraphs)}


FORMATS: dict[str, Callable[[str, list[str], str | None], dict[str, Any]]] = {
    "slack": _slack,
    "teams": _teams,
    "mattermost": _mattermost,
}


def chat_body(chat: str, message: Message) -> dict[str, Any]:
    lines = list(filter(None, map(inert, message.lines)))
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = ["There is more than fits here."]
    return FORMATS[chat](inert(message.title, LONGEST_TITLE), lines, message.link)
