"""The robust fit of all transits at once, its checks, and the verdict."""

from common.running import running, snakemake
from sipva.records.noise import NoiseModel
from sipva.records.transit import Transit
from sipva.steps.vet import vet_step
from sipva.store.formats import read_record, read_records
from sipva.store.light_curves import read_light_curve
from sipva.store.result_folder import read_system
from sipva.store.robust_files import write_robust_fits

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    system, transits = read_system(inputs.system, inputs.star), read_records(inputs.times, Transit)
    noise = read_record(inputs.noise, NoiseModel)
    fit = vet_step(step, read_light_curve(inputs.light_curve), system, transits, noise)
    write_robust_fits(outputs.vetting, outputs.measures, outputs.samples, {fit.target: fit})
