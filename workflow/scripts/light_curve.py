"""Read the star's files into plain arrays."""

from common.receipts import input_files
from common.running import running, snakemake
from sipva.readers.assembly import read_photometry
from sipva.readers.read_settings import ReadSettings
from sipva.records.system import System
from sipva.store.formats import read_json, read_record
from sipva.store.light_curves import write_light_curve

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    system = read_record(inputs.system, System)
    paths = input_files("light_curves", step, system.target.name)
    receipts = map(read_json, inputs.get("light_curves_receipt") or ())
    missions = {path: name for each in receipts for path, name in each.get("missions", {}).items()}
    settings = ReadSettings(**params.light_curve, missions=missions)
    light_curve, notes = read_photometry(paths, system, settings)
    step.warn(system.target.name, notes)
    write_light_curve(outputs.light_curve, light_curve)
