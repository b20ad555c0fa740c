"""The shipped disposal rules, and the user's own."""

from functools import cache
from pathlib import Path
from typing import Any

from orbitlife._assessment.inputs.entries import Entry, yaml_entries
from orbitlife._assessment.inputs.mission import CLOCKS, Rule
from orbitlife._checks import require_one_of
from orbitlife._forecast.inputs import units

_TEXTS = ("name", "title", "clock", "source", "date", "remark")
_NUMBERS = {
    "limit_years": (units.YEARS, (0.01, 200)),
    "times_operations": (units.PLAIN, (0.01, 100)),
    "least_years": (units.YEARS, (0, 200)),
    "probability": (units.SHARE, (0.01, 0.99)),
}


@cache
def shipped_rules() -> dict[str, Rule]:
    path = Path(__file__).with_name("rules.yaml")
    (listed,) = yaml_entries(path.read_text("utf-8"), str(path))
    return {rule.name: rule for rule in map(_stated_rule, listed.items())}


def rules_from(entry: Entry | None) -> tuple[Rule, ...]:
    """Return the rules that an entry names or states; with no entry, all that are shipped."""
    if entry is None:
        return tuple(shipped_rules().values())
    rules: dict[str, Rule] = {}
    for each in entry.items():
        for rule in [_own_rule(each)] if isinstance(each.value, dict) else _named_rules(each):
            if rules.setdefault(rule.name, rule) != rule:
                raise each.error(f"two rules are named {rule.name!r}")
    if not rules:
        raise entry.error("expected at least one rule")
    return tuple(rules.values())


def _named_rules(entry: Entry) -> list[Rule]:
    names = entry.text().lower().replace(",", " ").replace(";", " ").split()
    for name in names:
        with entry.blamed():
            require_one_of("the rule", name, tuple(shipped_rules()))
    return [shipped_rules()[name] for name in names]


def _own_rule(entry: Entry) -> Rule:
    rule = _stated_rule(entry)
    if rule.name.lower() in shipped_rules():
        raise entry.error(f"{rule.name!r} is a shipped rule; give your own another name")
    return rule


def _stated_rule(entry: Entry) -> Rule:
    given = entry.section((*_TEXTS, *_NUMBERS))
    if not {"name", "limit_years"} <= set(given):
        raise entry.error("a rule of your own needs `name` and `limit_years`")
    if "least_years" in given and "times_operations" not in given:
        raise given["least_years"].error("it is used only with `times_operations`")
    fields: dict[str, Any] = {key: given[key].text() for key in _TEXTS if key in given}
    fields |= {key: given[key].number(*how) for key, how in _NUMBERS.items() if key in given}
    if "clock" in given:
        with given["clock"].blamed():
            require_one_of("the clock", fields["clock"], CLOCKS)
    return Rule(**{"title": fields["name"]} | fields)
