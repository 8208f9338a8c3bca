"""Drop bad epochs, and centre the rest on their fitted times."""

from dataclasses import replace

from common.running import running, snakemake
from sipva.errors import InputError
from sipva.io.photometry_files import read_segments, write_segments
from sipva.io.products import read_epochs, read_tables, read_targets, write_epochs
from sipva.paper.fold import FoldSettings, fold
from sipva.prepare.requirements import require_transits
from sipva.records.epoch import EpochFit
from sipva.records.priors import Priors

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    priors, settings = read_targets(inputs.priors, Priors), FoldSettings(**params.fold)
    segments, fits = read_segments(inputs.segments), read_tables(inputs.fits, EpochFit)
    folded, epochs = {}, {}
    for name, candidates in read_epochs(inputs.candidates).items():
        kept, epochs[name], step.warnings[name] = fold(
            segments.get(name, []), candidates, fits.get(name, []), priors[name], settings
        )
        try:
            require_transits(name, epochs[name], params.min_transits)
            folded[name] = kept
        except InputError as error:
            if not params.count_failures_as_misses:
                raise
            step.warn(name, [str(error)])
            epochs[name] = [replace(e, reason=e.reason or "too few others") for e in epochs[name]]
    write_segments(outputs.folded, folded)
    write_epochs(outputs.epochs, epochs)
