import sys
import time
from pathlib import Path

from orbitlife._catalogue.record_layout import view_is_current
from orbitlife._config.loading import load_settings
from orbitlife._download.settings import archived_space_weather
from orbitlife._errors import InputError
from orbitlife._locations import bundle_root, resource
from orbitlife._workflow.account import offer_account, withhold_account
from orbitlife._workflow.job import damaged_parts, listed_ids
from orbitlife._workflow.launch import hold_folder
from orbitlife._workflow.sources import can_declare, code_digest, digest, files_in, listing

try:
    SETTINGS = load_settings(config)
except InputError as error:
    sys.exit(f"error: {error}")

STUDY = SETTINGS.study
CATALOGUE = SETTINGS.catalogue
SCRIPTS = bundle_root() / "workflow" / "scripts"
ENVIRONMENT = str(bundle_root() / "workflow" / "envs" / "orbitlife.yaml")

PAGES_ASKED_FOR = []
KERNELS_COMPILED = "results/kernels.done"
SIMULATED = {
    "elements": "results/simulated/elements.3le",
    "spheres": "results/simulated/spheres.csv",
    "satellites": "results/simulated/satellites.csv",
}
DOWNLOADED = {role: f"results/download/{name}" for role, name in SETTINGS.download.file_names().items()}

# What a run starts from, by role: files that a rule makes, and files that exist beforehand.
MADE = (SIMULATED if SETTINGS.simulated else {}) | DOWNLOADED
GIVEN = {
    "elements": SETTINGS.elements,
    "space_weather": SETTINGS.space_weather,
    "archived_weather": [
        (
            None
            if SETTINGS.simulated or "space_weather" in MADE
            else archived_space_weather(SETTINGS.download.archive)
        )
    ],
    "satcat": [SETTINGS.satcat],
    "spheres": [None if SETTINGS.simulated else SETTINGS.spheres_path],
    "satellites": [None if SETTINGS.simulated else STUDY.satellites or resource("cubesats.csv")],
}
GIVEN = {
    role: files_in(paths) if role == "elements" else [str(path) for path in paths if path]
    for role, paths in GIVEN.items()
}

# Snakemake holds BLAS to a job's threads, but not numba. No file needs a lock: each has one writer,
# who renames it into place, and HDF5's locks fail on many shared file systems.
shell.prefix("set -euo pipefail; export NUMBA_NUM_THREADS=$OMP_NUM_THREADS HDF5_USE_FILE_LOCKING=FALSE; ")

# Here, since Snakemake runs no `onstart` of a module.
withhold_account()


onstart:
    try:
        hold_folder(Path.cwd())
    except InputError as error:
        sys.exit(f"error: {error}")


wildcard_constraints:
    norad_id=r"\d+",
    shard=r"\d+",


def job_settings(script, **settings):
    """Return a rule's `params.settings`. With the digest, a change in the code behind the script reruns it."""
    return {
        **settings,
        "simulated": SETTINGS.simulated,
        "code": code_digest(SCRIPTS / f"{script}.py"),
    }


def sources(*roles):
    """Return an input function, to unpack, for the run's files of some roles.

    A job with it also needs the parameter `undeclared`, and its script calls `source_paths`.
    """

    def input_files(wildcards):
        return {
            role: [local(path) for path in GIVEN[role] if can_declare(path)]
            + ([MADE[role]] if role in MADE else [])
            for role in roles
        }

    return input_files


def undeclared(*roles):
    """Return the files that Snakemake cannot take as inputs. `note_sources` watches them with the rest."""
    return {role: [path for path in GIVEN[role] if not can_declare(path)] for role in roles}


def mission_elements(missions):
    """Return the files that craft in flight start from, for `note_sources` to watch."""
    if not missions:
        return []
    from orbitlife._assessment.inputs.reading import element_paths

    return files_in(element_paths(missions))


def account_for_download(wildcards):
    """Return no file. As an input function, it runs only if the download is among the jobs."""
    offer_account()
    return []


def ingest_files(wildcards):
    """Return what every target on element sets lists first."""
    downloaded = rules.download_inputs.output if DOWNLOADED else []
    return [*downloaded, *rules.note_sources.output, *rules.read_elements.output]


def after(checkpoint, path):
    """Return an input function for a file that is looked at only once a checkpoint has run.

    Snakemake then reruns the job only if the content of an input has changed.
    """

    def input_path(wildcards):
        if checkpoint == "plan_propagations":
            checkpoints.split_study.get()
        getattr(checkpoints, checkpoint).get()
        return path.format(**wildcards)

    return input_path


def part_ids(checkpoint):
    with checkpoint.get().output.manifest.open() as manifest:
        return listed_ids(manifest)


def damage_in(checkpoint):
    """Return a parameter that reruns a checkpoint if a file in its folder is lost: Snakemake sees only the folder."""

    def damaged(wildcards):
        output = getattr(rules, checkpoint).output
        return damaged_parts(Path(output.parts), Path(output.manifest))

    return damaged


def study_settings(*keys):
    return STUDY.model_dump(mode="json", include=set(keys))


def group_settings(*keys):
    """Return some keys of every group, in a list, since the groups' order is that of the results."""
    return [
        [name, group.model_dump(mode="json", include={"kind", *keys})]
        for name, group in STUDY.swept_groups().items()
    ]


def reference_ids():
    groups = STUDY.groups.values()
    return sorted({key for group in groups for key in group.reference_parents})


def weather_for_sphere_check(wildcards):
    return after("split_study", "results/study/weather.nc")(wildcards) if STUDY.waves.check_spheres else []


def history_files(wildcards):
    return expand("results/study/histories/{norad_id}.nc", norad_id=part_ids(checkpoints.split_study))


def plan_files(wildcards):
    """Return the outputs of `plan_propagations`. Nothing may ask for one before `split_study` is done.

    Snakemake would judge the plans up to date before it knows their inputs, and fly the old ones.
    """
    checkpoints.split_study.get()
    return rules.plan_propagations.output


def trajectory_files(wildcards):
    """Return every flown satellite's file. A rule that takes these takes an output of `plan_propagations` too."""
    # One checkpoint at a time: asked for both at once, Snakemake never returns to an up-to-date second one.
    checkpoints.split_study.get()
    ids = part_ids(checkpoints.plan_propagations)
    return expand("results/study/trajectories/{norad_id}.nc", norad_id=ids)


def chapter_files(wildcards):
    return expand("results/assessment/chapters/{design}.json", design=part_ids(checkpoints.split_designs))


def options_of(section):
    """Return a target's fields of `Options`."""
    return {"density_model": SETTINGS.density_model} | section.options()


def catalogue_options():
    """The simulated air follows no climatology."""
    return ({"density_correction": "none"} if SETTINGS.simulated else {}) | options_of(CATALOGUE)


def forecast_view():
    """Return the path of forecasts.nc, beside which the record lies. The demo has its own.

    It must be no rule's output: Snakemake removes those, and this file may hold rows that the record lacks.
    It follows a module's prefix, but stays off storage, where a job cannot add to a folder.
    """
    weather = rules.split_catalogue.output.weather
    results = Path("results") if weather.is_storage else Path(weather).parents[1]
    return str(results / ("simulated/forecasts.nc" if SETTINGS.simulated else "forecasts.nc"))


def stale_view(view):
    """Return a parameter that reruns a job if the view or the record was removed, restored or changed."""

    def noticed_at(wildcards):
        return 0 if view_is_current(Path(view)) else time.time()

    return noticed_at


def shard_files(*stages):
    return expand("results/catalogue/{stage}/{shard}.nc", stage=stages, shard=range(CATALOGUE.shards))


def front_page(target):
    """Return a target's input function for results/report.html, which shows the first target to ask."""

    def shown_page(wildcards):
        PAGES_ASKED_FOR.append(target)
        return rules.show_page.output

    return shown_page


def page_to_show(wildcards):
    return f"results/{next(iter(PAGES_ASKED_FOR), 'study')}/report.html"


def network_memory_mb(wildcards, input):
    return min(1500 + int(25 * input.size_mb), 4000)


def figure_folders(target, titles):
    """Return outputs for figures: each is a folder of panels, marked for `snakemake --report`."""
    return {
        figure: report(
            directory(f"results/figures/{target}/{figure}"),
            patterns=["{panel}.svg"],
            caption=f"../workflow/report/{figure}.rst",
            category=target.capitalize(),
            subcategory=title,
            labels={"panel": "{panel}"},
        )
        for figure, title in titles.items()
    }
