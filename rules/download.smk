from datetime import UTC, datetime


rule download_inputs:
    """Bring the archive up to date, in one job so that it logs in once.

    Snakemake deletes outputs before a rerun, so they are only links into the archive and copies from it.
    """
    output:
        **{key: directory(path) if key == "elements" else path for key, path in DOWNLOADED.items()},
    log:
        "logs/download_inputs.log",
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
            **table_paths(),
            reference_ids=reference_ids(),
        ),
        tables=files_fingerprint(table_paths().values()),
        day=datetime.now(UTC).date().isoformat(),
    script:
        "../workflow/scripts/download_inputs.py"
