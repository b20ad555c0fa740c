"""SpaceX's deployment states: YAML, with each craft's Earth-fixed position in metres, and m/(C_D·A)."""

import re
from collections.abc import Iterator

from orbitlife._errors import InputError
from orbitlife._files.tables import Header, Row, Table

KIND = "deployment file"
_MARK = re.compile(r"^[ \t-]*r_ecef_m[ \t]*:", re.M)
_VECTORS = {"r_ecef_m": "m", "v_ecef_m_per_s": "m/s"}
# As an OPM's. A body of 1 m² with a C_D of 1 has the mass that the file gives.
_KEYS = (
    "object_name",
    "epoch",
    "x",
    "y",
    "z",
    "x_dot",
    "y_dot",
    "z_dot",
    "mass",
    "drag_area",
    "drag_coeff",
    "ref_frame",
)


def is_rideshare(head: str) -> bool:
    return bool(_MARK.search(head))


def deployment_rows(text: str, label: str) -> Iterator[Row]:
    """Yield each deployment as the row of an OPM."""
    import yaml

    from orbitlife._files.checked_yaml import parsed_yaml

    def parts(node: yaml.Node | None) -> dict[str, yaml.Node]:
        return (
            {str(key.value): value for key, value in node.value} if isinstance(node, yaml.MappingNode) else {}
        )

    def cell(node: yaml.Node | None) -> str:
        return node.value if isinstance(node, yaml.ScalarNode) else ""

    root = parsed_yaml(text, label, lambda text: yaml.compose(text, yaml.SafeLoader))
    listed = parts(root).get("deployments")
    if not isinstance(listed, yaml.SequenceNode):
        raise InputError("has no list `deployments`, as SpaceX's files have", label)
    for node in listed.value:
        given, line = parts(node), node.start_mark.line + 1
        cells = [cell(given.get("name")), cell(given.get("date"))]
        for key, unit in _VECTORS.items():
            if not isinstance(vector := given.get(key), yaml.SequenceNode) or len(vector.value) != 3:
                raise InputError(f"`{key}` is not a list of three numbers", label, line)
            cells += [f"{cell(each)} [{unit}]" for each in vector.value]
        cells += [cell(given.get("ballistic_coef_kg_per_m2")), "1", "1", "ITRF"]
        yield from Table(label, Header(0, ",", _KEYS), [line], [cells])
