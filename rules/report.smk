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


report: "../workflow/report/workflow.rst"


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


rule report_study:
    """Show the study's results on one page."""
    input:
        summary="results/study/summary.nc",
        waves="results/study/waves.nc",
        adjusted="results/study/adjusted.nc",
        roster=after_reading("results/study/roster.nc"),
        histories=history_files,
        trajectories=trajectory_files,
    output:
        **figure_folders("study", STUDY_FIGURES),
        page="results/report.html",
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
            **study_settings("baseline_beta_m2_kg"),
        ),
        sources=sources_digest(STUDY_FIGURES),
    script:
        "../workflow/scripts/report_study.py"
