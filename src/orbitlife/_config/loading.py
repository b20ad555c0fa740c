"""From a config file, or Snakemake's `config`, to checked settings."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from orbitlife._config.settings import Settings
from orbitlife._errors import InputError
from orbitlife._files.checked_yaml import fault_cause, key_hint, parsed_yaml
from orbitlife._files.text import read_text
from orbitlife._locations import bundle_root

_MAX_FAULTS_SHOWN = 8


def read_config(path: str | Path) -> dict[str, Any]:
    """The mapping in a YAML or JSON file, in whatever encoding an editor saved it."""
    config = parsed_yaml(read_text(path), path, lambda text: yaml.load(text, _Loader))
    if not isinstance(config, dict | None):
        raise InputError("expected settings as `key: value` lines", path)
    return config or {}


def load_settings(config: Mapping[str, Any], origin: str | Path | None = None) -> Settings:
    """`config` over the defaults, with the demo's settings in between if it names no element sets."""
    settings = _validated(config, origin)
    if not settings.simulated:
        return settings
    if settings.spheres or settings.study.satellites:
        raise InputError(
            "an object table is given, but no `elements`; the demo simulates its own objects", origin
        )
    return _validated(_overlaid(read_config(bundle_root() / "config" / "demo.yaml"), config), origin)


def _validated(config: Mapping[str, Any], origin: str | Path | None) -> Settings:
    try:
        return Settings.model_validate(_without_empty_sections(config, Settings))
    except ValidationError as error:
        faults = [_described(fault) for fault in error.errors()]
        more = [f"and {len(faults) - _MAX_FAULTS_SHOWN} more"] if len(faults) > _MAX_FAULTS_SHOWN else []
        raise InputError("; ".join(faults[:_MAX_FAULTS_SHOWN] + more), origin) from None


def _without_empty_sections(config: Any, model: type[BaseModel]) -> Any:
    """A heading whose lines are all commented out is null in YAML, and means the defaults."""
    if not isinstance(config, Mapping):
        return config
    kept = {}
    for key, value in config.items():
        section = model.model_fields[key].annotation if key in model.model_fields else None
        if not (isinstance(section, type) and issubclass(section, BaseModel)):
            kept[key] = value
        elif value is not None:
            kept[key] = _without_empty_sections(value, section)
    return kept


def _overlaid(base: Mapping[str, Any], top: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in top.items():
        if not isinstance(base.get(key), Mapping) or key == "groups":
            merged[key] = value
        elif value is not None:
            merged[key] = _overlaid(base[key], value)
    return merged


def _described(fault: ErrorDetails) -> str:
    place = [part for part in fault["loc"] if part != "[key]"]
    key = ".".join(map(str, place))
    if fault["type"] in ("extra_forbidden", "invalid_key"):
        return f"unknown key `{key}` ({key_hint(str(place[-1]), _keys_at(place[:-1]))})"
    if fault["type"] == "missing":
        return f"`{key}` is missing"
    cause = fault_cause(fault)
    scalar = isinstance(fault["input"], str | int | float | None)
    return f"`{key}` is {fault['input']!r:.60}: {cause}" if scalar else f"`{key}`: {cause}"


def _keys_at(place: list[str | int]) -> list[str]:
    section: Any = Settings
    for part in place:
        # Below a mapping of names, such as the groups, every name leads to the same section.
        section = get_args(section)[-1] if get_args(section) else section.model_fields[part].annotation
    return list(section.model_fields)


class _Loader(yaml.SafeLoader):
    """Refuses a key given twice, of which YAML would keep the last in silence, and leaves dates as text."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(None, None, f"`{key.value}` is given twice", key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
# YAML 1.1 would read the catalogue number 01512 as octal.
_Loader.add_constructor(
    "tag:yaml.org,2002:int",
    lambda _, node: int(node.value) if node.value.lstrip("+-").isdigit() else node.value,
)
