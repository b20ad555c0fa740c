"""The code is as docs/architecture.md says."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/architecture.md").read_text("utf-8")
PACKAGE = ROOT / "src/orbitlife"


def test_imports_run_one_way():
    order = re.findall(r"^\| `(_\w+)`", PAGE, re.M)
    assert set(order) == {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    backward = [
        f"{path.relative_to(PACKAGE)} imports {imported}"
        for rank, name in enumerate(order)
        for path in (PACKAGE / name).rglob("*.py")
        for imported in re.findall(r"(?:from|import) orbitlife\.(\w+)", path.read_text("utf-8"))
        if imported in order[rank + 1 :]
    ]
    assert backward == []


def test_the_graph_shows_every_rule():
    rules = {
        name
        for path in ROOT.glob("rules/*.smk")
        for name in re.findall(r"^\s*(?:rule|checkpoint) (\w+):", path.read_text("utf-8"), re.M)
    }
    graph = PAGE.split("flowchart TD")[1].split("```")[0]
    assert set(re.findall(r"\w+", graph)) == rules
