checkpoint split_catalogue:
    """Deal the objects into shards. What follows is redone only if a file then differs from before."""
    input:
        unpack(sources("spheres", "satcat")),
        sets="results/elements/sets.nc",
        weather="results/elements/weather.nc",
    output:
        shards=shard_files("shards"),
        objects="results/catalogue/objects.nc",
        weather="results/catalogue/weather.nc",
        spheres="results/catalogue/spheres.nc",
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
        settings=job_settings("split_catalogue"),
        undeclared=undeclared("spheres", "satcat"),
    script:
        "../workflow/scripts/split_catalogue.py"


rule clean_histories:
    """Integrate the drag from set to set, and find the outliers, the powered phases and the free falls."""
    input:
        KERNELS_COMPILED,
        shard=after("split_catalogue", "results/catalogue/shards/{shard}.nc"),
        weather="results/catalogue/weather.nc",
    output:
        histories=update("results/catalogue/histories/{shard}.nc"),
        intervals="results/catalogue/intervals/{shard}.nc",
    log:
        "logs/clean_histories/{shard}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings=job_settings("clean_histories", options={"density_model": SETTINGS.density_model}),
    script:
        "../workflow/scripts/clean_histories.py"


rule fit_network:
    """Fit every β and the density correction together, and check the spheres."""
    input:
        spheres=after("split_catalogue", "results/catalogue/spheres.nc"),
        weather="results/catalogue/weather.nc",
        intervals=shard_files("intervals"),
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
            options={key: value for key, value in catalogue_options().items() if key.startswith("density")},
            **CATALOGUE.model_dump(include={"time_step_days", "orbit_plane_terms", "check_spheres"}),
        ),
    script:
        "../workflow/scripts/fit_network.py"


rule forecast_lifetimes:
    """Forecast one shard's objects."""
    input:
        KERNELS_COMPILED,
        shard=after("split_catalogue", "results/catalogue/shards/{shard}.nc"),
        weather="results/catalogue/weather.nc",
        objects="results/catalogue/objects.nc",
        histories="results/catalogue/histories/{shard}.nc",
        calibration="results/calibration.nc",
    output:
        rows="results/catalogue/lifetimes/{shard}.nc",
    log:
        "logs/forecast_lifetimes/{shard}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        settings=job_settings("forecast_lifetimes", shards=CATALOGUE.shards, options=catalogue_options()),
    script:
        "../workflow/scripts/forecast_lifetimes.py"


rule write_catalogue:
    """Gather the shards into one table, with a row for every object, and add the new forecasts to the record."""
    input:
        weather=after("split_catalogue", "results/catalogue/weather.nc"),
        lifetimes=shard_files("lifetimes"),
    output:
        table="results/catalogue.csv",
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
        view=forecast_view(),
        stale_view=stale_view(forecast_view()),
    script:
        "../workflow/scripts/write_catalogue.py"
