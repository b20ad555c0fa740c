"""What configs and mission files share: the wording of faults in their YAML, their keys and their values."""

import difflib
import json
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import yaml
from pydantic_core import ErrorDetails

from orbitlife._errors import InputError

_Parsed = TypeVar("_Parsed")


def parsed_yaml(text: str, path: str | Path, parse: Callable[[str], _Parsed]) -> _Parsed:
    """Return what `parse`, a call of PyYAML, makes of a YAML or JSON text."""
    with suppress(ValueError, RecursionError):
        json.loads(text)
        # JSON may be indented with tabs, which YAML forbids.
        text = text.replace("\t", " ")
    try:
        return parse(text)
    except yaml.MarkedYAMLError as error:
        hint = "; indent with spaces" if "\\t" in str(error.problem) else ""
        if "escape" in str(error.problem) or "hexadecimal" in str(error.problem):
            hint = "; put a path with backslashes in single quotes"
        mark = error.problem_mark
        # An unclosed bracket or quote is noticed far below the line that opens it.
        if error.context_mark and ("flow" in str(error.context) or "scanning" in str(error.context)):
            mark = error.context_mark
        raise InputError(f"not valid YAML ({error.problem}){hint}", path, mark and mark.line + 1) from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"not valid YAML ({str(error).splitlines()[0]})", path) from None


def closest(key: str, known: Collection[str], likeness: float = 0.6) -> str | None:
    """Return the known key that was probably meant: one that adds a unit, or else one spelled much alike."""
    key = key.lower()
    with_unit = [each for each in known if each.startswith(f"{key}_")]
    return next(iter(with_unit or difflib.get_close_matches(key, known, 1, likeness)), None)


def key_hint(unknown: str, known: Collection[str]) -> str:
    close = closest(unknown, known)
    return f"did you mean `{close}`?" if close else f"the keys here are {', '.join(known)}"


def fault_cause(fault: ErrorDetails) -> str:
    """Return pydantic's message in the wording of ours."""
    if fault["type"] == "model_type":
        return "expected a section of `key: value` lines"
    return fault["msg"].removeprefix("Value error, ").replace("Input should be", "expected")
