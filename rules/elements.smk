checkpoint read_elements:
    """Split the input by object. A side file is rewritten only if its content has changed."""
    input:
        simulated_files,
        list(DOWNLOADED.values()),
    output:
        manifest=ELEMENTS_MANIFEST,
        rejected="results/rejected_sets.csv",
    log:
        "logs/read_elements.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings=job_settings("read_elements", **source_paths(), reference_ids=reference_ids()),
        sources=source_fingerprint,
    script:
        "../workflow/scripts/read_elements.py"


rule filter_history:
    """Pair one object's sets, find B for each pair, and filter the pairs."""
    input:
        ancient(ELEMENTS_MANIFEST),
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
