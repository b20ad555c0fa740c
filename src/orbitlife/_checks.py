"""Checks on the numbers that users give."""

from orbitlife._errors import InputError


def require_between(what: str, value: float, least: float, most: float, unit: str = "") -> None:
    """NaN fails too."""
    if not least <= value <= most:
        raise InputError(f"{what} is {value:g}; expected {least:g} to {most:g} {unit}".rstrip())


def require_one_of(what: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{what} is {value!r}; expected one of {', '.join(choices)}")
