"""Drop bad epochs, and centre the rest on their fitted times."""

from dataclasses import replace

from common.running import running, snakemake
from sipva.records.epoch import EpochFit
from sipva.records.priors import Priors
from sipva.steps.fold import fold_step
from sipva.store.light_curves import read_segments, write_segments
from sipva.store.products import read_epochs, read_tables, read_targets, write_epochs

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    priors = read_targets(inputs.priors, Priors)
    segments, fits = read_segments(inputs.segments), read_tables(inputs.fits, EpochFit)
    folded, epochs = {}, read_epochs(inputs.candidates)
    for name in fits:
        kept, epochs[name] = fold_step(
            step, name, segments[name], epochs[name], fits[name], priors[name]
        )
        if name not in step.failures:
            folded[name] = kept
    for name in epochs.keys() - folded.keys():
        epochs[name] = [
            replace(e, reason=e.reason or "the paper's method stopped") for e in epochs[name]
        ]
    write_segments(outputs.folded, folded)
    write_epochs(outputs.epochs, epochs)
