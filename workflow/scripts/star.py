"""Find what is known of the star apart from its transits."""

from common.receipts import input_files
from common.running import running, snakemake
from sipva.archives.lookup import look_up_star
from sipva.records.system import System
from sipva.store.formats import read_record, write_json

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    system = read_record(inputs.system, System)
    star, name = system.star, system.target.name
    if inputs.get("catalogs") or inputs.get("catalogs_receipt"):
        catalogs, tables = input_files("catalogs", step), input_files("star", step, name)
        star, notes = look_up_star(name, catalogs, tables)
        step.warn(name, notes)
    write_json(outputs.star, {"star": star})
