rule simulate_catalogue:
    """Stand in for the user's files when no element sets are given."""
    input:
        unpack(sources("space_weather")),
    output:
        **SIMULATED,
        truth="results/simulated/truth.nc",
    log:
        "logs/simulate_catalogue.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        settings=job_settings(
            "simulate_catalogue",
            simulation=SETTINGS.simulation.model_dump(mode="json"),
            density_model=SETTINGS.density_model,
        ),
        undeclared=undeclared("space_weather"),
    script:
        "../workflow/scripts/simulate_catalogue.py"
