"""Choose a KOI's catalog row, and its siblings'."""

from common.receipts import input_files
from common.running import running, snakemake
from sipva.archives.lookup import look_up
from sipva.store.formats import write_json

outputs, params = snakemake.output, snakemake.params

with running() as step:
    system, notes = look_up(params.koi, input_files("catalogs", step, params.koi))
    step.warn(params.koi, notes)
    write_json(outputs.system, system)
