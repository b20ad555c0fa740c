rule find_matches:
    """Find each two objects' longest usable encounter in every group."""
    input:
        roster=after("split_study", "results/study/roster.nc"),
        histories=history_files,
    output:
        "results/study/matches.nc",
    log:
        "logs/find_matches.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings=job_settings(
            "find_matches",
            groups=group_settings("altitude_km", "inclination_deg", "limits"),
            **study_settings("matches"),
        ),
    script:
        "../workflow/scripts/find_matches.py"


rule run_waves:
    """Hand β from wave 0 to the satellites, until a wave finds no child."""
    input:
        roster=after("split_study", "results/study/roster.nc"),
        weather=weather_for_sphere_check,
        matches="results/study/matches.nc",
        histories=history_files,
    output:
        waves="results/study/waves.nc",
        matches="results/matches.csv",
    log:
        "logs/run_waves.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=job_settings(
            "run_waves",
            density_model=SETTINGS.density_model,
            groups=group_settings("altitude_km", "reference_parents"),
            **study_settings("waves"),
        ),
    script:
        "../workflow/scripts/run_waves.py"


rule adjust_betas:
    """Follow each chain of parents again, with the drag coefficient of each match."""
    input:
        roster=after("split_study", "results/study/roster.nc"),
        waves="results/study/waves.nc",
        histories=history_files,
    output:
        adjusted="results/study/adjusted.nc",
        betas="results/betas.csv",
    log:
        "logs/adjust_betas.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings=job_settings(
            "adjust_betas",
            density_model=SETTINGS.density_model,
            window_days=STUDY.matches.window_days,
            **study_settings("scenarios", "shape", "alpha"),
        ),
    script:
        "../workflow/scripts/adjust_betas.py"
