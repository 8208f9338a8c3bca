"""The robust drift, the checks on it, and the verdict."""

from sipva.io.photometry_files import read_segments
from sipva.io.posterior_file import read_posteriors
from sipva.io.store import read_json, write_json, write_rows
from sipva.paper.warm_up import load_kernels
from sipva.records.priors import read_priors
from sipva.robust.vetting import VetSettings, vet
from sipva.seeds import stream
from sipva.stages.job import Job


def run(job: Job) -> None:
    load_kernels()
    priors, joint = read_priors(job.input("priors.json")), read_json(job.input("joint.json"))
    posteriors = read_posteriors(job.input("posterior.npz"))
    results, rows = {}, []
    for target, segments in read_segments(job.input("folded.npz")).items():
        results[target], measures = vet(
            segments,
            priors[target],
            joint["targets"][target],
            posteriors[target].samples,
            VetSettings(**job.settings["vet"]),
            nu0=job.settings["nu0"],
            year=job.settings["year"],
            # That check only adds a caution, which no statistic of a study uses.
            refit=not job.in_study,
            rng=stream(job.settings["seed"], target, "vet"),
        )
        columns = vars(measures)
        for values in zip(*columns.values(), strict=True):
            rows.append({"target": target, **dict(zip(columns, values, strict=True))})
    write_json(job.output("vetting.json"), {"targets": results})
    write_rows(job.output("transit_measures.csv"), rows)
