from orbitlife._report.sources import sources_digest

STUDY_FIGURES = {
    "improvements": "Improvements",
    "betas": "β of the satellites",
    "waves": "Parents and children",
    "match": "B over a match",
    "conditions": "Where matches were found",
    "drag_coefficients": "Drag coefficient",
    "decays": "Decay",
    "regressions": "Regressions",
}
CATALOGUE_FIGURES = {
    "reentries": "Coming re-entries",
    "density": "Density correction",
    "spheres": "Sphere check",
}


report: "../workflow/report/workflow.rst"


rule report_study:
    """Show the study's results on one page."""
    input:
        after("plan_propagations", "results/study/plans.json"),
        summary="results/study/summary.nc",
        waves="results/study/waves.nc",
        adjusted="results/study/adjusted.nc",
        roster=after("split_study", "results/study/roster.nc"),
        histories=history_files,
        trajectories=trajectory_files,
    output:
        **figure_folders("study", STUDY_FIGURES),
        page="results/study/report.html",
    log:
        "logs/report_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=job_settings(
            "report_study",
            match_window_days=STUDY.matches.window_days,
            groups=group_settings("start", "altitude_km", "inclination_deg", "limits"),
            **study_settings("baseline_beta_m2_kg"),
        ),
        sources=sources_digest(STUDY_FIGURES),
    script:
        "../workflow/scripts/report_study.py"


rule report_catalogue:
    """Show the catalogue on one page."""
    input:
        weather=after("split_catalogue", "results/catalogue/weather.nc"),
        objects="results/catalogue/objects.nc",
        catalogue="results/catalogue.csv",
        spheres="results/spheres.csv",
        calibration="results/calibration.nc",
        intervals=shard_files("intervals"),
    output:
        **figure_folders("catalogue", CATALOGUE_FIGURES),
        page="results/catalogue/report.html",
    log:
        "logs/report_catalogue.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=job_settings("report_catalogue"),
        view=forecast_view(),
        sources=sources_digest(CATALOGUE_FIGURES),
    script:
        "../workflow/scripts/report_catalogue.py"


rule show_page:
    """Copy the target's page to the top of the results."""
    input:
        page_to_show,
    output:
        "results/report.html",
    log:
        "logs/show_page.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=100,
        runtime=1,
    script:
        "../workflow/scripts/show_page.py"
