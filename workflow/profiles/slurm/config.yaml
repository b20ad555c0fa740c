executor: slurm
# Slurm jobs queued or running at once.
jobs: 100
# The most cores that one Slurm job asks for. A group with more members than this runs them in turns.
cores: 4
local-cores: 1
# A lost node or a hiccup of the file system is worth another try, and stops no other job.
# The download rule forbids retries itself.
retries: 2
keep-going: true
# Seconds until a file that a node wrote must be visible to the others.
latency-wait: 60
# squeue needs no accounting database. The plugin turns to sacct where squeue forgets jobs too soon.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
slurm-logdir: logs/slurm

# One object's job takes seconds, less than the wait for a node, so many share a Slurm job.
# So do short stages that follow one another.
groups:
  filter_history: histories
  find_matches: betas
  run_waves: betas
  adjust_betas: betas
  propagate_satellite: flights
  summarise_groups: summary
  report_study: summary
  write_catalogue: table
  report_catalogue: table
group-components:
  histories: 32
  flights: 16
