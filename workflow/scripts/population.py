"""Draw a batch of systems at one signal strength."""

from common.running import running, snakemake
from sipva.store.formats import write_json
from sipva.synthetic.population import PopulationSettings, draw_system, truth_of

outputs, params = snakemake.output, snakemake.params

with running():
    settings = PopulationSettings(**params.population, year=params.year)
    systems = [draw_system(params.level, index, settings, params.seed) for index in params.indices]
    truths = [truth_of(system, settings) for system in systems]
    write_json(outputs.truth, {"systems": systems, "rows": truths})
