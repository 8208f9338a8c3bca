"""One target's plots of the paper's detrending, folding and trends."""

from common.running import running, snakemake
from sipva.figures.detrending import plot_detrending
from sipva.figures.folded import plot_folded
from sipva.figures.style import not_drawn, save, target_caption
from sipva.figures.trends import plot_trends
from sipva.records.paper_fit import Trends
from sipva.records.system import System
from sipva.store.formats import read_record
from sipva.store.light_curves import read_light_curve, read_segments
from sipva.store.products import read_epochs, read_joint_fits, read_targets

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    system = read_record(inputs.system, System)
    name, duration = system.target.name, system.target.duration
    if joint := read_joint_fits(inputs.posterior, inputs.joint).get(name):
        epochs, trends = read_epochs(inputs.epochs)[name], read_targets(inputs.trends, Trends)[name]
        title = target_caption(system.title, epochs, joint.converged)
        detrended = read_light_curve(inputs.detrended)
        save(plot_detrending(detrended, epochs, duration, title), outputs.detrending)
        save(plot_folded(read_segments(inputs.folded)[name], joint, title), outputs.folded)
        save(plot_trends(epochs, trends, joint, params.year, title), outputs.trends)
    else:
        save(not_drawn(), [*outputs.detrending, *outputs.folded, *outputs.trends])
