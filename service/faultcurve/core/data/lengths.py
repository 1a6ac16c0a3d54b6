"""Lengths of time as people type them: a number, with or without a unit."""

import re

from faultcurve.core.data.calendar import calendar_unit, conversion
from faultcurve.core.errors import InvalidInput

Length = float | str
"""A number is in the data's own unit. Text may name another, as `4w` or `36 hours` do."""

WRITTEN = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*?)\s*", re.IGNORECASE | re.ASCII | re.DOTALL)
# No m, which may be a minute or a month.
SHORT = {"s": "second", "min": "minute", "h": "hour", "d": "day", "w": "week", "mo": "month", "y": "year"}


def has_unit(length: Length | None) -> bool:
    return isinstance(length, str) and bool((match := WRITTEN.fullmatch(length)) and match[2])


def in_unit(name: str, length: Length, time_unit: str | None) -> float:
    """`name` is for the error.

    >>> in_unit("period", "4w", "day")
    28.0
    """
    if not isinstance(length, str):
        return length
    if not (match := WRITTEN.fullmatch(length[:100])):
        raise InvalidInput(f"{name} is {length[:40]!r}. Give a number, with or without a unit, such as 4w.")
    amount, unit = float(match[1]), match[2].lower()
    if not unit or unit.removesuffix("s") == (time_unit or "time unit").lower().removesuffix("s"):
        return amount
    if not (known := calendar_unit(SHORT.get(unit, unit))):
        raise InvalidInput(f"{name} is in {unit[:40]!r}. Use {', '.join(SHORT)}, or the data's own unit.")
    if (factor := conversion(known, time_unit)) is None:
        own = repr(time_unit) if time_unit else "a unit that it does not name"
        raise InvalidInput(f"{name} is in {known}s, but the data's time is in {own}. Give a plain number in that unit.")
    # So that 4w is 28 days, and not a hair less.
    return float(f"{amount * factor:.12g}")


def days_in_words(days: int) -> str:
    """As it follows "the first".

    >>> days_in_words(28), days_in_words(7), days_in_words(10)
    ('4 weeks', 'week', '10 days')
    """
    count, unit = (days, "day") if days % 7 else (days // 7, "week")
    return f"{count} {unit}s" if count > 1 else unit
