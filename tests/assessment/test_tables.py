"""Tables of designs as engineers keep them."""

from datetime import time

import openpyxl
import pytest

from orbitlife import InputError
from orbitlife._assessment.inputs.designs import COLUMNS, design_entry, design_rows
from orbitlife._assessment.inputs.reading import read_missions
from orbitlife._files.checked_yaml import closest

BASE = {"name": "a", "altitude_km": 520, "ltan": "10:30", "epoch": "2028-03-01", "mass_kg": 6, "years": 2}
BASE |= {"area_m2": 0.05}


def entries(path):
    return [design_entry(row).plain() for row in design_rows(path)]


@pytest.fixture
def table(tmp_path):
    def write(changes, without=""):
        cells = {key: value for key, value in BASE.items() if key != without} | changes
        lines = (",".join(f'"{each}"' for each in line) for line in (cells, cells.values()))
        (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "t.csv"

    return write


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Altitude (km)", 520, "altitude_km", 520),
        ("Area [cm²]", 500, "area_m2", 0.05),
        ("area_cm2", "0.05 m2", "area_m2", 0.05),
        ("Mass, g", 6000, "mass_kg", 6),
        ("Duration (months)", 18, "years", 1.5),
        ("months", 18, "years", 1.5),
        ("Reliability (%)", 85, "disposal_failure", 0.15),
        ("disposal_reliability", 0.85, "disposal_failure", 0.15),
        ("ecc", 0.01, "eccentricity", 0.01),
        ("inc", 97, "inclination_deg", 97),
        ("sail_area_m2", 1, "sail_m2", 1),
        ("Deorbit sail area (m^2)", 1, "disposal_sail_m2", 1),
        ("Launch date (UTC)", "1 Mar 2028", "epoch", "2028-03-01"),
        ("Ballistic coefficient (kg/m2)", 50, "beta_m2_kg", 0.02),
    ],
)
def test_a_header_is_read_in_its_own_words(table, header, cell, column, value):
    (found,), (plain,) = entries(table({header: cell}, column)), entries(table({column: value}))
    assert found | {"notes": 0} == plain | {"notes": 0}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Lifetime (years)": 5}, "operations or"),
        ({"ballistic coefficient": 50}, "unit"),
        ({"reliability": 1}, "write 100%"),
        ({"reliability": 85}, "write 85%"),
        ({"Reliability (%)": 0.85}, "write 85%"),
        ({"Altitude (ft)": 5}, "unknown column"),
        *[({name: 5}, "unknown column") for name in ("Propellant", "Δv (m/s)", "B*", "A/m", "Time (y)")],
        ({"disposal_manoeuvrable": "yes"}, "unknown column"),
        ({"eccentricty": 0}, "did you mean `eccentricity`"),
        ({"months": 18}, "line 2: .*disagree"),
        ({"disposal_failure": "#N/A"}, "line 2: .*error value"),
        ({"ltan": 0.4375}, "line 2: .*10:30"),
    ],
)
def test_two_readings_are_refused(table, changes, words):
    with pytest.raises(InputError, match=words):
        read_missions([table(changes)])


def test_remarks_run_and_are_named(table):
    extra = {"notes": "x", "Launch cost (k€)": "#REF!", "Owner": "", "months": 24, "cd": "n/a"}
    (entry,) = entries(table(extra))
    assert entry["notes"] == ["the columns `notes`, `Launch cost (k€)`, `Owner` were not used"]


def test_a_row_of_units_under_the_header(tmp_path):
    (tmp_path / "t.csv").write_text("name;epoch;area;mass\n;;[cm2];g\na;2028-03-01;500,5;6000\n")
    (entry,) = entries(tmp_path / "t.csv")
    assert (entry["area_m2"], entry["mass_kg"]) == (0.05005, 6)


@pytest.mark.parametrize("above", [",,,Disposal", "Disposal reliability,85%"])
def test_what_bears_on_the_flight_above_the_header_is_refused(tmp_path, above):
    (tmp_path / "t.csv").write_text(f"{above}\nname,epoch,years,sail_m2\na,2028-03-01,2,1\n")
    with pytest.raises(InputError, match=r"line 1: .*above the header"):
        entries(tmp_path / "t.csv")


def test_a_workbook_as_it_is_kept(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["epoch", "The launch date"])
    sheet = book.create_sheet("Designs")
    sheet.append(["Trade study"])
    sheet.append([*BASE, "Failure probability (%)"])
    for failure in (0.15, None, "#N/A", "=1-0.85"):
        sheet.append([*(BASE | {"ltan": time(10, 30)}).values(), failure])
    sheet["H3"].number_format = "0%"
    sheet.merge_cells("A1:H1")
    sheet.merge_cells("H3:H4")
    book.save(tmp_path / "t.xlsx")
    first, merged, error, formula = design_rows(tmp_path / "t.xlsx")
    entry = design_entry(first).plain()
    assert entry == design_entry(merged).plain() and entry["disposal_failure"] == 0.15
    assert "the sheet `Read me` was not used" in entry["notes"]
    for row, words in ((error, "xlsx, line 5: .*#N/A"), (formula, "xlsx, line 6: .*no stored result")):
        with pytest.raises(InputError, match=words):
            design_entry(row)


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        *[(key, None) for key in ("ltdn", "altitude_sd_km", "disposal_reliability", "months", "area_cm2")],
        *[(key, None) for key in ("latitude", "attitude", "beta_kg_m2", "apogee_km", "phase", "mass_g")],
        *[(key, "altitude_km") for key in ("altitude", "altitdue_km", "Altitude-km", "altitud")],
        ("yaers", "years"),
    ],
)
def test_a_hint_never_leads_to_another_quantity(key, hint):
    assert closest(key, [each for each in COLUMNS if each != key]) == hint


def test_a_spiral_is_the_disposal(table):
    (entry,) = entries(table({"Disposal altitude (km)": 300, "Disposal (months)": 6, "hold_orbit": "yes"}))
    assert entry["phases"][1] == {"altitude_km": 300, "years": 0.5, "disposal": True}
    assert not {"disposal_disposal", "disposal_manoeuvrable", "notes"} & set(COLUMNS)


def test_a_bad_cell_stops_no_other_row_and_the_notes_reach_the_mission(tmp_path):
    rows = "".join(f"{name},500,97,any,2028-03-01,0.02,{failure},x\n" for name, failure in ("a0", "b#"))
    (tmp_path / "t.csv").write_text(
        f"name,altitude_km,inc,RAAN (deg),epoch,beta_m2_kg,disposal_failure,notes\n{rows}"
    )
    good, bad = read_missions([tmp_path / "t.csv"])
    assert "the column `notes` was not used" in good.notes and "t.csv, line 3" in bad.reason
