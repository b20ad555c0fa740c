"""The schema and the reference page, both made from the settings. `make reference` rewrites them."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from orbitlife._config.settings import Settings

SCHEMA_PATH = Path("workflow/schemas/config.schema.json")
PAGE_PATH = Path("docs/configuration.md")

_INTRODUCTION = """\
# Configuration

<!-- Generated from src/orbitlife/_config by `make reference`. -->

Give settings in a YAML or JSON file with `--configfile`, and only those that differ from the defaults below.
An unknown key or a bad value stops the run with a message that names it, and `null` unsets a key. Relative
paths start at the folder that the command is given in, or at Snakemake's `--directory`.
[config/README.md](../config/README.md) describes the object tables and the shipped files.

```yaml
elements: [my_sets/]
study:
  method: averaged
  waves:
    min_parents: 2
```
"""
_TYPE_NAMES = {"string": "text", "boolean": "true or false", "integer": "whole number", "object": "mapping"}
_MOST_LISTED = 8
_NO_LIMIT = 1e9
_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}


def _schema() -> Any:
    """Pydantic leaves a limit that is added after a validator under its own name, which no reader knows."""
    names = {"ge": "minimum", "le": "maximum"}
    return json.loads(
        json.dumps(Settings.model_json_schema()),
        object_pairs_hook=lambda pairs: {names.get(key, key): value for key, value in pairs},
    )


def schema_text() -> str:
    return json.dumps(_schema(), indent=2, ensure_ascii=False) + "\n"


def page_text() -> str:
    schema = _schema()
    return "\n".join([_INTRODUCTION, *_sections(schema, "", schema["$defs"])])


def _sections(section: dict[str, Any], prefix: str, definitions: dict[str, Any]) -> Iterator[str]:
    heading = f"`{prefix[:-1]}`" if prefix else "Top level"
    lines = [f"## {heading}\n", f"{section['description']}\n"]
    lines += ["| Key | Values | Default | Meaning |", "|---|---|---|---|"]
    below = {}
    for key, field in section["properties"].items():
        if "$ref" in field:
            below[f"{prefix}{key}."] = field["$ref"]
            continue
        default = _default(field["default"]) if "default" in field else "required"
        if "$ref" in field.get("additionalProperties", {}):
            below[f"{prefix}{key}.NAME."] = field["additionalProperties"]["$ref"]
            default = ", ".join(f"`{name}`" for name in field["default"])
        meaning = " ".join(field["description"].split())
        lines.append(f"| `{key}` | {_values(field)} | {default} | {meaning} |")
    yield "\n".join(lines) + "\n"
    for name, reference in below.items():
        yield from _sections(definitions[reference.rsplit("/", 1)[1]], name, definitions)


def _default(value: object) -> str:
    if isinstance(value, list) and len(value) > _MOST_LISTED:
        value = [*value[:2], "…", value[-1]]
    return (
        "unset" if value in (None, [], {}) else f"`{json.dumps(value, ensure_ascii=False)}`".replace('"', "")
    )


def _values(field: dict[str, Any]) -> str:
    if "anyOf" in field:
        return ", or ".join(
            dict.fromkeys(_values(each) for each in field["anyOf"] if each.get("type") != "null")
        )
    if "enum" in field:
        return ", ".join(f"`{choice}`" for choice in field["enum"])
    if "prefixItems" in field:
        return "[lowest, highest]"
    if field["type"] == "array":
        return f"list of {_values(field['items'])}"
    limits = {name[-7:].lower(): (sign, field[name]) for name, sign in _BOUNDS.items() if name in field}
    bounds = ", ".join(f"{sign} {limit:g}" for sign, limit in limits.values() if limit < _NO_LIMIT)
    return f"{field.get('format') or _TYPE_NAMES.get(field['type'], field['type'])} {bounds}".strip()


if __name__ == "__main__":
    SCHEMA_PATH.write_text(schema_text(), encoding="utf-8")
    PAGE_PATH.write_text(page_text(), encoding="utf-8")
