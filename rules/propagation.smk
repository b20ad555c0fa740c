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
    """List each scored satellite's runs. Only those whose plan then differs from before are flown again."""
    input:
        KERNELS_COMPILED,
        roster=after("split_study", "results/study/roster.nc"),
        weather=after("split_study", "results/study/weather.nc"),
        waves="results/study/waves.nc",
        adjusted="results/study/adjusted.nc",
        histories=history_files,
    output:
        parts=directory("results/study/plans"),
        manifest="results/study/plans.json",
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
        damaged=damage_in("plan_propagations"),
    script:
        "../workflow/scripts/plan_propagations.py"


rule propagate_satellite:
    """Fly one satellite in all its groups and scenarios, and score each run."""
    input:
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
            | study_settings("method", "radiation_m2_kg", "alpha", "own_history_days", "density_correction"),
        ),
    script:
        "../workflow/scripts/propagate_satellite.py"
