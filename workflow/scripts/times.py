"""Place every transit of the target and its siblings."""

from common.receipts import input_files
from common.running import running, snakemake
from sipva.catalogs.times import measured_times
from sipva.records.system import System
from sipva.steps.times import times_step
from sipva.store.formats import read_record, write_rows
from sipva.store.light_curves import read_light_curve

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    system = read_record(inputs.system, System)
    tables = measured_times(
        system,
        input_files("times_files", step),
        input_files("holczer", step, system.target.name),
        params.times_files,
    )
    write_rows(
        outputs.times, times_step(step, read_light_curve(inputs.light_curve), system, tables)
    )
