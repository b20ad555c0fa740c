import sys
from pathlib import Path

from orbitlife._config.loading import load_settings
from orbitlife._errors import InputError
from orbitlife._workflow.fingerprints import code_digest, files_fingerprint
from orbitlife._workflow.lock import hold_folder
from orbitlife._workflow.manifest import listed_files, void_if_damaged
from orbitlife._locations import bundle_root, resource

try:
    SETTINGS = load_settings(config)
except InputError as error:
    sys.exit(f"error: {error}")

STUDY = SETTINGS.study
CATALOGUE = SETTINGS.catalogue
SCRIPTS = bundle_root() / "workflow" / "scripts"
ENVIRONMENT = str(bundle_root() / "workflow" / "envs" / "orbitlife.yaml")

ELEMENTS_MANIFEST = "results/study/elements.json"
PLANS_MANIFEST = "results/study/plans.json"
CATALOGUE_MANIFEST = "results/catalogue/parts.json"
KERNELS_COMPILED = "results/kernels.done"
SIMULATED = {
    "elements": "results/simulated/elements.3le",
    "spheres": "results/simulated/spheres.csv",
    "satellites": "results/simulated/satellites.csv",
}
DOWNLOADED = {
    key: f"results/download/{name}"
    for key, name in {"elements": "elements", "decays": "decays.csv", "space_weather": "SW-All.csv"}.items()
    if getattr(SETTINGS.download, key)
}

# Snakemake holds BLAS to a job's threads, but not numba. No file needs a lock: each has one writer,
# who renames it into place, and HDF5's locks fail on many shared file systems.
shell.prefix("set -euo pipefail; export NUMBA_NUM_THREADS=$OMP_NUM_THREADS HDF5_USE_FILE_LOCKING=FALSE; ")

if workflow.is_main_process:
    for manifest in (ELEMENTS_MANIFEST, PLANS_MANIFEST, CATALOGUE_MANIFEST):
        void_if_damaged(Path(manifest))


onstart:
    try:
        hold_folder(Path.cwd())
    except InputError as error:
        sys.exit(f"error: {error}")


wildcard_constraints:
    norad_id=r"\d+",
    month=r"\d{4}-\d{2}",
    shard=r"\d+",


def job_settings(script, **settings):
    """A rule's `params.settings`. With the digest, a change in the code behind the script reruns it."""
    return {
        **settings,
        "simulated": SETTINGS.simulated,
        "code": code_digest(SCRIPTS / f"{script}.py"),
    }


def study_settings(*keys):
    return STUDY.model_dump(mode="json", include=set(keys))


def group_settings(*keys):
    """Some keys of every group, in a list, since the groups' order is that of the results."""
    return [
        [name, group.model_dump(mode="json", include={"kind", *keys})]
        for name, group in STUDY.swept_groups().items()
    ]


def simulated_files(wildcards):
    return list(SIMULATED.values()) if SETTINGS.simulated else []


def weather_path():
    return str(SETTINGS.space_weather) if SETTINGS.space_weather else DOWNLOADED.get("space_weather")


def table_paths():
    return {
        "spheres": str(SETTINGS.spheres or resource("spheres.csv")),
        "satellites": str(STUDY.satellites or resource("cubesats.csv")),
    }


def source_paths():
    if SETTINGS.simulated:
        paths = SIMULATED | {"elements": [SIMULATED["elements"]]}
    else:
        downloaded = [DOWNLOADED["elements"]] if SETTINGS.download.elements else []
        paths = {"elements": [*map(str, SETTINGS.elements), *downloaded], **table_paths()}
    return paths | {"space_weather": weather_path()}


def source_fingerprint(wildcards):
    """Stands for the user's files, which are no rule's `input`: their names may hold braces."""
    paths = source_paths()
    files = [paths["space_weather"] or resource("space_weather.npz")]
    if not SETTINGS.simulated:
        files += [*paths["elements"], paths["spheres"], paths["satellites"]]
    return files_fingerprint(file for file in files if file not in DOWNLOADED.values())


def reference_ids():
    groups = STUDY.groups.values()
    return sorted({key for group in groups for key in group.reference_parents})


def after_reading(path):
    """An input that is looked at only once the elements are read.

    Snakemake marks all that follows a checkpoint as stale, and thinks again only about the jobs
    that ask for the checkpoint's result.
    """

    def input_path(wildcards):
        checkpoints.read_elements.get()
        return path

    return input_path


def weather_for_sphere_check(wildcards):
    return after_reading("results/study/weather.nc")(wildcards) if STUDY.waves.check_spheres else []


def listed_ids(manifest):
    return [file.stem for file in listed_files(Path(manifest)) if file.stem.isdigit()]


def history_files(wildcards):
    ids = listed_ids(checkpoints.read_elements.get().output.manifest)
    return expand("results/study/histories/{norad_id}.nc", norad_id=ids)


def trajectory_files(wildcards):
    """A rule that takes these must take an output of `plan_propagations` too.

    In a rerun Snakemake may list them from the old plans, and lists them again only for such rules.
    """
    # One checkpoint at a time: asked for both at once, Snakemake never returns to an up-to-date second one.
    checkpoints.read_elements.get()
    ids = listed_ids(checkpoints.plan_propagations.get().output.manifest)
    return expand("results/study/trajectories/{norad_id}.nc", norad_id=ids)


def catalogue_parts(folder):
    manifest = Path(checkpoints.split_catalogue.get().output.manifest)
    return sorted(file.stem for file in listed_files(manifest) if file.parent.name == folder)


def link_files(wildcards):
    return expand("results/catalogue/links/{month}.nc", month=catalogue_parts("months"))


def shard_history_files(wildcards):
    return expand("results/catalogue/histories/{shard}.nc", shard=catalogue_parts("shards"))


def lifetime_files(wildcards):
    return expand("results/catalogue/lifetimes/{shard}.nc", shard=catalogue_parts("shards"))


def catalogue_part(name):
    """A side file, looked at only once the input is split: see `after_reading`."""

    def input_path(wildcards):
        checkpoints.split_catalogue.get()
        return f"results/catalogue/{name}".format(**wildcards)

    return input_path


def network_memory_mb(wildcards, input):
    return 1500 + int(12 * input.size_mb)


def figure_folders(target, titles):
    """Each figure is a folder of panels, marked for `snakemake --report`."""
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


def refuse_both_targets(wildcards):
    """An input function, since the targets are not known any earlier."""
    if {"study", "catalogue"} <= set(workflow.dag_settings.targets):
        raise WorkflowError("study and catalogue both write results/report.html; run one after the other")
    return []
