"""One target's plot of each transit's own b² and depth."""

from common.running import running, snakemake
from sipva.figures.style import save, target_caption
from sipva.figures.vetting import plot_vetting
from sipva.io.products import read_columns, read_epochs, read_joint_fits, read_targets
from sipva.io.store import read_json
from sipva.records.system import title_of
from sipva.records.vetting import TransitMeasures, Vetting

inputs, outputs = snakemake.input, snakemake.output

with running():
    ((name, joint),) = read_joint_fits(inputs.posterior, inputs.joint).items()
    epochs = read_epochs(inputs.epochs)[name]
    figure = plot_vetting(
        read_columns(inputs.measures, TransitMeasures)[name],
        read_targets(inputs.vetting, Vetting)[name],
        joint,
        read_json(inputs.curved) if inputs.get("curved") else None,
        target_caption(title_of(name), epochs, joint.converged),
        epochs[0].time_system,
    )
    save(figure, outputs.vetting)
