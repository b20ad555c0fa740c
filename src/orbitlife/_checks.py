"""Checks on the numbers that users give."""

from numbers import Real

from orbitlife._errors import InputError


def require_between(
    what: str, value: float, least: float, most: float, unit: str = "", *, key: str | None = None
) -> None:
    """NaN fails too, and so does anything that is not a number."""
    require_number(what, value)
    if not least <= value <= most:
        raise InputError(
            f"{what} is {float(value):g}; expected {least:g} to {most:g} {unit}".rstrip(), key=key
        )


def require_number(what: str, value: object) -> None:
    """An array of one number counts, such as a value taken from a forecast's dataset."""
    plain = value.item() if getattr(value, "size", None) == 1 and hasattr(value, "item") else value
    if isinstance(plain, bool) or not isinstance(plain, Real):
        raise InputError(f"{what} is {value!r:.60}; expected a number")


def require_one_of(what: str, value: str, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} is {value!r}; expected one of {', '.join(choices)}")
