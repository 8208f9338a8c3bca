"""One target's traces and corner plot."""

from common.running import running, snakemake
from sipva.figures.chains import plot_corner, plot_traces
from sipva.figures.style import not_drawn, save, target_caption
from sipva.records.system import title_of
from sipva.store.products import read_epochs, read_joint_fits

inputs, outputs = snakemake.input, snakemake.output

with running():
    if fits := read_joint_fits(inputs.posterior, inputs.joint):
        ((name, joint),) = fits.items()
        title = target_caption(title_of(name), read_epochs(inputs.epochs)[name], joint.converged)
        save(plot_traces(joint.samples, title), outputs.traces)
        save(plot_corner(joint.samples, title), outputs.corner)
    else:
        save(not_drawn(), [*outputs.traces, *outputs.corner])
