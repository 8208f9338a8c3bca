"""Drop bad epochs, and centre the rest on their fitted times."""

from sipva.errors import InputError
from sipva.io.photometry_files import read_segments, write_segments
from sipva.io.store import group_rows, read_rows, write_rows
from sipva.paper.fold import FoldSettings, fold
from sipva.prepare.requirements import require_transits
from sipva.records.priors import read_priors
from sipva.stages.job import Job


def run(job: Job) -> None:
    priors, settings = read_priors(job.input("priors.json")), FoldSettings(**job.settings["fold"])
    segments = read_segments(job.input("segments.npz"))
    fits = group_rows(read_rows(job.input("epoch_fits.csv")))
    folded, table = {}, []
    for target, candidates in group_rows(read_rows(job.input("candidates.csv"))).items():
        density = None if priors[target].density_is_vague else priors[target].density.mean
        kept, rows = fold(
            segments.get(target, []), candidates, fits.get(target, []), density, settings
        )
        try:
            require_transits(target, rows, job.settings["min_transits"])
            folded[target] = kept
        except InputError as error:
            if not job.in_study:
                raise
            # In a study, a system that cannot be fitted is a result: a miss, to be counted.
            job.warn(target, [str(error)])
            rows = [
                row | {"used": False, "reason": row["reason"] or "too few others"} for row in rows
            ]
        table += rows
    write_segments(job.output("folded.npz"), folded)
    write_rows(job.output("epochs.csv"), table)
