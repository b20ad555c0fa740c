"""A mission's values with the line and the key that each came from, so that a message can name them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from orbitlife._errors import InputError
from orbitlife._files.checked_yaml import fault_cause, parsed_yaml

_MOST_DEPTH = 5  # a list of missions, a mission, its phases, a phase and a value
_MOST_ENTRIES = 100_000  # YAML's aliases could multiply a small file without end
_Model = TypeVar("_Model", bound=BaseModel)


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
        """A fault inside is given this entry's line and key, or those of the key below that it names."""
        try:
            yield
        except InputError as fault:
            raise self.at(fault.key or "").error(fault.cause) from None

    def at(self, *loc: str | int) -> "Entry":
        """Return the entry at pydantic's `loc`. A step that the file leaves out is passed over."""
        entry = self
        for step in loc:
            if isinstance(entry.value, dict):
                entry = entry.value.get(step, entry)
            elif isinstance(entry.value, list) and isinstance(step, int) and step < len(entry.value):
                entry = entry.value[step]
        return entry

    def validated(self, model: type[_Model]) -> _Model:
        try:
            return model.model_validate(self.plain())
        except ValidationError as error:
            fault = error.errors()[0]
        entry = self.at(*fault["loc"])
        if fault["type"] == "missing":
            raise self.at(*fault["loc"][:-1]).error(f"`{fault['loc'][-1]}` is missing")
        raised = fault.get("ctx", {}).get("error")
        if isinstance(raised, InputError) and raised.key is not None:
            entry = entry.at(raised.key)
        raise entry.error(fault_cause(fault))

    def items(self) -> list["Entry"]:
        """Return a list's entries. A lone value stands for a list of one."""
        return self.value if isinstance(self.value, list) else [self]

    def file_named(self, key: str) -> Path | None:
        """Return the file that a key names. A relative path is from the mission's own file."""
        if not isinstance(self.value, dict) or not (name := self.plain().get(key)):
            return None
        return Path(self.path or ".").parent / Path(str(name).strip()).expanduser()

    def empty_keys(self) -> list[str]:
        """Return the keys, here and below, that are written with no value."""
        if isinstance(self.value, list):
            return [key for each in self.value if each.value is not None for key in each.empty_keys()]
        if isinstance(self.value, dict):
            return [key for each in self.value.values() for key in each.empty_keys()]
        return [self.key] if self.value is None else []

    def plain(self) -> Any:
        """Return the value as dictionaries, lists and single values."""
        if isinstance(self.value, dict):
            return {key: entry.plain() for key, entry in self.value.items()}
        return [entry.plain() for entry in self.value] if isinstance(self.value, list) else self.value


def yaml_entries(text: str, path: str) -> list[Entry]:
    """Return each document of a YAML or JSON text. Values stay text, so that 10:30 is no number."""
    nodes = parsed_yaml(text, path, lambda text: list(yaml.compose_all(text, yaml.SafeLoader)))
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
