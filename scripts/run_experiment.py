from headland.bmptool.storage import load_table
from headland.optimize.experiments import seeding_comparison, sensitivity
from headland.study.config import Study
from headland.study.job import job
from headland.study.planning import study_problem
from headland.tabular import write_csv

with job(snakemake):
    study = Study.from_part(snakemake.params.study)
    problem = study_problem(study, load_table(snakemake.input.table), snakemake.params.scope)
    if snakemake.wildcards.experiment == "sensitivity":
        write_csv(sensitivity(problem), snakemake.output.table)
    else:
        write_csv(seeding_comparison(problem, study.optimize), snakemake.output.table)
