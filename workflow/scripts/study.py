"""Set a study's fits beside the truth."""

from common.running import running, snakemake
from sipva.records.study import SystemSummary, Truth
from sipva.store.formats import from_plain, read_json, write_json
from sipva.store.products import read_targets, write_systems
from sipva.store.robust_files import read_transit_tables
from sipva.synthetic.population import SyntheticSystem, truth_between
from sipva.synthetic.recovery import recovery_statistics, studied

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    systems = []
    batches = zip(map(read_json, inputs.truths), inputs.summaries, inputs.measures, strict=True)
    for truths, summaries, measures in batches:
        fits, tables = read_targets(summaries, SystemSummary), read_transit_tables(measures)
        for stored, row in zip(truths["systems"], truths["rows"], strict=True):
            system, truth = from_plain(SyntheticSystem, stored), from_plain(Truth, row)
            used = tables[system.name].epoch.tolist() if system.name in tables else []
            between = truth_between(system, used, params.year)
            systems.append(studied(truth, fits[system.name], between))
    write_systems(outputs.systems, systems)
    write_json(outputs.statistics, recovery_statistics(systems, params.seed))
