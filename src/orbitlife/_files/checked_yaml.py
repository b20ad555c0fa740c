"""What configs and mission files share: the wording of faults in their YAML, their keys and their values."""

import difflib
import json
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import yaml
from pydantic_core import ErrorDetails

from orbitlife._errors import InputError

_Parsed = TypeVar("_Parsed")
_UNIT_ENDING = re.compile(
    r"_(m2_kg|m_s|km|m2|m|kg|deg|mn|sfu|years|days|hours|minutes|seconds|s|mb|percent)$"
)
# Each is a letter or two from a key, and is itself the name of something else.
_OTHER_QUANTITIES = ("altitude", "attitude", "latitude", "declination", "ltan", "ltdn", "mltan", "mltdn")
_LEAST_LIKENESS = 0.8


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


def closest(key: str, known: Collection[str]) -> str | None:
    """Return the known key that is this one misspelled or without its unit, and never another quantity."""
    words = re.split(r"[\s_-]+", key.strip().lower())
    likeness = {
        each: max(_likeness(words, form.split("_")) for form in (each, without_unit(each))) for each in known
    }
    best = max(likeness, key=likeness.__getitem__, default=None)
    return best if best is not None and likeness[best] >= _LEAST_LIKENESS else None


def without_unit(key: str) -> str:
    return _UNIT_ENDING.sub("", key)


def _likeness(typed: list[str], meant: list[str]) -> float:
    if "".join(typed) == "".join(meant):
        return 1.0
    return min(map(_word_likeness, typed, meant)) if len(typed) == len(meant) else 0.0


def _word_likeness(typed: str, meant: str) -> float:
    """A short word, such as a unit, has no misspellings: one letter makes it another word."""
    if typed == meant:
        return 1.0
    if len(meant) < 4 or typed in _OTHER_QUANTITIES:
        return 0.0
    swaps = (meant[:at] + meant[at + 1] + meant[at] + meant[at + 2 :] for at in range(len(meant) - 1))
    return 0.9 if typed in swaps else difflib.SequenceMatcher(None, typed, meant).ratio()


def key_hint(unknown: str, known: Collection[str]) -> str:
    close = closest(unknown, known)
    return f"did you mean `{close}`?" if close else f"the keys here are {', '.join(known)}"


def fault_cause(fault: ErrorDetails) -> str:
    """Return pydantic's message in the wording of ours."""
    if fault["type"] == "model_type":
        return "expected a section of `key: value` lines"
    return fault["msg"].removeprefix("Value error, ").replace("Input should be", "expected")
