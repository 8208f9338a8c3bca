"""Make a batch's noisy transits and offset priors. No later fit reads the truth."""

from common.running import running, snakemake
from sipva.store.formats import from_plain, read_json
from sipva.store.light_curves import write_segments
from sipva.store.products import write_epochs, write_targets
from sipva.synthetic.observation import OffsetPriorSettings, observe_system, offset_priors
from sipva.synthetic.population import PopulationSettings, SyntheticSystem

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    population = PopulationSettings(**params.population, year=params.year)
    offsets = OffsetPriorSettings(**params.priors)
    segments, candidates, priors = {}, {}, {}
    for stored in read_json(inputs.truth)["systems"]:
        system, name = from_plain(SyntheticSystem, stored), stored["name"]
        priors[name] = offset_priors(system, offsets, population.noise, params.seed)
        segments[name], candidates[name] = observe_system(system, population, params.seed)
    write_segments(outputs.segments, segments)
    write_epochs(outputs.candidates, candidates)
    write_targets(outputs.priors, priors)
