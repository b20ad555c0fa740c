"""What the released commits offered or stored still works. Never remake the files that they wrote."""

import csv
import inspect
import json
import shutil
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
from orbitlife._catalogue.record import read_record
from orbitlife._cli.main import app
from orbitlife._config.settings import Settings
from orbitlife._elements.satcat import write_decays
from orbitlife._files.netcdf import read_netcdf, records_in
from orbitlife._formats.calibration import read_calibration
from orbitlife._study.matches import Match
from orbitlife._study.plans import Plan
from orbitlife._study.waves import Link

HERE = Path(__file__).parent
RELEASES = {
    commit: json.loads((HERE / f"interface-{commit}.json").read_text()) for commit in ("6eace59", "fedec4d")
}
RECORD_COLUMNS = ["norad_id", "made_mjd", "early_mjd", "median_mjd", "late_mjd", "status"]


def released(part):
    return [(commit, name) for commit, release in RELEASES.items() for name in release[part]]


def unpacked(name, folder):
    with tarfile.open(HERE / name) as packed:
        packed.extractall(folder, filter="data")
    return folder


@pytest.mark.parametrize(("commit", "name"), released("calls"))
def test_a_call_takes_what_it_took_and_needs_no_more(commit, name):
    now = list(inspect.signature(getattr(orbitlife, name)).parameters.values())
    before = RELEASES[commit]["calls"][name]
    assert {(each, kind) for each, kind, _ in before} <= {(each.name, each.kind.name) for each in now}
    assert {each.name for each in now if each.default is each.empty} <= {
        each for each, _, needed in before if needed
    }
    positional = [each for each, kind, _ in before if kind == "POSITIONAL_OR_KEYWORD"]
    assert [each.name for each in now[: len(positional)]] == positional


@pytest.mark.parametrize(("commit", "name"), released("flags"))
def test_a_command_keeps_its_flags(commit, name):
    command = typer.main.get_command(app).commands[name]
    flags = {flag for parameter in command.params for flag in parameter.opts}
    assert set(RELEASES[commit]["flags"][name]) <= flags


def config_keys(section, prefix=""):
    for key, field in section.model_fields.items():
        yield prefix + key
        for kind in (field.annotation, *getattr(field.annotation, "__args__", ())):
            if hasattr(kind, "model_fields"):
                yield from config_keys(kind, f"{prefix}{key}.")


def test_every_config_key_remains():
    assert {key for _, key in released("config_keys")} <= set(config_keys(Settings))


def write_inputs(folder):
    """The files that the stored commands name. The missions and the designs use every released key."""
    sets, reentry_mjd = history(days=400, altitude_km=380, interval_days=3)
    saved(folder / "a.tle", sets)
    write_decays(folder / "d.csv", {70001: reentry_mjd})
    (folder / "missions.json").write_text(json.dumps(RELEASES["fedec4d"]["missions"]))
    (folder / "designs.csv").write_text("\n".join(RELEASES["fedec4d"]["designs"]))


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    write_inputs(tmp_path)
    monkeypatch.chdir(tmp_path)


def output_fields(command):
    """The fields that a command prints, and the columns of its `--cases` file."""
    said = CliRunner().invoke(app, [*command.split(), "--format", "json"], catch_exceptions=False).stdout
    result = json.loads(said)
    fields = list(result[0] if isinstance(result, list) else result)
    if "--cases" in command:
        fields += [f"cases.{name}" for name in Path("cases.csv").read_text().splitlines()[0].split(",")]
    return fields


@pytest.mark.parametrize(("commit", "command"), released("fields"))
def test_every_output_field_remains(inputs, commit, command):
    assert set(RELEASES[commit]["fields"][command]) <= set(output_fields(command))


def dataset_dimensions():
    """The dimensions of every variable that each Python call returns."""
    options = orbitlife.Options(members=4, horizon_years=10)
    orbit = orbitlife.Orbit(altitude_km=350, inclination_deg=50, epoch="2020-01-01")
    place = {"altitude_km": 400, "latitude_deg": 0, "longitude_deg": 0}
    datasets = {
        "predict": orbitlife.predict("a.tle", options=options),
        "read_elements": orbitlife.read_elements("a.tle"),
        "beta_history": orbitlife.beta_history("a.tle"),
        "propagate": orbitlife.propagate(orbit, beta_m2_kg=0.02, days=1),
        "propagate several": orbitlife.propagate(orbit, beta_m2_kg=[0.02, 0.03], days=1),
        "density": orbitlife.density(["2020-01-01", "2020-01-02"], **place).to_dataset(),
        "highest_altitude": orbitlife.highest_altitude(
            orbit, beta_m2_kg=0.02, limit_years=1, options=options
        ),
        "least_area": orbitlife.least_area(orbit, mass_kg=4, limit_years=1, options=options),
        "assess": orbitlife.assess(RELEASES["fedec4d"]["missions"][0], options=options, quick=True),
    }
    return {
        call: {name: list(variable.dims) for name, variable in dataset.variables.items()}
        for call, dataset in datasets.items()
    }


def test_every_variable_of_a_dataset_remains(inputs):
    now = dataset_dimensions()
    for call, before in [
        ("predict", RELEASES["6eace59"]["dataset"]),
        *RELEASES["fedec4d"]["datasets"].items(),
    ]:
        assert {name: now[call].get(name) for name in before} == before, call


@pytest.mark.parametrize("name", ["missions.json", "designs.csv"])
def test_every_key_of_a_mission_is_still_taken(inputs, caplog, name):
    assessed = orbitlife.assess(name, options=orbitlife.Options(members=4, horizon_years=30), quick=True)
    assert set(assessed.mission.values) == {"box", "area", "beta"}
    assert assessed.probability.notnull().all(), assessed.note.values
    assert "is not used" not in caplog.text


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


def record_rows(folder):
    record = read_record(folder / "results/forecasts.nc")[RECORD_COLUMNS]
    return record.to_csv(index=False).splitlines()


def test_a_record_of_forecasts_opens_whole(tmp_path):
    folder = unpacked("results-fedec4d.tar.xz", tmp_path)
    assert record_rows(folder) == RELEASES["fedec4d"]["record"]
    assert all(read_netcdf(path).attrs["format_version"] == 1 for path in folder.rglob("*.nc"))
    assert 70002 in read_calibration(folder / "results/calibration.nc").objects["norad_id"]


def test_a_later_run_keeps_the_rows_of_the_record(tmp_path, monkeypatch):
    """Two runs made the folder. Its pages were then dropped, and the paths of its sources made relative."""
    monkeypatch.chdir(unpacked("results-fedec4d.tar.xz", tmp_path))
    table = Path("results/catalogue.csv")
    before = list(csv.DictReader(table.read_text("utf-8").splitlines()))
    shutil.move("later/3.tle", "sets")
    sources = ["--elements", "sets", "--satcat", "satcat.csv", "--configfile", "config.json"]
    run("run", "catalogue", *sources, "--cores", 2)
    assert set(RELEASES["fedec4d"]["record"]) < set(record_rows(tmp_path))
    after = list(csv.DictReader(table.read_text("utf-8").splitlines()))
    assert set(before[0]) <= set(after[0]) and len(after) == len(before)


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
        # A scenario that the release lacked adds rows.
        new_rows = [row for row in new_rows if ",langmuir_thesis," not in row]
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
