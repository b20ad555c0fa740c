"""Mission files, tables of designs, and the rules' clocks."""

from datetime import date, time

import numpy as np
import openpyxl
import pytest

from orbitlife import InputError
from orbitlife._assessment.inputs.reading import read_missions
from orbitlife._locations import resource

ORBIT = {"altitude_km": 550, "inclination_deg": 97.6, "epoch": "2027-07-01"}
FILE = """\
name: Example
orbit:
  altitude_km: 600
  inclination_deg: 97.8
  epoch: 2027-07-01
mass_kg: 4
phases:
  - years: 3
    area_m2: 0.035
  - area_m2: 0.25
rules: [fcc, esa]
"""


def mission(phases, **others):
    return read_missions([{"orbit": ORBIT, "shape": "3U", "phases": phases, **others}])[0]


def written(path, text):
    path.write_text(text, "utf-8")
    return read_missions([path])


HELD = {"hold_orbit": True}


@pytest.mark.parametrize(
    ("phases", "others", "fcc", "esa", "iadc", "france"),
    [
        ([{}], {}, (0, 5), (0, 5), (0, 25), (0, 3)),
        ([{"years": 0.5}, {}], {}, (0.5, 5), (0, 5), (0.5, 25), (0, 3)),
        ([{"years": 3}, {"sail_m2": 1}], {}, (3, 5), (0, 5), (3, 25), (0, 9)),
        ([{"years": 3}, {}], {"manoeuvrable": True}, (3, 5), (3, 5), (3, 25), (3, 9)),
        ([{"years": 2}, {"perigee_km": 300}], {}, (2, 5), (0, 5), (2, 25), (2, 6)),
        ([{"years": 2}, {"perigee_km": 300}], {"manoeuvrable": True}, (2, 5), (2, 5), (2, 25), (2, 6)),
        ([{"years": 2, **HELD}, {"perigee_km": 300, "years": 3}, {}], {}, (2, 5), (2, 5), (2, 25), (2, 6)),
        ([{"years": 2, **HELD}, {"altitude_km": 400, "years": 1}], {}, (3, 5), (3, 5), (2, 25), (3, 6)),
        ([{"years": 2, **HELD}, {}], {"manoeuvrable": False}, (2, 5), (0, 5), (2, 25), (0, 6)),
        (
            [{"years": 1, **HELD}, {"years": 3, "manoeuvrable": True}, {}],
            {},
            (4, 5),
            (4, 5),
            (4, 25),
            (4, 12),
        ),
        ([{"years": 1}, {"years": 3, "panels_m2": 0.1}, {}], {}, (4, 5), (0, 5), (4, 25), (0, 12)),
        ([{"years": 1}, {"years": 3, "sail_m2": 1}, {}], {}, (1, 5), (0, 5), (1, 25), (0, 3)),
        ([{"years": 1}, {"years": 3, "disposal": True}, {}], {}, (1, 5), (0, 5), (1, 25), (0, 3)),
        ([{"years": 10, **HELD}, {}], {}, (10, 5), (10, 5), (10, 25), (10, 25)),
        ([{"years": 1, **HELD}, {"years": 3}, {}], {}, (1, 5), (4, 5), (4, 25), (1, 12)),
    ],
)
def test_each_rules_clock_and_limit(phases, others, fcc, esa, iadc, france):
    read = mission(phases, **others)
    clocks = {rule.name: read.clock(rule) for rule in read.rules}
    starts = np.cumsum([0, *(phase.years for phase in read.phases[:-1])])
    assert {name: (starts[each.phase], each.limit_years) for name, each in clocks.items()} == {
        "fcc": fcc,
        "esa": esa,
        "iadc": iadc,
        "france": france,
    }
    assert all(rule.source and rule.date and rule.checked for rule in read.rules)


def test_a_rule_of_ones_own():
    own = {"name": "ours", "limit_years": "18 months", "clock": "injection", "probability": "95%"}
    read = mission([{"years": 1}, {}], rules=["FCC", own])
    assert [read.clock(rule).deadline for rule in read.rules] == [(1, 5 * 365.25), (0, 1.5 * 365.25)]
    assert [read.required_probability(rule) for rule in read.rules] == [0.9, 0.95]


def test_a_phase_keeps_the_body_but_not_a_fixed_attitude():
    phases = [
        {"years": 1, "attitude": "min_drag", "panels_m2": 0.1},
        {"years": 1, "sail_m2": 1},
        {"area_m2": 2},
    ]
    areas = [phase.spacecraft.mean_area_m2 for phase in mission(phases, mass_kg=4).phases]
    assert areas == pytest.approx([0.01, 0.03905 + 0.05 + 0.5, 2])
    fixed = mission([{"years": 1, "attitude": "max_drag"}, {"perigee_km": 400}])
    assert fixed.fallback.spacecraft.attitude == "tumbling" and fixed.fallback.perigee_km is None


def test_a_given_beta_follows_the_mass():
    phases = [{"years": 1, "beta_m2_kg": "50kg/m2"}, {"years": 1, "mass_kg": 80}, {}]
    read = read_missions([{"orbit": ORBIT, "mass_kg": 100, "phases": phases}])[0]
    assert [phase.beta_m2_kg for phase in read.phases] == pytest.approx([0.02, 0.025, 0.025])


def test_yaml_keeps_a_clock_time_and_a_name_as_typed(tmp_path):
    text = FILE.replace("inclination_deg: 97.8", "ltan: 10:30").replace("Example", "007")
    (read,) = written(tmp_path / "m.yaml", text)
    assert (read.name, read.orbit.ltan) == ("007", "10:30")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("altitude_km", "altitude", "line 3: `orbit.altitude`: unknown key; did you mean `altitude_km`?"),
        ("600", "6978", "line 3: `orbit.altitude_km`: the altitude is 6978 km"),
        ("600", "3000", "line 3: `orbit.altitude_km`: the perigee is at 3,000 km"),
        ("97.8", "197.8", "line 4: `orbit.inclination_deg`: the inclination is 197.8"),
        ("2027-07-01", "01/07/2027", "line 5: `orbit.epoch`: the epoch is '01/07/2027'; day and month"),
        ("inclination_deg: 97.8", "ltan: 25:00", "line 4: `orbit.ltan`: the node's local time is '25:00'"),
        ("altitude_km: 600", "perigee_km: 600\n  apogee_km: 9e5", "line 4: `orbit.apogee_km`: the apogee is"),
        ("- area_m2: 0.25", "- panels_m2: -1", "line 10: `phases[2].panels_m2`: the panels' area is -1"),
        ("- area_m2: 0.25", "- sail_m2: 1e5", "line 10: `phases[2].sail_m2`: 100000 m² of sail"),
        ("- area_m2: 0.25", "- shape: 3x4x5", "line 10: `phases[2].shape`: the box is '3x4x5'"),
        ("- area_m2: 0.25", "- sail:", "line 10: `phases[2].sail`: unknown key; did you mean `sail_m2`?"),
        ("- area_m2: 0.25", "- fall", "line 10: `phases[2]`: expected a section"),
        ("esa]", "{name: ours}]", "line 11: `rules[2]`: `limit_years` is missing"),
        (
            "[fcc, esa]",
            "\n  name: ours\n  limit_years: 900",
            "line 13: `rules.limit_years`: the value is 900",
        ),
        ("mass_kg: 4", "mass_kg: -4", "line 6: `mass_kg`: the mass is -4"),
        ("mass_kg: 4", "mass_kg: 4km", "line 6: `mass_kg`: the value is '4km'"),
        ("mass_kg: 4", "mass_kg: [4]", "line 6: `mass_kg`: expected a single value"),
        ("mass_kg: 4", "mass_kg: 4\nmass_kg: 5", "line 7: `mass_kg`: it is also given on line 6"),
        ("mass_kg: 4", "probability: 90\nmass_kg: 4", "line 6: `probability`: the value is 90; expected"),
        ("mass_kg: 4\n", "", "line 8: `phases[1].area_m2`: give the mass"),
        ("0.035", "350", "line 9: `phases[1].area_m2`: 350 m² for 4 kg is a large sail or a foil; if the"),
        ("years: 3", "name: ops", "line 8: `phases[1]`: `years` is missing"),
        ("- area_m2: 0.25", "- years: 2", "line 10: `phases[2].years`: the last phase lasts until re-entry"),
        (
            "- area_m2: 0.25",
            "- hold_orbit: true",
            "line 10: `phases[2].hold_orbit`: the last phase is the fall",
        ),
        ("- area_m2: 0.25", "- perigee_km: 700", "line 10: `phases[2].perigee_km`: a burn must lower"),
        (
            "- area_m2: 0.25",
            "- {beta_m2_kg: 0.1, sail_m2: 1}",
            "line 10: `phases[2].sail_m2`: it cannot be used",
        ),
        ("- area_m2: 0.25", "- {altitude_km: 400, years: 1, thrust_mn: 5}", "the thrust or the time"),
        ("- area_m2: 0.25", "- thrust_mn: 5", "line 10: `phases[2].thrust_mn`: a thrust needs a target"),
        ("- area_m2: 0.25", "- {altitude_km: 400, thrust_mn: 0.0002N, mass_kg: 4t}", "0.2 mN would need"),
        ("- area_m2: 0.25", "- apogee_km: 400", "line 10: `phases[2].apogee_km`: it is below the perigee"),
        ("- area_m2: 0.25", "- {apogee_km: 9000, years: 1}", "low thrust is flown only up to"),
        ("- area_m2: 0.25", "- disposal: false", "line 10: `phases[2].disposal`: the disposal lasts until"),
        ("years: 3", "years: 3\n    hold_orbit: true\n    altitude_km: 500", "hold it in the next"),
        ("inclination_deg: 97.8", "ltdn: 0.4375", "line 4: `orbit.ltdn`: 0.4375 could be hours or"),
        ("inclination_deg: 97.8", "ltdn: 10:30\n  raan_deg: any", "give `raan_deg` or `ltdn`, not both"),
        ("inclination_deg: 97.8", "elements: a.tle", "line 3: `orbit.altitude_km`: it cannot be used with"),
        ("esa]", "nasa]", "line 11: `rules[2]`: the rule is 'nasa'; expected one of fcc"),
        ("esa]", "{name: fcc, limit_years: 9}]", "line 11: `rules[2]`: 'fcc' is a shipped rule"),
        ("esa]", "esa", "line 11: not valid YAML"),
        ("[fcc, esa]", "&a [*a]", "nested too deeply"),
        (FILE, "", "holds no mission"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_gets_its_line_and_key(tmp_path, old, new, message):
    with pytest.raises(InputError) as fault:
        written(tmp_path / "m.yaml", FILE.replace(old, new))
    assert message in str(fault.value) and "m.yaml" in str(fault.value)


def test_a_likely_wrong_unit_is_noted_with_the_value_meant(tmp_path):
    (read,) = written(tmp_path / "m.yaml", FILE.replace("0.035", "100"))
    assert "if the area is in cm², it is 0.01 m²" in read.notes[0]


@pytest.mark.parametrize(
    ("phases", "others", "note"),
    [
        ([{"years": 1}, {"sail_m2": 1}], {"disposal_failure": 1}, "if 1 % is meant"),
        ([{"years": 1}, {"sail_m2": 1}], {"disposal_failure": None}, "`disposal_failure` has no value"),
        ([{"years": 1}, {"sail_m2": 1, "years": 1}, {}], {}, "end where phase 2 begins"),
        ([{"years": 1}, {"perigee_km": 300}], {}, "for ESA the clock starts at injection"),
        ([{"years": 1, **HELD}, {"years": 1}, {}], {}, "for FCC and France the clock starts before"),
        ([{"mass_kg": 3}], {"mass_kg": 5}, "`mass_kg` at the top of the mission is not used"),
        ([{}], {}, "such a CubeSat may weigh 6 kg"),
        ([{}], {"sail_m2": 1, "disposal_failure": 0.1}, "the sail is taken to stay shut"),
        ([{}], {"sail_m2": 1, "orbit": ORBIT | {"altitude_km": 750}}, "push of sunlight on a sail"),
    ],
)
def test_what_is_assumed_or_unused_is_noted(phases, others, note):
    assert note in "; ".join(mission(phases, **others).notes)


def test_a_descending_node_lies_twelve_hours_from_the_ascending_one():
    down, up = (mission([{}], orbit=ORBIT | node).orbit for node in ({"ltdn": "10:30"}, {"ltan": "22:30"}))
    assert down.raan_deg == pytest.approx(up.raan_deg)


def test_the_shipped_example_needs_no_note():
    assert read_missions([resource("example_mission.yaml")])[0].notes == ()


def test_a_table_gives_the_missions_that_files_would(tmp_path):
    text = (
        "Name;altitude_km;inclination_deg;epoch;mass_kg;area_m2;years;disposal_area_m2;rules\n"
        "Example;600;97,8;01.07.2027;4000g;0,035;3;0,25;fcc esa\n"
        "Example;600;97,8;01.07.2027;heavy;0,035;3;0,25;\n"
    )
    good, bad = written(tmp_path / "designs.csv", text)
    (same,) = written(tmp_path / "m.yaml", FILE)
    assert (good.orbit, good.phases, good.rules) == (same.orbit, same.phases, same.rules)
    assert bad.name == "Example (2)" and "line 3: `mass_kg`: the value is 'heavy'" in bad.reason
    bad, _ = written(tmp_path / "designs.csv", text.replace("0,25;fcc", "-1;fcc"))
    assert "line 2: `disposal_area_m2`: the area is -1" in bad.reason
    with pytest.raises(InputError, match="did you mean `disposal_area_m2`"):
        written(tmp_path / "designs.csv", text.replace("disposal_area_m2", "disposal_area"))


def test_a_workbook_of_designs(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["name", "altitude_km", "ltan", "epoch", "shape", "years", "hold_orbit"])
    book.active.append(["held", 500, time(10, 30), date(2027, 7, 1), "6U", 2.5, True])
    book.save(tmp_path / "designs.xlsx")
    (read,) = read_missions([tmp_path / "designs.xlsx"])
    assert (read.orbit.epoch, read.years, read.phases[0].hold_orbit) == ("2027-07-01T00:00:00Z", 2.5, True)
    assert read.orbit.inclination_deg == pytest.approx(97.4, abs=0.01)
