from orbitlife._download import clock

TODAY = clock.now().date().isoformat()


rule download_inputs:
    """Bring the archive up to date, in one job so that it logs in once.

    Snakemake deletes outputs before a rerun, so they are only links into the archive and copies from it.
    """
    input:
        account_for_download,
        unpack(sources("spheres", "satellites")),
    output:
        **{role: directory(path) if role == "elements" else path for role, path in DOWNLOADED.items()},
        stamp=f"results/download/{TODAY}.stamp",
    log:
        "logs/download_inputs.log",
    # A profile's retries would ask a service again at once, which is what gets an account suspended.
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=720,
    params:
        settings=job_settings(
            "download_inputs",
            download=SETTINGS.download.model_dump(mode="json"),
            reference_ids=reference_ids(),
            day=TODAY,
        ),
        undeclared=undeclared("spheres", "satellites"),
    script:
        "../workflow/scripts/download_inputs.py"
