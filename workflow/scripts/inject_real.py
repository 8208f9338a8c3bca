"""Inject a batch into real light curves, taking the host stars in turn."""

from common.running import running, snakemake
from sipva.io.photometry_files import read_light_curve, write_segments
from sipva.io.products import write_epochs, write_targets
from sipva.io.store import from_plain, read_json, read_record, read_records
from sipva.prepare.detrend import DetrendSettings
from sipva.prepare.segmentation import SegmentSettings
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.synthetic.observation import OffsetPriorSettings, offset_priors
from sipva.synthetic.population import PopulationSettings, SyntheticSystem
from sipva.synthetic.real_noise import inject_into_star

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    hosts = [
        (read_record(system, System), read_light_curve(curve), read_records(times, Transit))
        for system, curve, times in zip(inputs.systems, inputs.curves, inputs.times, strict=True)
    ]
    population = PopulationSettings(**params.population, year=params.year)
    offsets = OffsetPriorSettings(**params.priors)
    preparation = DetrendSettings(**params.detrend), SegmentSettings(**params.segments)
    segments, candidates, priors = {}, {}, {}
    for index, stored in zip(params.indices, read_json(inputs.truth)["systems"], strict=True):
        system, name = from_plain(SyntheticSystem, stored), stored["name"]
        host = hosts[index % len(hosts)]
        priors[name] = offset_priors(system, offsets, None, params.seed)
        segments[name], candidates[name], notes = inject_into_star(
            system, priors[name], host, population, preparation, params.seed
        )
        step.warn(name, [f"The noise is that of {host[0].title}.", *notes])
    write_segments(outputs.segments, segments)
    write_epochs(outputs.candidates, candidates)
    write_targets(outputs.priors, priors)
