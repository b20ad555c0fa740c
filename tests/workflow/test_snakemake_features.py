"""The workflow under Snakemake's own options, with the study and the catalogue in one folder."""

import json
import os
import re
import shutil

import pytest
from workflow_runs import ROOT, SNAKEMAKE, rows, run, tables

TINY_DEMO = {
    "simulation": {"objects": 2, "days": 120},
    "catalogue": {"shards": 1, "members": 4},
    "study": {
        "window_days": 5,
        "method": "averaged",
        "scenarios": ["estimated"],
        "groups": {"high": {"kind": "in_orbit", "start": "2016-01-01"}},
    },
}
BOTH = [*SNAKEMAKE, "study", "catalogue", "--cores", 2, "--configfile", "tiny.json"]
WORKFLOW = [*BOTH, "--snakefile", ROOT / "Snakefile"]
OWN_FILES = ["--config", "elements=sets", "spheres=spheres.csv", "study={satellites: satellites.csv}"]


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("features")
    (folder / "work").mkdir()
    (folder / "work/tiny.json").write_text(json.dumps(TINY_DEMO))
    run(WORKFLOW, folder / "work")
    shutil.copytree(folder / "work", folder / "kept")
    return folder


@pytest.fixture
def work(first_run):
    """The finished demo, and beside it a user's files that are older than its results."""
    shutil.rmtree(first_run / "work")
    work = shutil.copytree(first_run / "kept", first_run / "work")
    (work / "sets").mkdir()
    for name, copy in {"elements.3le": "sets/a.3le", "spheres.csv": None, "satellites.csv": None}.items():
        text = (work / "results/simulated" / name).read_text().replace("SIMULATED", "MY")
        write_old(work / (copy or name), text)
    return work


def write_old(path, text):
    path.write_text(text)
    os.utime(path, (1e9, 1e9))


def planned(command, folder):
    said = run([*command, "--dry-run"], folder)
    return set(re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", said.stdout + said.stderr, re.M))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_two_targets_share_a_folder_and_the_front_page_is_the_latest_ones(work):
    for target, title in (("catalogue", "What comes down"), ("study", "reconstructions")):
        run([word for word in WORKFLOW if word == target or word not in ("study", "catalogue")], work)
        page = (work / "results/report.html").read_text("utf-8")
        assert title in page
        assert page == (work / "results" / target / "report.html").read_text("utf-8")
    assert tables(work) == tables(work.parent / "kept")


@pytest.mark.parametrize("forgetting", ["records", "triggers"])
def test_new_input_is_noticed_by_time_stamps_alone(work, forgetting):
    def forgetful(*arguments):
        if forgetting == "records":
            shutil.rmtree(work / ".snakemake")
        return [*WORKFLOW, *OWN_FILES, "--rerun-triggers", "mtime", *arguments]

    assert {"summarise_groups", "write_catalogue", "show_page"} <= planned(forgetful(), work)
    run(forgetful("--until", "read_elements"), work)
    assert "read_elements" not in planned(forgetful(), work)
    write_old(work / "sets/b.3le", (work / "sets/a.3le").read_text())
    assert "read_elements" in planned(forgetful(), work)


def test_the_demos_results_do_not_pass_for_real_ones(work):
    shutil.rmtree(work / ".snakemake")
    run([word for word in [*WORKFLOW, *OWN_FILES] if word != "study"], work)
    assert {(row["source"], row["name"][:2]) for row in rows(work / "results/catalogue.csv")} == {
        ("element sets", "MY")
    }
    assert "Simulated data" not in (work / "results/report.html").read_text("utf-8")


def test_a_users_files_are_inputs(work):
    said = run([*WORKFLOW, *OWN_FILES, "--dry-run"], work)
    (inputs,) = re.findall(r"rule read_elements:\s+input: (.*)", said.stdout + said.stderr)
    assert {"sets/a.3le", "spheres.csv", "satellites.csv"} <= set(inputs.split(", "))


def test_a_dry_run_changes_nothing_though_a_part_is_lost(work):
    (work / "results/study/elements/70002.nc").unlink()
    before = contents(work / "results")
    assert "split_study" in planned(WORKFLOW, work)
    assert contents(work / "results") == before


def record_files(results):
    (part,) = results.glob("simulated/forecast_record/*.nc")
    return {part, results / "simulated/forecasts.nc", results / "simulated/.forecasts.nc.state"}


def test_delete_all_output_leaves_only_the_record(work):
    run([*WORKFLOW, "--delete-all-output"], work)
    assert set(contents(work / "results")) == record_files(work / "results")


def test_a_lost_view_of_the_record_is_noticed(work):
    (work / "results/simulated/forecasts.nc").unlink()
    assert planned(WORKFLOW, work) - {"show_page", "study", "catalogue"} == {
        "write_catalogue",
        "report_catalogue",
    }


def test_as_a_module_with_a_prefix(first_run, tmp_path, monkeypatch):
    monkeypatch.setenv("SPACETRACK_PASSWORD", "made-up")
    shutil.copy(first_run / "kept/tiny.json", tmp_path)
    (tmp_path / "Snakefile").write_text(
        f'module orbits:\n    snakefile: "{ROOT}/Snakefile"\n    config: config\n    prefix: "inner"\n'
        "use rule * from orbits as orbits_*\n"
        "import os\nassert 'SPACETRACK_PASSWORD' not in os.environ, 'jobs would inherit it'\n"
    )
    run([f"orbits_{word}" if word in ("study", "catalogue") else word for word in BOTH], tmp_path)
    assert tables(tmp_path / "inner") == tables(first_run / "kept")
    assert record_files(tmp_path / "inner/results") <= set(contents(tmp_path))
    assert {path.name for path in tmp_path.iterdir()} == {".snakemake", "Snakefile", "inner", "tiny.json"}


def test_on_the_fs_storage_plugin(first_run, tmp_path):
    pytest.importorskip("snakemake_storage_plugin_fs")
    if not shutil.which("rsync"):
        pytest.skip("the fs storage plugin needs rsync")
    shutil.copy(first_run / "kept/tiny.json", tmp_path)
    stored = [*WORKFLOW, "--default-storage-provider", "fs", "--default-storage-prefix", tmp_path / "store"]
    run(stored, tmp_path)
    assert tables(tmp_path / "store") == tables(first_run / "kept")
    assert set(contents(tmp_path / "results")) == record_files(tmp_path / "results")
    assert planned(stored, tmp_path) <= {"show_page", "study", "catalogue"}


def test_the_rules_touch_no_private_part_of_snakemake():
    for path in [ROOT / "Snakefile", *ROOT.glob("rules/*.smk")]:
        assert not re.findall(r"(?<![/\w])workflow\.\w+", path.read_text("utf-8")), path
