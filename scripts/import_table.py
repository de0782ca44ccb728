from headland.bmptool.storage import save_table
from headland.study.config import Study
from headland.study.job import job
from headland.study.tabulating import own_table

with job(snakemake):
    table = own_table(Study.from_part(snakemake.params.study))
    for path in snakemake.output.tables:
        save_table(table, path)
