from headland.study.checking import check_model_study, check_table_study
from headland.study.config import Study
from headland.study.job import job, write_warnings
from headland.study.running import study_model

with job(snakemake):
    study = Study.from_part(snakemake.params.study)
    if snakemake.input.model:
        warnings = check_model_study(study, study_model(snakemake.input.model[0], snakemake.config))
    else:
        warnings = check_table_study(study)
    write_warnings(snakemake.output.warnings, {"model": warnings})
