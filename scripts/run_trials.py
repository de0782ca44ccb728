from headland.files import write_json
from headland.study.config import Study
from headland.study.job import job
from headland.study.running import study_model
from headland.study.trials import run_trials

with job(snakemake):
    study = Study.from_part(snakemake.params.study)
    model = study_model(snakemake.input.model, snakemake.config)
    write_json(snakemake.output.loads, run_trials(study, model, int(snakemake.wildcards.batch)))
