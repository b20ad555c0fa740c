rule summarise_groups:
    """Sum the errors by group and wave, fit the regressions, and list what was left out."""
    input:
        roster=after("split_study", "results/study/roster.nc"),
        waves="results/study/waves.nc",
        unplanned=after("split_study", "results/study/unplanned.nc"),
        trajectories=trajectory_files,
    output:
        everything="results/study/summary.nc",
        summary="results/summary.csv",
        by_wave="results/summary_by_wave.csv",
        scores="results/scores.csv",
        regressions="results/regressions.csv",
        left_out="results/left_out.csv",
    log:
        "logs/summarise_groups.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=job_settings("summarise_groups", groups=group_settings(), **study_settings("scenarios")),
    script:
        "../workflow/scripts/summarise_groups.py"
