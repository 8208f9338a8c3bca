"""Mask the siblings, and fit the star's variability outside the transits."""

from common.running import running, snakemake
from sipva.prepare.detrend import DetrendSettings, detrend
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.store.formats import read_record, read_records
from sipva.store.light_curves import read_light_curve, write_light_curve

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    system = read_record(inputs.system, System)
    detrended, step.warnings[system.target.name] = detrend(
        read_light_curve(inputs.light_curve),
        system,
        read_records(inputs.times, Transit),
        DetrendSettings(**params.detrend),
    )
    write_light_curve(outputs.detrended, detrended)
