from job import Job, run
from sipva.data.segments import read_segments, write_segments
from sipva.data.store import group_rows, read_rows, write_rows
from sipva.errors import InputError
from sipva.inference.priors import read_priors
from sipva.prepare.enough import require_transits
from sipva.prepare.fold import FoldSettings, fold


def main(job: Job) -> None:
    priors, settings = read_priors(job.input.priors), FoldSettings(**job.settings["fold"])
    candidates, fits = (
        group_rows(read_rows(job.input.candidates)),
        group_rows(read_rows(job.input.fits)),
    )
    folded, table = {}, []
    for target, segments in read_segments(job.input.segments).items():
        density = priors[target].density.mean
        kept, rows = fold(segments, candidates[target], fits[target], density, settings)
        try:
            require_transits(target, rows, job.settings["min_transits"])
            folded[target] = kept
        except InputError as error:
            if "/batches/" not in job.wildcards.unit:
                raise
            # In a study, a system that cannot be fitted is a result: a miss, to be counted.
            job.warn(target, [str(error)])
            rows = [
                row | {"used": False, "reason": row["reason"] or "too few others"} for row in rows
            ]
        table += rows
    write_segments(job.output.folded, folded)
    write_rows(job.output.epochs, table)


run(main)
