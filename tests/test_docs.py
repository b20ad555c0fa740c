"""The commands and the code in the manual run as they are printed."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from command_line import run
from histories import atmosphere, history, saved
from long_histories import save_catalogue
from samples import as_csv, weather_rows

from orbitlife._assessment.inputs.mission import Mission
from orbitlife._assessment.inputs.reading import read_missions
from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._ballistic.network import fit_network
from orbitlife._cli.main import app
from orbitlife._elements.satcat import write_decays
from orbitlife._formats.calibration import write_calibration
from orbitlife._propagation.averaged.tracks import observed_inputs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMAND_NAMES = [command.callback.__name__ for command in app.registered_commands]


def blocks(language):
    return [
        block
        for page in PAGES
        for block in re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)
    ]


def test_the_manuals_missions_are_read():
    missions = [yaml.safe_load(block) for block in blocks("yaml") if "\norbit:" in block]
    assert len(missions) == 4
    assert all(isinstance(each, Mission) for each in read_missions(missions))


def commands():
    lines = [line for block in blocks("sh") for line in block.replace("\\\n", " ").splitlines()]
    lines += re.findall(r"Example: (.*)", "\n".join(command.epilog for command in app.registered_commands))
    # The cluster's commands need Slurm, and have their own test.
    return sorted(
        {
            line.split("  #")[0].strip()
            for line in lines
            if line.startswith("orbitlife ") and "--slurm" not in line
        }
    )


@pytest.fixture(scope="module")
def users_folder(tmp_path_factory):
    """The files that the manual assumes, simulated."""
    folder = tmp_path_factory.mktemp("manual")
    sets, reentry_mjd = history(days=900, altitude_km=430, norad_id=39444, interval_days=3)
    for name in ("my_history.tle", "history.tle", "my_sets/sets.tle", "downloads/sets.tle"):
        (folder / name).parent.mkdir(exist_ok=True)
        saved(folder / name, sets if name.startswith("my_sets") else sets[:-20])
    for name in ("decays.csv", "satcat.csv"):
        write_decays(folder / name, {39444: reentry_mjd})
    shutil.copy(ROOT / "resources/example_mission.yaml", folder / "mission.yaml")
    (folder / "designs.csv").write_text(
        "name,altitude_km,ltan,epoch,shape,years\nlow,480,10:30,2028-03-01,3U,2\n"
    )
    (folder / "snapshots").mkdir()
    save_catalogue(folder / "snapshots")[1].rename(folder / "bodies.csv")
    (folder / "my_satellites.csv").write_text("norad_id\n39444\n")
    (folder / "SW-All.csv").write_text(as_csv(weather_rows()))
    links = link_sets(sets[linkable(sets, 0, np.inf)], observed_inputs(atmosphere()))
    write_calibration(
        fit_network(cleaned_intervals(links), {}), folder / "my_catalogue/results/calibration.nc"
    )
    return folder


@pytest.mark.parametrize("command", commands())
def test_a_printed_command_runs(command, users_folder, services, monkeypatch):
    services.publish(39444, "2024-01-01")
    services.groups["cubesat"] = [39444]
    monkeypatch.chdir(users_folder)
    arguments = shlex.split(command)[1:]
    # Whole workflows run in their own tests; here their arguments and their first jobs are checked.
    if arguments[0] == "run" and "--" not in arguments:
        arguments += ["--", "--dry-run"]
    said = run(*arguments).stdout
    assert Path(arguments[arguments.index("--output") + 1]).read_text() if "--output" in arguments else said


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.splitlines()[0])
def test_printed_python_runs(code, users_folder):
    assert subprocess.run(
        [sys.executable, "-c", code], cwd=users_folder, capture_output=True, check=True
    ).stdout


def test_the_worked_example_recovers_the_simulated_beta(users_folder):
    command = [sys.executable, ROOT / "examples/one_satellite.py", "my_history.tle", "picture.png"]
    said = subprocess.run(command, cwd=users_folder, capture_output=True, check=True, encoding="utf-8").stdout
    # The history is simulated with 0.02 m²/kg in the plain model's air, which is about a quarter too dense.
    assert float(re.search(r"β is (\S+)", said)[1]) == pytest.approx(0.025, rel=0.15)
    assert "status ok" in said and (users_folder / "picture.png").stat().st_size > 10_000


def test_the_readme_shows_what_its_example_prints():
    command, shown = re.search(
        r"```console\n\$ orbitlife (.*?) --plot \S+\n(.*?)```", PAGES[0].read_text("utf-8"), re.S
    ).groups()
    # Days and last digits may differ with the processor.
    years = re.compile(r"\d{4}(?=-)|\d+(?= %|\.\d years)")
    assert years.findall(run(*shlex.split(command)).stdout) == years.findall(shown)


@pytest.mark.parametrize("name", COMMAND_NAMES)
def test_help_has_an_example(name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert f"Example: orbitlife {name}" in run(name, "--help").stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
