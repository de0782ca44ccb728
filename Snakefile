# headland: which conservation practices on which fields give the most clean water per dollar.

from snakemake.utils import min_version

min_version("9.10")


include: "workflow/rules/common.smk"
include: "workflow/rules/model.smk"
include: "workflow/rules/calibration.smk"
include: "workflow/rules/scenarios.smk"
include: "workflow/rules/optimize.smk"
include: "workflow/rules/verification.smk"
include: "workflow/rules/report.smk"


rule all:
    """Build the study in config/config.yaml."""
    default_target: True
    input:
        "work/check.json",
        STUDY_RESULTS,
        REPORT_TARGETS,


onstart:
    forget_errors()
    PROGRESS.start(sum(job.name == "run_scenario" for job in workflow.dag.needrun_jobs()))


onsuccess:
    PROGRESS.stop()


onerror:
    PROGRESS.stop()
    repeat_errors()
