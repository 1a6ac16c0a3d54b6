"""What is said of the defects' standings."""

from collections.abc import Mapping, Sequence

from faultcurve.core.standing.rules import Cause, Standing, Unclear

WORDS_NAMED = 3
# What is unclear and the step that settles it: where the defect has no such word, and where it has one.
MISSING: dict[Cause, tuple[str, str]] = {
    "version": ("no version", "Place each in a release, here or in the tracker"),
    "component": ("no component", "Give each its component"),
    "severity": ("no severity", 'Give each a severity, or say in the project\'s words that "(none)" is minor'),
    "status": ("no status", "Send the data with its statuses"),
    "type": ("no type, and no label that marks a bug", 'Mark each, or say in the project\'s words what "(none)" is'),
    "absent": ("vanished from the data while open", "Export or sync all again, with closed and hidden defects too"),
}
UNREAD: dict[Cause, tuple[str, str]] = {
    "version": ("a version that we cannot place ({})", "Say in the project's words which release that is"),
    "severity": ("a severity that may be as high as the target's ({})", "Say in the project's words what it equals"),
    "status": ("a status that we cannot read ({})", "Say in the project's words whether that is open or closed"),
    "type": ("a type that we cannot read ({})", "Say in the project's words whether that is a bug"),
    "duplicate": (
        "been closed as a duplicate of one that is not known to be closed ({})",
        "Close that or give it this release and severity, and send it too",
    ),
}


def explain(unclear: Sequence[Unclear]) -> tuple[str, str]:
    """Of some with one cause: what follows "it has", and the step that settles it."""
    if not unclear[0].word:
        what, step = MISSING[unclear[0].cause]
        return what, f"{step}, or waive them." if len(unclear) > 1 else f"{step.replace('each', 'it')}, or waive it."
    what, step = UNREAD[unclear[0].cause]
    names = list(dict.fromkeys(repr(each.word[:40]) for each in unclear))
    listed = ", ".join(names[:WORDS_NAMED] if len(names) <= WORDS_NAMED else [*names[:WORDS_NAMED], "…"])
    return what.format(listed), f"{step}, or waive {'them' if len(unclear) > 1 else 'it'}."


def why(unclear: Unclear) -> str:
    what, step = explain([unclear])
    return f"It has {what}. {step}"


def sums(counts: Mapping[Standing, int], *, with_inherited: bool) -> str:
    """Such as `214 open: 3 count, 5 inherited, 206 of lower severity or later releases.`"""
    if not (total := sum(counts.values())):
        return "No defect is open."
    names: dict[Standing, str] = {
        "in_it": "counts" if counts["in_it"] == 1 else "count",
        "inherited": "inherited and counted" if with_inherited else "inherited",
        "unplaced": "unplaced",
        "vanished": "vanished",
        "waived": "waived",
        "elsewhere": "of lower severity or later releases",
    }
    return f"{total:,} open: {', '.join(f'{count:,} {names[name]}' for name, count in counts.items() if count)}."
