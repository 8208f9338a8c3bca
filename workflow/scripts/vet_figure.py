"""One target's plots of the robust fit."""

from common.running import running, snakemake
from sipva.figures.style import save
from sipva.figures.tables import caption
from sipva.figures.transits import fit_figures
from sipva.figures.vetting import plot_vetting
from sipva.records.curves import Curves
from sipva.records.system import title_of
from sipva.store.formats import read_record
from sipva.store.light_curves import read_time_system
from sipva.store.robust_files import read_robust_fits

inputs, outputs = snakemake.input, snakemake.output

with running():
    ((name, fit),) = read_robust_fits(inputs.vetting, inputs.measures, inputs.samples).items()
    curved = read_record(inputs.curved, Curves) if inputs.get("curved") else None
    title = caption(title_of(name), simulated=fit.simulated, converged=fit.converged)
    clock = read_time_system(inputs.light_curve)
    for kind, draw in fit_figures(fit, title, clock).items():
        save(draw(), outputs[kind])
    save(plot_vetting(fit.transits, fit.b2dot_robust, curved, title, clock), outputs.vetting)
