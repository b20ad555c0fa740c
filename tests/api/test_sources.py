"""Element sets as other libraries hold them, and files in their owners' own layouts."""

import json

import numpy as np
import pandas as pd
import pytest
from command_line import run
from histories import history, holding
from sgp4.api import Satrec
from sgp4.exporter import export_omm

import orbitlife
from orbitlife import InputError, Options
from orbitlife._elements.satcat import read_satcat
from orbitlife._elements.tle_writer import format_tle
from orbitlife._formats.space_weather import merged_weather
from orbitlife._time import parse_time

DEPLOYMENTS = """\
deployments:
- name: first
  date: 2027-03-01T10:00:00.000Z
  r_ecef_m: [6878137.0, 0.0, 0.0]
  v_ecef_m_per_s: [0.0, -501.6, 7612.6]
  ballistic_coef_kg_per_m2: 80
"""


@pytest.mark.parametrize(
    "form", ["lines", "tuples", "dictionaries", "frame", "indexed", "rows", "tle", "satrec"]
)
def test_other_libraries_forms_give_the_same_sets(form):
    text = format_tle(history(3)[0])
    pairs = list(zip(text.splitlines()[::2], text.splitlines()[1::2], strict=True))
    satellites = [Satrec.twoline2rv(*pair) for pair in pairs]
    for each in satellites:
        each.intldesg = "14001A"
    messages, expected = [export_omm(each, "CRAFT") for each in satellites], orbitlife.read_elements(text)
    sources = {
        "lines": [line for pair in pairs for line in ("CRAFT", *pair)],
        "tuples": [("CRAFT", *pair) for pair in pairs],
        "dictionaries": messages,
        "frame": pd.DataFrame(messages),
        "indexed": pd.DataFrame(messages).set_index("EPOCH", drop=False),
        "rows": [row for _, row in pd.DataFrame(messages).iterrows()],
        "tle": [pd.Series({"FILE": 1, "TLE_LINE1": one, "TLE_LINE2": two}) for one, two in pairs],
        "satrec": satellites,
    }
    found = orbitlife.read_elements(sources[form])
    assert abs(found.epoch.values - expected.epoch.values).max() < np.timedelta64(1, "ms")
    for field in ("mean_motion_rev_day", "eccentricity", "raan_deg", "bstar_per_earth_radius"):
        assert found[field].values == pytest.approx(expected[field].values)


def test_a_mistyped_path_before_two_lines_is_no_name():
    lines = format_tle(history(3)[0][:1]).splitlines()
    assert orbitlife.read_elements(["SL-16 R/B", *lines]).name.item() == "SL-16 R/B"
    with pytest.raises(InputError, match="histroy"):
        orbitlife.read_elements(["histroy.tle", *lines])


def test_a_history_of_beta_can_be_sliced_by_time_across_a_powered_phase():
    betas = orbitlife.beta_history(
        format_tle(history(150, burns={40: 2, 60: 2, 80: 2}, thrust=holding(20))[0])
    )
    assert betas.indexes["time"].is_monotonic_increasing
    first, last = betas.time.values[[0, -1]] + np.timedelta64(1, "h") * np.array([1, -1])
    assert betas.sel(time=slice(first, last)).sizes["time"] == betas.sizes["time"] - 2


def test_spacexs_deployments_are_earth_fixed_and_give_the_inverse_of_beta(tmp_path):
    (tmp_path / "opm.yaml").write_text(DEPLOYMENTS)
    found = orbitlife.predict(tmp_path / "opm.yaml", options=Options(members=1, horizon_years=1)).isel(
        object=0
    )
    assert (found["name"], found.beta_m2_kg) == ("first", 1 / 80)
    assert found.inclination_deg == pytest.approx(90, abs=0.02)
    assert found.altitude_km == pytest.approx(500, abs=12)
    (tmp_path / "opm.yaml").write_text(DEPLOYMENTS.replace(", 0.0, 0.0", ""))
    with pytest.raises(InputError, match="line 2: `r_ecef_m` is not a list of three"):
        orbitlife.predict(tmp_path / "opm.yaml")


def test_the_fixed_width_satcat(tmp_path):
    rows = [("2030-001A", 90001, "*", "ONE", "2031-02-03"), ("2030-001AB", 90002, " ", "ONE DEB", "")]
    (tmp_path / "satcat.txt").write_text(
        "".join(
            f"{d:13}{n:05}  {p}D {name:26}XX     {launch:10}  SITE   {day:10}\n"
            for (d, n, p, name, day), launch in zip(rows, ["2030-01-05", ""], strict=True)
        )
    )
    one, piece = read_satcat(tmp_path / "satcat.txt").values()
    assert (one.object_type, one.decay_mjd) == ("payload", parse_time("2031-02-03T12:00"))
    assert (piece.object_type, piece.designator, piece.decay_mjd) == ("debris", "2030-001AB", np.inf)


def test_swpcs_json_outlook_is_read_and_named(tmp_path):
    days = np.datetime64("2026-07-01") + np.arange(45)
    data = [
        {"time": f"{day}T00:00:00Z", "metric": m, "value": v}
        for day in days
        for m, v in (("ap", 5), ("f107", 99))
    ]
    (path := tmp_path / "next.json").write_text(json.dumps({"issued": "2026-07-01T00:00:00Z", "data": data}))
    outlook = merged_weather(path).outlook
    assert (len(outlook.mjd), set(outlook.f107_sfu), set(outlook.ap)) == (45, {99}, {5})
    planned = (
        "predict --altitude 300 --inclination 50 --epoch 2026-07-02 --beta 0.02 --members 2 --space-weather"
    )
    shown = run(*planned.split(), path).stdout
    assert "recorded to 2026-06-30 (the shipped indices)" in shown and "next.json of 2026-07-01" in shown


@pytest.mark.parametrize("read", [read_satcat, merged_weather, orbitlife.read_elements])
def test_an_unknown_layout_gets_a_list_of_those_that_are_read(read, tmp_path):
    (tmp_path / "other.csv").write_text("apples,pears\n1,2\n")
    with pytest.raises(InputError, match="The layouts that are read are"):
        read(tmp_path / "other.csv")
