from job import Job, run
from sipva.data.segments import write_segments
from sipva.data.store import read_json, write_rows
from sipva.inference.priors import write_priors
from sipva.synthetic.observation import OffsetPriorSettings, observe_system, offset_priors
from sipva.synthetic.population import PopulationSettings, SyntheticSystem


def main(job: Job) -> None:
    settings = PopulationSettings(**job.settings["population"], year=job.settings["year"])
    offsets, seed = OffsetPriorSettings(**job.settings["priors"]), job.settings["seed"]
    segments, priors, candidates = {}, {}, []
    for stored in read_json(job.input.truth)["systems"]:
        system = SyntheticSystem(**stored)
        segments[system.name], rows = observe_system(system, settings, seed)
        priors[system.name] = offset_priors(system, offsets, settings.noise, seed)
        candidates += rows
    write_segments(job.output.segments, segments)
    write_priors(job.output.priors, priors)
    write_rows(job.output.candidates, candidates)


run(main)
