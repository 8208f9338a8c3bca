"""The extended studies side by side."""

from common.running import running, snakemake
from sipva.figures.style import save
from sipva.figures.validation import plot_nulls, validation_markdown
from sipva.records.study import Statistics, StudiedSystem
from sipva.store.formats import read_record, read_records, write_text

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    statistics, systems = {}, {}
    for name, first, second in zip(params.studies, inputs.statistics, inputs.systems, strict=True):
        statistics[name] = read_record(first, Statistics)
        systems[name] = read_records(second, StudiedSystem)
    write_text(outputs.table, validation_markdown(statistics, params.skipped))
    save(plot_nulls(systems), outputs.nulls)
