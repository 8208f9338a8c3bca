"""Cut out each transit, check it, and choose its cadence."""

from common.running import running, snakemake
from sipva.prepare.requirements import measured_depth, require_transits
from sipva.prepare.segmentation import SegmentSettings, cut_segments
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.store.formats import read_record, read_records
from sipva.store.light_curves import read_light_curve, write_segments
from sipva.store.products import write_epochs

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    planet = read_record(inputs.system, System).target
    segments, candidates = cut_segments(
        read_light_curve(inputs.detrended),
        planet,
        read_records(inputs.times, Transit),
        SegmentSettings(**params.segments),
    )
    with step.tolerating(planet.name):
        require_transits(planet.name, candidates, params.min_transits)
        print(f"The transits are {1e6 * measured_depth(planet, segments):.0f} ppm deep.")
    write_segments(outputs.segments, {} if step.failures else {planet.name: segments})
    write_epochs(outputs.candidates, {planet.name: candidates})
