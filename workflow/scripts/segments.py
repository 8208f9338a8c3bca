"""Cut out each transit, check it, and choose its cadence."""

from common.running import running, snakemake
from sipva.prepare.requirements import measured_depth
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.steps.segments import segments_step
from sipva.store.formats import read_record, read_records
from sipva.store.light_curves import read_light_curve, write_segments
from sipva.store.products import write_epochs

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    planet = read_record(inputs.system, System).target
    detrended, transits = read_light_curve(inputs.detrended), read_records(inputs.times, Transit)
    segments, candidates = segments_step(step, detrended, planet, transits)
    if not step.failures:
        print(f"The transits are {1e6 * measured_depth(planet, segments):.0f} ppm deep.")
    write_segments(outputs.segments, {} if step.failures else {planet.name: segments})
    write_epochs(outputs.candidates, {planet.name: candidates})
