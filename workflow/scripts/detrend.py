"""Mask the siblings, and fit the star's variability outside the transits."""

from common.running import running, snakemake
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.steps.detrend import detrend_step
from sipva.store.formats import read_record, read_records
from sipva.store.light_curves import read_light_curve, write_light_curve

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    system, transits = read_record(inputs.system, System), read_records(inputs.times, Transit)
    detrended = detrend_step(step, read_light_curve(inputs.light_curve), system, transits)
    write_light_curve(outputs.detrended, detrended)
