from pathlib import Path

from headland.analysis.refinement import refine
from headland.bmptool.storage import load_table
from headland.optimize.front_storage import load_front
from headland.study.config import Study
from headland.study.job import job, say
from headland.study.planning import study_problem
from headland.study.progress import runs_done
from headland.study.refining import save_refinement, study_evaluator

with job(snakemake):
    study = Study.from_part(snakemake.params.study)
    problem = study_problem(study, load_table(snakemake.input.table), snakemake.params.scope)
    evaluate = study_evaluator(study, problem, snakemake.config, snakemake.threads)
    seeds, settings = load_front(snakemake.input.front), study.refinement
    told = runs_done("Refinement run")
    refined = refine(
        problem, seeds, evaluate, settings.runs, settings.seed, settings.batch, progress=told
    )
    say(save_refinement(refined, Path(snakemake.output.files[0]).parent))
