from headland.calibration.parameters import read_parameters
from headland.study.job import job
from headland.study.preparing import calibrated
from headland.study.running import study_model
from headland.swatplus.model import save_model

with job(snakemake):
    model = study_model(snakemake.input.model, snakemake.config)
    project = calibrated(model, read_parameters(snakemake.input.parameters))
    save_model(project, model.runner, model.outlet, snakemake.output.model)
