"""A mission's values with the line and the key that each came from, so that a message can name them."""

import difflib
import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import yaml

from orbitlife._checks import require_between
from orbitlife._errors import InputError
from orbitlife._forecast.inputs import units
from orbitlife._forecast.inputs.units import require_share

_FLAGS = dict.fromkeys(("true", "yes", "on", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "n", "0"), False
)
# A list of missions, a mission, its phases, a phase and a value. YAML's aliases could nest without end.
_MOST_DEPTH, _MOST_ENTRIES = 5, 100_000


@dataclass(frozen=True)
class Entry:
    """`value` is a single value, a list of entries, or a mapping of keys to entries."""

    value: Any
    key: str = ""
    path: str | None = None
    line: int | None = None

    def error(self, cause: str) -> InputError:
        return InputError(f"`{self.key}`: {cause}" if self.key else cause, self.path, self.line)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """A fault inside is given this entry's line and key."""
        try:
            yield
        except InputError as fault:
            raise self.error(fault.cause) from None

    def section(self, known: Collection[str]) -> dict[str, "Entry"]:
        """Return the entries below this one that have a value. An unknown key is an error."""
        if not isinstance(self.value, dict):
            raise self.error("expected `key: value` lines")
        for key, entry in self.value.items():
            if key not in known:
                close = closest(key, known)
                hint = f"did you mean `{close}`?" if close else f"the keys here are {', '.join(known)}"
                raise entry.error(f"unknown key; {hint}")
        return {key: entry for key, entry in self.value.items() if entry.value is not None}

    def items(self) -> list["Entry"]:
        """Return a list's entries. A lone value stands for a list of one."""
        return self.value if isinstance(self.value, list) else [self]

    def plain(self) -> Any:
        """Return the value as dictionaries, lists and single values."""
        if isinstance(self.value, dict):
            return {key: entry.plain() for key, entry in self.value.items()}
        return [entry.plain() for entry in self.value] if isinstance(self.value, list) else self.value

    def single(self) -> Any:
        if isinstance(self.value, list | dict):
            raise self.error("expected a single value")
        return self.value

    def text(self) -> str:
        return str(self.single()).strip()

    def flag(self) -> bool:
        if (flag := _FLAGS.get(self.text().lower())) is None:
            raise self.error(f"the value is {self.text()[:40]!r}; expected true or false")
        return flag

    def number(self, unit: units.Unit, span: tuple[float, float] | None = None) -> float:
        value = self.single()
        with self.blamed():
            number = units.quantity(value, unit, "the value")
            if span is not None:
                (require_share if unit is units.SHARE else require_between)("the value", number, *span)
        return number


def closest(key: str, known: Collection[str], likeness: float = 0.6) -> str | None:
    """Return the known key that was probably meant: one that adds a unit, or else one spelled much alike."""
    key = key.lower()
    with_unit = [each for each in known if each.startswith(f"{key}_")]
    return next(iter(with_unit or difflib.get_close_matches(key, known, 1, likeness)), None)


def yaml_entries(text: str, path: str) -> list[Entry]:
    """Return each document of a YAML or JSON text. Values stay text, so that 10:30 is no number."""
    try:
        json.loads(text)
        # JSON may be indented with tabs, which YAML forbids.
        text = text.replace("\t", " ")
    except (ValueError, RecursionError):
        pass
    try:
        nodes = list(yaml.compose_all(text, yaml.SafeLoader))
    except yaml.MarkedYAMLError as error:
        hint = "; indent with spaces" if "\\t" in str(error.problem) else ""
        mark = error.problem_mark
        if error.context_mark and ("flow" in str(error.context) or "scanning" in str(error.context)):
            mark = error.context_mark
        raise InputError(f"not valid YAML ({error.problem}){hint}", path, mark and mark.line + 1) from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"not valid YAML ({str(error).splitlines()[0]})", path) from None
    budget = iter(range(_MOST_ENTRIES))

    def entry(node: yaml.Node, key: str, line: int, depth: int) -> Entry:
        if depth > _MOST_DEPTH or next(budget, None) is None:
            raise InputError(f"`{key}` is nested too deeply, or the file is too large", path, line)
        value: Any = None if node.tag.endswith(":null") else node.value
        if isinstance(node, yaml.SequenceNode):
            value = [
                entry(each, key and f"{key}[{number}]", each.start_mark.line + 1, depth + 1)
                for number, each in enumerate(node.value, 1)
            ]
        elif isinstance(node, yaml.MappingNode):
            value = {}
            for name, each in node.value:
                label = name.value[:60] if isinstance(name.value, str) else "?"
                below = entry(each, f"{key}.{label}" if key else label, name.start_mark.line + 1, depth + 1)
                if label in value:
                    raise below.error(f"it is also given on line {value[label].line}")
                value[label] = below
        return Entry(value, key, path, line)

    return [entry(node, "", node.start_mark.line + 1, 0) for node in nodes]


def python_entry(value: Any, key: str = "") -> Entry:
    """Return the entry for a mission that is given as dictionaries and lists."""
    if isinstance(value, Mapping):
        value = {str(k): python_entry(each, f"{key}.{k}" if key else str(k)) for k, each in value.items()}
    elif isinstance(value, list | tuple):
        value = [python_entry(each, f"{key}[{number}]") for number, each in enumerate(value, 1)]
    return Entry(value, key)
