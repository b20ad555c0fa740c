rule compile_kernels:
    """Fill the compile cache once, before many jobs would each do so."""
    output:
        KERNELS_COMPILED,
    log:
        "logs/compile_kernels.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=job_settings("compile_kernels", density_model=SETTINGS.density_model),
    script:
        "../workflow/scripts/compile_kernels.py"


checkpoint plan_propagations:
    """Write each scored satellite's runs into a side file, which is rewritten only if they have changed."""
    input:
        KERNELS_COMPILED,
        roster=after_reading("results/study/roster.nc"),
        weather=after_reading("results/study/weather.nc"),
        waves="results/study/waves.nc",
        adjusted="results/study/adjusted.nc",
        histories=history_files,
    output:
        manifest=PLANS_MANIFEST,
        unplanned="results/study/unplanned.nc",
    log:
        "logs/plan_propagations.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=job_settings(
            "plan_propagations",
            groups=group_settings("start"),
            density_model=SETTINGS.density_model,
            **study_settings("scenarios", "shape", "window_days", "own_history_days", "baseline_beta_m2_kg"),
        ),
    script:
        "../workflow/scripts/plan_propagations.py"


rule propagate_satellite:
    """Fly one satellite in all its groups and scenarios, and score each run."""
    input:
        ancient(PLANS_MANIFEST),
        # Not ancient(): Snakemake overlooks all that follows an ancient input that it remakes, and
        # looks again only after a checkpoint.
        KERNELS_COMPILED,
        plan="results/study/plans/{norad_id}.nc",
    output:
        "results/study/trajectories/{norad_id}.nc",
    log:
        "logs/propagate_satellite/{norad_id}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=job_settings(
            "propagate_satellite",
            flight={"density_model": SETTINGS.density_model}
            | study_settings("method", "radiation_m2_kg", "alpha", "own_history_days"),
        ),
    script:
        "../workflow/scripts/propagate_satellite.py"
