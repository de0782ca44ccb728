from headland.bmptool.storage import load_table
from headland.optimize.front_storage import save_front
from headland.optimize.run import merge_fronts
from headland.optimize.run_storage import load_run
from headland.study.config import Study
from headland.study.job import job
from headland.study.planning import study_problem

with job(snakemake):
    study = Study.from_part(snakemake.params.study)
    problem = study_problem(study, load_table(snakemake.input.table), snakemake.params.scope)
    front = merge_fronts(problem, [load_run(path).front for path in snakemake.input.runs])
    save_front(front, snakemake.output.nc, snakemake.output.csv)
