# Slurm. Needs snakemake-executor-plugin-slurm. Copy this folder to set a partition or an account.
executor: slurm
jobs: 200
retries: 2
scheduler: greedy
rerun-incomplete: true
latency-wait: 60
quiet: [rules, host]
# A scenario takes seconds, so they go to the queue in packs, which share up to `cores` cores.
cores: 4
groups:
  run_scenario: scenarios
  verify_plan: plans
group-components:
  scenarios: 20
  plans: 10
# Runs happen in the node's own TMPDIR. If your nodes keep scratch space elsewhere:
# default-resources:
#   tmpdir: "'/local/scratch'"
#   slurm_partition: "'short'"
