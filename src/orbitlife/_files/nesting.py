"""The limit on nesting in JSON and XML."""

from typing import Any

from orbitlife._errors import InputError

MAX_DEPTH = 32


def json_depth(value: Any) -> int:
    """How many lists and objects lie within each other in a decoded value."""
    depth, level = 0, [value]
    while level := [each for each in level if isinstance(each, dict | list)]:
        depth += 1
        level = [item for each in level for item in (each.values() if isinstance(each, dict) else each)]
    return depth


def too_deep(label: str, line: int | None = None) -> InputError:
    return InputError(f"is nested deeper than the limit of {MAX_DEPTH} levels", label, line)
