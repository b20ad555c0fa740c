import zipfile

import numpy as np
import pytest
import xarray as xr
from browser import column, opened
from workflow_runs import ROOT, SNAKEMAKE, rows, run


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    out = tmp_path_factory.mktemp("demo")
    run([*SNAKEMAKE, "--cores", 16, "--directory", out], ROOT)
    return out / "results"


def test_the_waves_remove_the_planted_density_error(results):
    truth = xr.load_dataset(results / "simulated/truth.nc", decode_times=False)
    true_beta = dict(zip(truth.norad_id.values.tolist(), truth.beta_m2_kg.values, strict=True))
    children = [row for row in rows(results / "betas.csv") if row["wave"] != "0"]
    assert len(children) == 11  # the twelfth falls within weeks
    assert max(int(row["wave"]) for row in children) >= 2

    def over_truth(column):
        return np.array([float(row[column]) / true_beta[int(row["norad_id"])] for row in children])

    assert np.median(np.abs(over_truth("beta_m2_kg") - 1)) < 0.05
    # The planted factor is 1.3, and wanders by a tenth.
    assert np.median(over_truth("uncorrected_beta_m2_kg")) == pytest.approx(1.3, rel=0.1)


def test_every_group_and_scenario_is_scored(results):
    summary = rows(results / "summary.csv")
    assert len(summary) == 2 * 7
    assert {(row["group"], row["objects"]) for row in summary} == {
        ("simulated_in_orbit", "6"),
        ("simulated_reentry", "4"),
    }
    assert all(float(row["improvement_percent"]) > 0 for row in summary if row["scenario"] == "estimated")
    assert all(float(row["improvement_percent"]) > 80 for row in summary if row["scenario"] == "network")


def test_every_satellite_is_scored_or_has_a_reason(results):
    for group in ("simulated_in_orbit", "simulated_reentry"):
        scored, left_out = (
            {row["norad_id"] for row in rows(results / name) if row["group"] in (group, "")}
            for name in ("scores.csv", "left_out.csv")
        )
        assert not scored & left_out
        assert scored | left_out == {row["norad_id"] for row in rows(results / "simulated/satellites.csv")}


def test_intermediates_name_their_units_and_origin(results):
    files = list((results / "study").rglob("*.nc"))
    assert len(files) > 50
    for path in files:
        dataset = xr.load_dataset(path, decode_times=False, decode_timedelta=False)
        assert '"simulated": true' in dataset.attrs["settings"], path
        assert all("units" in values.attrs for values in dataset.values() if values.dtype.kind == "f"), path


def test_the_report_opens_offline_and_labels_the_demo(results):
    with opened(results / "report.html") as page:
        assert "Simulated data" in page.inner_text("header")
        assert "reconstructions, not forecasts" in page.inner_text("header")
        assert page.locator("figure").count() == 8
        shown = column(page.locator("#errors"), "Improvement (%)")
    assert [float(cell.replace("−", "-")) for cell in shown] == pytest.approx(
        [float(row["improvement_percent"]) for row in rows(results / "summary.csv")], abs=0.051
    )


def test_snakemakes_own_report_holds_every_panel(results, tmp_path):
    run([*SNAKEMAKE, "--directory", results.parent, "--report", tmp_path / "report.zip"], ROOT)
    with zipfile.ZipFile(tmp_path / "report.zip") as archive:
        panels = [archive.read(name) for name in archive.namelist() if name.endswith(".svg")]
    assert sorted(panels) == sorted(path.read_bytes() for path in results.glob("figures/study/*/*.svg"))
    assert len(panels) > 8
    assert all(b"simulated data" in panel for panel in panels)
