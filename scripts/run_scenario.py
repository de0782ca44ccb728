import time

from headland.study.job import job
from headland.study.progress import count_scenario
from headland.study.running import study_model
from headland.study.scenario import run_scenario

with job(snakemake):
    started = time.time()
    model = study_model(snakemake.input.model, snakemake.config)
    combination = snakemake.params.combination
    run_scenario(model, combination["levels"], combination["practices"], snakemake.output.loads)
    count_scenario(snakemake.wildcards.combination, started)
