"""Model the star's noise outside its planets' transits."""

from common.running import running, snakemake
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.steps.noise import noise_step
from sipva.store.formats import read_record, read_records, write_json
from sipva.store.light_curves import read_light_curve

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    system, transits = read_record(inputs.system, System), read_records(inputs.times, Transit)
    noise = noise_step(step, read_light_curve(inputs.light_curve), system, transits)
    write_json(outputs.noise, noise)
