usage:
  mandatory-flags:
    desc: >-
      The rules import the orbitlife package, so first install this repository with pip, which brings Snakemake and
      all else. Without element sets in the config, the workflow runs a demo on simulated ones.
    flags: --rerun-incomplete
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
