from headland.study.job import job
from headland.study.running import write_engine

with job(snakemake):
    write_engine(snakemake.params.executable["model"]["executable"], snakemake.output.engine)
