from headland.calibration.calibrate import calibrate
from headland.calibration.settings import CalibrationSettings
from headland.study.job import job
from headland.study.progress import runs_done
from headland.study.running import study_model

with job(snakemake):
    settings = CalibrationSettings.model_validate(snakemake.params.study["calibration"])
    model = study_model(snakemake.input.model, snakemake.config)
    calibrate(
        model.project,
        model.runner,
        settings,
        model.outlet,
        snakemake.threads,
        model.cache / "calibration",
        snakemake.output.parameters,
        runs_done("Calibration run"),
    )
