"""The robust fit of all transits at once, its checks, and the verdict."""

from common.running import running, snakemake
from sipva.prepare.dilution import with_dilution
from sipva.records.noise import NoiseModel
from sipva.records.transit import Transit
from sipva.seeds import stream
from sipva.settings import RobustSettings
from sipva.store.formats import read_record, read_records
from sipva.store.light_curves import read_light_curve
from sipva.store.result_folder import read_system
from sipva.store.robust_files import write_robust_fits
from sipva.vetting.vetted_fit import fit_robust

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    system = read_system(inputs.system, inputs.star)
    fit = fit_robust(
        with_dilution(read_light_curve(inputs.light_curve), system.dilution),
        system,
        read_records(inputs.times, Transit),
        read_record(inputs.noise, NoiseModel),
        RobustSettings(**params.robust),
        stream(params.seed, system.target.name, "robust"),
    )
    write_robust_fits(outputs.vetting, outputs.measures, outputs.samples, {fit.target: fit})
