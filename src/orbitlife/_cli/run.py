"""`orbitlife run`: the Snakemake workflow, in any folder."""

import os
import shutil
from pathlib import Path
from typing import Annotated, Any

import typer

from orbitlife._cli.output import Column, Format, note, print_rows
from orbitlife._errors import InputError

EXAMPLE = "Example: orbitlife run study --elements my_sets/ --out my_study --cores 4 -- --dry-run"

_MAIN_RESULT = {
    "study": "summary.csv",
    "catalogue": "catalogue.csv",
    "validation": "validation/years.csv",
    "assessment": "assessment.csv",
}
_SUMMARY_COLUMNS = [
    Column("group", "Group"),
    Column("scenario", "Scenario"),
    Column("objects", "Objects", ".0f"),
    Column("summed_error", "Summed error", ".2f"),
    Column("unit", "Unit"),
    Column("improvement_percent", "Improvement %", ".1f"),
    Column("thesis_improvement_percent", "Thesis %", ".1f"),
]


def run(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[study|catalogue|validation|assessment] [-- SNAKEMAKE_ARGS]",
            help="The target; by default study.",
        ),
    ] = None,
    elements: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help="A file or folder of element sets; repeatable.")
    ] = None,
    space_weather: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="SW-All.csv; repeatable. By default the archive's, or as shipped."),
    ] = None,
    satcat: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A SATCAT, for names, types and known re-entries.")
    ] = None,
    download: Annotated[
        bool, typer.Option("--download", help="First download the target's element sets, and space weather.")
    ] = False,
    remake: Annotated[bool, typer.Option("--remake", hidden=True)] = False,
    configfile: Annotated[Path | None, typer.Option(metavar="FILE", help="Settings in YAML or JSON.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where results/ and logs/ go.")] = Path(),
    cores: Annotated[int | None, typer.Option(metavar="N", min=1, help="By default all.")] = None,
    slurm: Annotated[
        bool, typer.Option("--slurm", help="Submit the jobs to Slurm. --cores is then the most for one job.")
    ] = False,
) -> None:
    """Run the study or build the catalogue. Without element sets, run the demo on simulated ones.

    A repeated run redoes only what its changed input or settings affect.
    """
    from orbitlife._config.loading import load_settings, read_config
    from orbitlife._workflow.launch import launch

    target, snakemake_args = _target_and_rest(words or [])
    config = read_config(configfile) if configfile else {}
    if elements:
        config["elements"] = [os.fspath(path) for path in elements]
    if space_weather:
        config["space_weather"] = [os.fspath(path) for path in space_weather]
    if satcat:
        config["satcat"] = os.fspath(satcat)
    if download:
        wanted = "catalogue" if target == "catalogue" else "elements"
        _set(config, "download", {wanted: True, "space_weather": not config.get("space_weather")})
    settings = load_settings(config, configfile).with_absolute_paths()
    if target == "assessment":
        if not settings.assessment.missions:
            note("no `assessment.missions` in the config: the shipped example is assessed")
    elif settings.simulated:
        note("no element sets given: this is the demo, on a simulated catalogue")
    if out.exists() and not out.is_dir():
        raise InputError("is a file; --out takes a folder", out)
    if slurm and not shutil.which("sbatch"):
        raise InputError("--slurm needs Slurm's `sbatch`, which is not on the PATH; run it on a login node")
    if status := launch(target, settings, out, cores, snakemake_args, slurm):
        raise typer.Exit(status)
    if not snakemake_args:
        result = out / "results" / _MAIN_RESULT[target]
        if target == "study":
            _print_summary(result)
        print(result.with_name("assessment.html" if target == "assessment" else "report.html"))
        print(result)


def _set(config: dict[str, Any], section: str, values: dict[str, Any]) -> None:
    # A section that is no mapping is left for the check of the settings to report.
    if isinstance(given := config.get(section) or {}, dict):
        config[section] = given | values


def _print_summary(path: Path) -> None:
    from orbitlife._files.tables import read_table

    rows = [
        {column.key: (row.number if column.spec else row.text)(column.key) for column in _SUMMARY_COLUMNS}
        for row in read_table(path, ["group", "scenario"])
    ]
    filled = [column for column in _SUMMARY_COLUMNS if any(row[column.key] is not None for row in rows)]
    print_rows(rows, filled, Format.TABLE)
    print()


def _target_and_rest(words: list[str]) -> tuple[str, list[str]]:
    if not words or words[0].startswith("-"):
        return "study", words
    if words[0] not in _MAIN_RESULT:
        raise InputError(f"the target is {words[0]!r}; expected {' or '.join(_MAIN_RESULT)}")
    if words[1:] and not words[1].startswith("-"):
        raise InputError(
            f"did not expect {words[1]!r}; give --elements once for each path, or name their folder"
        )
    return words[0], words[1:]
