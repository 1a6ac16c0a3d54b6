"""Checking the numbers that a question is asked with."""

from faultcurve.core.errors import InvalidInput


def positive(name: str, value: float) -> float:
    if not 1e-100 < value < 1e100:
        raise InvalidInput(f"{name} is {value:g}. Give a positive number of a sensible size.")
    return value


def probability(name: str, value: float) -> float:
    if not 0 < value < 1:
        raise InvalidInput(f"{name} is {value:g}. Give a probability between 0 and 1, such as 0.9.")
    return value


def checked_level(level: float) -> float:
    if not 0 < level <= 0.99:
        raise InvalidInput(f"level is {level:g}. Give a probability above 0 and at most 0.99, such as 0.9.")
    return level
