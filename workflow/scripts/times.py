"""Place every transit of the target and its siblings."""

from common.receipts import input_files
from common.running import running, snakemake
from sipva.archives.mirror import read_time_tables
from sipva.prepare.times import TimesSettings, transit_times
from sipva.records.system import System
from sipva.store.formats import read_record, write_rows
from sipva.store.light_curves import read_light_curve

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    system = read_record(inputs.system, System)
    tables = read_time_tables(
        [planet.name for planet in system.planets],
        input_files("times_files", step),
        input_files("holczer", step, system.target.name),
        params.times_files,
    )
    light_curve = read_light_curve(inputs.light_curve)
    settings = TimesSettings(search=params.search, min_snr=params.min_snr)
    transits, notes = transit_times(system.planets, light_curve, tables, settings)
    step.warn(system.target.name, notes)
    write_rows(outputs.times, transits)
