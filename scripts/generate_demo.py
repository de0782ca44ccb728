from headland.demo.watershed import generate_watershed
from headland.study import locations
from headland.study.config import Study
from headland.study.job import job
from headland.study.running import read_engine
from headland.swatplus.archive import fetch_archive
from headland.swatplus.runner import Runner

with job(snakemake):
    study = Study.from_part(snakemake.params.study)
    runner = Runner(read_engine(), locations.FAILURES)
    generate_watershed(study.demo, fetch_archive(), runner, locations.DEMO)
