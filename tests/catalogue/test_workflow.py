"""The catalogue run on a small simulated catalogue, saved as a user's files would be."""

import json

import numpy as np
import pytest
import xarray as xr
from histories import atmosphere
from workflow_runs import ORBITLIFE, log_times, rows, run

from orbitlife._config.settings import Simulation
from orbitlife._elements.tle_writer import format_tle
from orbitlife._simulation.catalogue import simulate

FORMULA = '=HYPERLINK("x")'


@pytest.fixture(scope="module")
def truth_and_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("catalogue")
    catalogue = simulate(Simulation(objects=28, days=88, set_interval_days=2), atmosphere())
    sets, names = catalogue.elements.sets, catalogue.elements.names | {70002: FORMULA}
    month = sets["epoch"].astype("M8[M]")
    (folder / "sets").mkdir()
    for each in np.unique(month):
        (folder / "sets" / f"{each}.3le").write_text(format_tle(sets[month == each], names))
    odd = sets[:2].copy()
    odd["norad_id"], odd["mean_motion_rev_day"][0] = [80001, 80002], 2.0
    text = format_tle(odd)
    (folder / "sets" / "odd.tle").write_text(text[:-2] + str((int(text[-2]) + 1) % 10) + "\n")
    spheres = catalogue.truth[catalogue.truth["sphere"]]
    (folder / "spheres.csv").write_text(
        "norad_id,beta_m2_kg\n" + "".join(f"{row['norad_id']},{row['beta_m2_kg']}\n" for row in spheres)
    )
    config = {"elements": "sets", "spheres": "spheres.csv", "catalogue": {"shards": 2, "members": 8}}
    (folder / "config.json").write_text(json.dumps(config))
    return catalogue.truth, folder


def build(folder, out):
    before = log_times(folder / out)
    run([*ORBITLIFE, "run", "catalogue", "--configfile", "config.json", "--out", out, "--cores", 2], folder)
    return {job for job, when in log_times(folder / out).items() if before.get(job) != when}


@pytest.fixture(scope="module")
def first_jobs(truth_and_folder):
    return build(truth_and_folder[1], "daily")


def test_touched_files_are_only_read_again(truth_and_folder, first_jobs):
    folder = truth_and_folder[1]
    for path in (folder / "sets").iterdir():
        path.touch()
    assert {"fit_network", "write_catalogue"} <= first_jobs
    assert build(folder, "daily") - {"show_page"} == {"note_sources", "read_elements", "split_catalogue"}


def test_every_object_has_a_row_and_the_planted_values_come_back(truth_and_folder, first_jobs):
    truth, folder = truth_and_folder
    table = {int(row["norad_id"]): row for row in rows(folder / "daily/results/catalogue.csv")}
    assert list(table) == [*truth["norad_id"], 80001, 80002]
    assert (table[80001]["status"], table[80002]["status"]) == ("outside_limits", "no_sets")
    assert table[70002]["name"] == f"'{FORMULA}"
    errors = [float(table[row["norad_id"]]["beta_m2_kg"]) / row["beta_m2_kg"] - 1 for row in truth]
    assert np.median(np.abs(errors)) < 0.03
    with xr.open_dataset(folder / "daily/results/calibration.nc") as calibration:
        assert calibration.scale == "spheres"
        assert np.exp(calibration.ln_correction.sel(altitude_km=530).mean()) == pytest.approx(1.3, rel=0.15)
