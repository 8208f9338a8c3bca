"""Model the star's noise outside its planets' transits."""

from common.running import running, snakemake
from sipva.io.photometry_files import read_light_curve
from sipva.io.store import read_record, read_records, write_json
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.robust.noise_model import model_noise
from sipva.robust.settings import RobustSettings

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    noise = model_noise(
        read_light_curve(inputs.light_curve),
        read_record(inputs.system, System),
        read_records(inputs.times, Transit),
        RobustSettings(clip_sigma=params.clip_sigma),
    )
    write_json(outputs.noise, noise)
