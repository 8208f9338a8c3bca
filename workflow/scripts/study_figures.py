"""A study's plots."""

from common.running import running, snakemake
from sipva.errors import InputError
from sipva.figures.folded import plot_overlaid
from sipva.figures.study import plot_completeness, plot_coverage, plot_recovery, plot_roc
from sipva.figures.style import save
from sipva.figures.tables import caption
from sipva.records.study import Statistics, StudiedSystem
from sipva.store.formats import read_record, read_records
from sipva.store.light_curves import read_segments

inputs, outputs = snakemake.input, snakemake.output

with running():
    systems = read_records(inputs.systems, StudiedSystem)
    statistics = read_record(inputs.statistics, Statistics)
    save(plot_completeness(statistics), outputs.completeness)
    save(plot_roc(systems, statistics), outputs.roc)
    save(plot_recovery(systems, statistics), outputs.recovery)
    save(plot_coverage(statistics), outputs.coverage)

    if not (folded := read_segments(inputs.example)):
        raise InputError(f"No system of {inputs.example} could be fitted, so there is no example.")
    example = next(system for system in systems if system.system in folded)
    heading = f"{example.system}, bdot = {example.bdot_true:.3f} /yr"
    title = caption(heading, simulated=True, converged=example.converged)
    save(plot_overlaid(folded[example.system], title), outputs.example)
