"""Set a study's fits beside the truth."""

from common.running import running, snakemake
from sipva.records.study import StudiedSystem, SystemSummary
from sipva.store.formats import read_json, write_json
from sipva.store.products import read_targets, write_systems
from sipva.synthetic.recovery import recovery_statistics

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    systems = []
    for truths, summaries in zip(inputs.truths, inputs.summaries, strict=True):
        fits = read_targets(summaries, SystemSummary)
        for truth in read_json(truths)["rows"]:
            systems.append(StudiedSystem(**truth, **vars(fits[truth["system"]])))
    write_systems(outputs.systems, systems)
    write_json(outputs.statistics, recovery_statistics(systems, params.seed))
