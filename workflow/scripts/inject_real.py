"""Inject a batch into real light curves, and prepare each for the paper's method."""

from common.hosts import injected_stars, read_hosts
from common.running import running, snakemake
from sipva.prepare.segmentation import SegmentSettings, cut_segments
from sipva.steps.detrend import detrend_step
from sipva.store.light_curves import write_segments
from sipva.store.products import write_epochs, write_targets

outputs, params = snakemake.output, snakemake.params

with running() as step:
    cutting = SegmentSettings(**params.segments)
    segments, candidates, priors = {}, {}, {}
    for (parts, system, transits), prior, _ in injected_stars(read_hosts(), step):
        name = system.target.name
        priors[name] = prior
        detrended = detrend_step(step, parts, system, transits)
        # Not `segments_step`, which would leave the faintest systems out of the study.
        segments[name], candidates[name] = cut_segments(detrended, system.target, transits, cutting)
    write_segments(outputs.segments, segments)
    write_epochs(outputs.candidates, candidates)
    write_targets(outputs.priors, priors)
