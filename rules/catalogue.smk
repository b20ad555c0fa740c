checkpoint split_catalogue:
    """Split the input by month and by shard. A side file is rewritten only if its content has changed."""
    input:
        simulated_files,
        list(DOWNLOADED.values()),
    output:
        manifest=CATALOGUE_MANIFEST,
        rejected="results/catalogue/rejected_sets.csv",
    log:
        "logs/split_catalogue.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=job_settings("split_catalogue", **source_paths(), shards=CATALOGUE.shards),
        sources=source_fingerprint,
    script:
        "../workflow/scripts/split_catalogue.py"


rule integrate_drag:
    """The drag integral from each set to the next, for the links that end in one month."""
    input:
        ancient(CATALOGUE_MANIFEST),
        KERNELS_COMPILED,
        month="results/catalogue/months/{month}.nc",
    output:
        "results/catalogue/links/{month}.nc",
    log:
        "logs/integrate_drag/{month}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        settings=job_settings("integrate_drag", density_model=SETTINGS.density_model),
    script:
        "../workflow/scripts/integrate_drag.py"


rule clean_histories:
    """Find one shard's outliers and powered phases, and the intervals of free fall between them."""
    input:
        link_files,
    output:
        "results/catalogue/histories/{shard}.nc",
    log:
        "logs/clean_histories/{shard}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings=job_settings("clean_histories", shards=CATALOGUE.shards),
    script:
        "../workflow/scripts/clean_histories.py"


rule fit_network:
    """Fit every β and the density correction together, and check the spheres."""
    input:
        spheres=catalogue_part("spheres.nc"),
        histories=shard_history_files,
    output:
        calibration="results/calibration.nc",
        spheres="results/spheres.csv",
    log:
        "logs/fit_network.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=network_memory_mb,
        runtime=90,
    params:
        settings=job_settings(
            "fit_network",
            density_model=SETTINGS.density_model,
            **CATALOGUE.model_dump(include={"time_step_days", "orbit_plane_terms", "check_spheres"}),
        ),
    script:
        "../workflow/scripts/fit_network.py"


rule forecast_lifetimes:
    """Forecast one shard's objects."""
    input:
        KERNELS_COMPILED,
        shard=catalogue_part("shards/{shard}.nc"),
        weather=catalogue_part("weather.nc"),
        histories="results/catalogue/histories/{shard}.nc",
        calibration="results/calibration.nc",
    output:
        "results/catalogue/lifetimes/{shard}.nc",
    log:
        "logs/forecast_lifetimes/{shard}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        settings=job_settings(
            "forecast_lifetimes",
            assumptions={"density_model": SETTINGS.density_model}
            | CATALOGUE.model_dump(include={"members", "seed", "horizon_years"}),
        ),
    script:
        "../workflow/scripts/forecast_lifetimes.py"


rule write_catalogue:
    """Gather the shards into one table, with a row for every object."""
    input:
        lifetime_files,
    output:
        "results/catalogue.csv",
    log:
        "logs/write_catalogue.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=job_settings("write_catalogue"),
    script:
        "../workflow/scripts/write_catalogue.py"
