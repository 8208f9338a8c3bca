"""Model the star's noise outside its planets' transits."""

from common.running import running, snakemake
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.settings import RobustSettings
from sipva.store.formats import read_record, read_records, write_json
from sipva.store.light_curves import read_light_curve
from sipva.transits.noise_model import model_noise

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    noise = model_noise(
        read_light_curve(inputs.light_curve),
        read_record(inputs.system, System),
        read_records(inputs.times, Transit),
        RobustSettings(clip_sigma=params.clip_sigma),
    )
    write_json(outputs.noise, noise)
