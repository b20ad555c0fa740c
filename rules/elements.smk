SOURCES_LISTING = listing(GIVEN) + "".join(f"{role}\t{path}\n" for role, path in MADE.items())
INGESTED = ("elements", "space_weather", "archived_weather", "spheres", "satellites")


rule note_sources:
    """List the files that the run starts from.

    Time stamps alone miss a file that was removed, or that is older than the results. The stamp's name
    follows the list, so any change leaves an output missing, which needs none of Snakemake's records.
    """
    output:
        listing="results/elements/sources.tsv",
        stamp=f"results/elements/{digest(SOURCES_LISTING)}.stamp",
    log:
        "logs/note_sources.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=100,
        runtime=1,
    params:
        # In a mapping, where Snakemake looks for no wildcards.
        sources={"listing": SOURCES_LISTING},
    script:
        "../workflow/scripts/note_sources.py"


rule read_elements:
    """Read the weather, and the element files that are new or have changed, for every target."""
    input:
        rules.note_sources.output.listing,
        unpack(sources(*INGESTED)),
    output:
        sets=update("results/elements/sets.nc"),
        weather="results/elements/weather.nc",
    log:
        "logs/read_elements.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=job_settings("read_elements"),
        reference_ids=reference_ids(),
        undeclared=undeclared(*INGESTED),
    script:
        "../workflow/scripts/read_elements.py"


checkpoint split_study:
    """Give each of the study's objects a file. Only those whose file then differs from before are redone."""
    input:
        unpack(sources("spheres", "satellites")),
        sets="results/elements/sets.nc",
        weather="results/elements/weather.nc",
    output:
        parts=directory("results/study/elements"),
        manifest="results/study/elements.json",
        roster="results/study/roster.nc",
        weather="results/study/weather.nc",
        rejected="results/rejected_sets.csv",
    log:
        "logs/split_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings=job_settings("split_study", reference_ids=reference_ids()),
        undeclared=undeclared("spheres", "satellites"),
        damaged=damage_in("split_study"),
    script:
        "../workflow/scripts/split_study.py"


rule filter_history:
    """Pair one object's sets, find B for each pair, and filter the pairs."""
    input:
        elements="results/study/elements/{norad_id}.nc",
    output:
        "results/study/histories/{norad_id}.nc",
    log:
        "logs/filter_history/{norad_id}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=job_settings(
            "filter_history", density_model=SETTINGS.density_model, **study_settings("filters")
        ),
    script:
        "../workflow/scripts/filter_history.py"
