"""Everything that commit 6eace59 offered or stored still works. Never remake the files that it wrote."""

import inspect
import json
import tarfile
from pathlib import Path

import pytest
import typer
import xarray as xr
from command_line import run
from compliance_checker.runner import CheckSuite, ComplianceChecker
from histories import history, saved
from typer.testing import CliRunner

import orbitlife
from orbitlife._cli.main import app
from orbitlife._config.settings import Settings
from orbitlife._elements.decays import write_decays
from orbitlife._files.netcdf import read_netcdf, records_in
from orbitlife._study.matches import Match
from orbitlife._study.plans import Plan
from orbitlife._study.waves import Link

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface-6eace59.json").read_text())


def unpacked(name, folder):
    with tarfile.open(HERE / name) as packed:
        packed.extractall(folder, filter="data")
    return folder


@pytest.mark.parametrize("name", RELEASED["calls"])
def test_a_call_takes_what_it_took_and_needs_no_more(name):
    now = list(inspect.signature(getattr(orbitlife, name)).parameters.values())
    before = RELEASED["calls"][name]
    assert {(each, kind) for each, kind, _ in before} <= {(each.name, each.kind.name) for each in now}
    assert {each.name for each in now if each.default is each.empty} <= {
        each for each, _, needed in before if needed
    }
    positional = [each for each, kind, _ in before if kind == "POSITIONAL_OR_KEYWORD"]
    assert [each.name for each in now[: len(positional)]] == positional


@pytest.mark.parametrize("name", RELEASED["flags"])
def test_a_command_keeps_its_flags(name):
    command = typer.main.get_command(app).commands[name]
    assert set(RELEASED["flags"][name]) <= {flag for parameter in command.params for flag in parameter.opts}


def config_keys(section, prefix=""):
    for key, field in section.model_fields.items():
        yield prefix + key
        for kind in (field.annotation, *getattr(field.annotation, "__args__", ())):
            if hasattr(kind, "model_fields"):
                yield from config_keys(kind, f"{prefix}{key}.")


def test_every_config_key_remains():
    assert set(RELEASED["config_keys"]) <= set(config_keys(Settings))


def test_every_output_field_remains(tmp_path, monkeypatch):
    sets, reentry_mjd = history(days=400, altitude_km=380, interval_days=3)
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "a.tle", sets)
    write_decays(tmp_path / "d.csv", {70001: reentry_mjd})
    for command, fields in RELEASED["fields"].items():
        result = json.loads(
            CliRunner().invoke(app, [*command.split(), "--format", "json"], catch_exceptions=False).stdout
        )
        assert set(fields) <= set(result[0] if isinstance(result, list) else result), command
    dataset = orbitlife.predict("a.tle", options=orbitlife.Options(members=4))
    assert {name: list(dataset[name].dims) for name in RELEASED["dataset"]} == RELEASED["dataset"]


def test_an_archive_of_version_1_is_read_and_not_downloaded_again(tmp_path, services):
    archive = unpacked("archive-version-1.tar.xz", tmp_path) / "archive"
    assert orbitlife.read_elements(archive).norad_id.values.tolist() == [1, 1, 2]
    said = run("fetch", "--norad", 1, "--norad", 2, "--until", "2024-03-01", "--archive", archive).stdout
    assert "2 of 2 object(s)" in said and services.requests == []


def test_a_results_folder_opens_whole(tmp_path):
    results = unpacked("results-6eace59.tar.xz", tmp_path) / "results"
    assert all(read_netcdf(path).attrs["format_version"] == 1 for path in results.rglob("*.nc"))
    links = records_in(read_netcdf(results / "study/waves.nc"), "link", Link)
    matches = records_in(read_netcdf(results / "study/matches.nc"), "match", Match)
    assert links and {link.centre_mjd for link in links} <= {match.centre_mjd for match in matches}
    assert Plan.from_dataset(read_netcdf(results / "study/plans/70002.nc")).runs[0].beta_m2_kg == 0.03125
    options = orbitlife.Options(calibration=results / "calibration.nc", members=4, horizon_years=30)
    assert set(orbitlife.predict(results / "simulated/elements.3le", options=options).beta_source.values) == {
        "history"
    }


@pytest.fixture(scope="module")
def rerun(tmp_path_factory):
    """The tables of the stored results folder, and that folder after both targets have run in it again."""
    folder = unpacked("results-6eace59.tar.xz", tmp_path_factory.mktemp("released"))
    before = {path: path.read_text("utf-8").splitlines() for path in folder.glob("results/*.csv")}
    run("run", "study", "--configfile", folder / "config.json", "--out", folder, "--cores", 2)
    run("run", "catalogue", "--configfile", folder / "config.json", "--out", folder, "--cores", 2)
    return before, folder / "results"


def test_a_run_goes_on_in_a_results_folder_and_its_tables_keep_their_columns(rerun):
    before, results = rerun
    assert len(before) >= 10 and "title" in xr.load_dataset(results / "calibration.nc").attrs
    for path, (header, *rows) in before.items():
        now, *new_rows = path.read_text("utf-8").splitlines()
        assert set(header.split(",")) <= set(now.split(",")) and len(new_rows) == len(rows), path.name


def test_new_netcdf_files_follow_the_cf_version_that_they_claim(rerun, tmp_path):
    CheckSuite.load_all_available_checkers()
    # One of each kind. Files that no rule makes any more are left as the release wrote them.
    kinds = {(path.parent, path.stem.isdigit() or path.stem): path for path in rerun[1].rglob("*.nc")}
    fresh = [path for path in kinds.values() if "history" in read_netcdf(path).attrs]
    assert len(fresh) >= 12
    for path in fresh:
        claimed = read_netcdf(path).attrs["Conventions"].replace("CF-", "cf:")
        report = tmp_path / "report.txt"
        passed, crashed = ComplianceChecker.run_checker(
            str(path), [claimed], 0, "strict", output_filename=str(report)
        )
        assert passed and not crashed, report.read_text()
