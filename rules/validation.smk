from orbitlife._forecast.inputs.options import MEMBERS
from orbitlife._report.sources import sources_digest

VALIDATION = SETTINGS.validation
# A lead needs an ensemble for each of hundreds of dates, so it keeps to the size that `predict` uses.
LEAD_MEMBERS = {"members": min(VALIDATION.members, MEMBERS)}
GIVEN["msafe"] = files_in(VALIDATION.msafe)
GIVEN["sunspots"] = [str(VALIDATION.sunspots)] if VALIDATION.sunspots else []
GIVEN["lead_elements"] = files_in(VALIDATION.lead_elements)
GIVEN["lead_decays"] = [str(VALIDATION.lead_decays)] if VALIDATION.lead_decays else []
LEAD_SOURCES = ("satcat", "msafe", "lead_elements", "lead_decays")
VALIDATED = ("elements", "space_weather", "archived_weather", "satcat")
VALIDATION_FIGURES = {
    "lifetime_reliability": "Reliability of the dates",
    "promise_reliability": "Reliability of the five-year probability",
    "sun_reliability": "Reliability of the Sun",
}
# The climatologies of `early` see nothing after the split, and serve the later starts.
STARTS = {
    "all": sorted(set(map(str, VALIDATION.starts))),
    "early": sorted({str(day) for day in VALIDATION.starts if VALIDATION.split and day >= VALIDATION.split}),
}
COHORTS = {
    years: [f"results/validation/cohorts/{years}-{start}.nc" for start in STARTS[years]] for years in STARTS
}


wildcard_constraints:
    years="all|early",
    fold=r"\d+|none",
    start=r"\d{4}-\d{2}-\d{2}",


rule gather_histories:
    """Read every set of the objects in the SATCAT. The shared stage thins them by what came later."""
    input:
        "results/elements/sources.tsv",
        unpack(sources(*VALIDATED)),
    output:
        "results/validation/histories.nc",
    log:
        "logs/gather_histories.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=job_settings("gather_histories"),
        undeclared=undeclared(*VALIDATED),
    script:
        "../workflow/scripts/gather_histories.py"


rule measure_falls:
    """Compare the long falls of passive objects with the plain density model."""
    input:
        KERNELS_COMPILED,
        unpack(sources("satcat")),
        histories="results/validation/histories.nc",
    output:
        "results/validation/falls.nc",
    log:
        "logs/measure_falls.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=job_settings("measure_falls", density_model=SETTINGS.density_model),
        undeclared=undeclared("satcat"),
    script:
        "../workflow/scripts/measure_falls.py"


rule fit_climatology:
    """Fit the density model's usual error, without one fold of launches or with `none` left out."""
    input:
        unpack(sources("satcat")),
        falls="results/validation/falls.nc",
    output:
        "results/validation/climatologies/{years}-{fold}.json",
    log:
        "logs/fit_climatology/{years}-{fold}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        settings=job_settings(
            "fit_climatology",
            density_model=SETTINGS.density_model,
            **VALIDATION.model_dump(mode="json", include={"folds", "split"}),
        ),
        undeclared=undeclared("satcat"),
    script:
        "../workflow/scripts/fit_climatology.py"


rule replay_cohort:
    """Forecast the passive objects that were in orbit on one date, and the small satellites new in its year."""
    input:
        KERNELS_COMPILED,
        unpack(sources("satcat", "msafe")),
        histories="results/validation/histories.nc",
        climatologies=[
            f"results/validation/climatologies/{{years}}-{fold}.json" for fold in range(VALIDATION.folds)
        ],
    output:
        "results/validation/cohorts/{years}-{start}.nc",
    log:
        "logs/replay_cohort/{years}-{start}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=job_settings("replay_cohort", options=options_of(VALIDATION), objects=VALIDATION.objects),
        undeclared=undeclared("satcat", "msafe"),
    script:
        "../workflow/scripts/replay_cohort.py"


rule replay_lead:
    """Predict every listed re-entry from some days before it."""
    input:
        KERNELS_COMPILED,
        unpack(sources(*LEAD_SOURCES)),
        histories="results/validation/histories.nc",
        climatologies=[
            f"results/validation/climatologies/all-{fold}.json" for fold in range(VALIDATION.folds)
        ],
    output:
        "results/validation/leads/{days}.nc",
    log:
        "logs/replay_lead/{days}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        settings=job_settings("replay_lead", options=options_of(VALIDATION) | LEAD_MEMBERS),
        undeclared=undeclared(*LEAD_SOURCES),
    script:
        "../workflow/scripts/replay_lead.py"


rule report_validation:
    """Score the replays and the Sun, and show them on one page."""
    input:
        unpack(sources("satcat", "sunspots")),
        cohorts=COHORTS["all"],
        early_cohorts=COHORTS["early"],
        leads=[f"results/validation/leads/{days:g}.nc" for days in sorted(set(VALIDATION.leads_days))],
        falls="results/validation/falls.nc",
        climatology="results/validation/climatologies/all-none.json",
    output:
        **figure_folders("validation", VALIDATION_FIGURES),
        **{
            name: f"results/validation/{name}.csv"
            for name in ("years", "years_after_split", "horizons", "sun", "given_beta", "leads", "cases")
        },
        scores="results/validation/accuracy.json",
        tables="results/validation/accuracy.md",
        page="results/validation/report.html",
    log:
        "logs/report_validation.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        settings=job_settings("report_validation"),
        undeclared=undeclared("satcat", "sunspots"),
        sources=sources_digest(VALIDATION_FIGURES),
    script:
        "../workflow/scripts/report_validation.py"


rule climatology:
    """The density model's usual error, from all passive objects: the file that ships."""
    input:
        "results/validation/histories.nc",
        "results/validation/falls.nc",
        "results/validation/climatologies/all-none.json",


rule validation:
    """Forecasts of years, replayed from past dates on launches held out of the climatology."""
    input:
        rules.climatology.input,
        COHORTS["all"],
        COHORTS["early"],
        rules.report_validation.output,
        front_page("validation"),
