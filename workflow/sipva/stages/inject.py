"""Make a batch's noisy transits and offset priors. No later fit reads the truth."""

from collections.abc import Callable

from sipva.io.photometry_files import write_segments
from sipva.io.store import Row, read_json, write_rows
from sipva.records.priors import Priors, write_priors
from sipva.records.transit import Segment
from sipva.stages.job import Job
from sipva.synthetic.observation import OffsetPriorSettings, observe_system, offset_priors
from sipva.synthetic.population import PopulationSettings, SyntheticSystem

Observer = Callable[[SyntheticSystem, Priors, PopulationSettings], tuple[list[Segment], list[Row]]]


def write_batch(job: Job, observe: Observer, *, noise_is_known: bool) -> None:
    settings = PopulationSettings(**job.settings["population"], year=job.settings["year"])
    offsets = OffsetPriorSettings(**job.settings["priors"])
    noise = settings.noise if noise_is_known else None
    segments, priors, candidates = {}, {}, []
    for stored in read_json(job.input("truth.json"))["systems"]:
        system = SyntheticSystem(**stored)
        priors[system.name] = offset_priors(system, offsets, noise, job.settings["seed"])
        segments[system.name], rows = observe(system, priors[system.name], settings)
        candidates += rows
    write_segments(job.output("segments.npz"), segments)
    write_priors(job.output("priors.json"), priors)
    write_rows(job.output("candidates.csv"), candidates)


def run(job: Job) -> None:
    seed = job.settings["seed"]
    write_batch(
        job, lambda system, _, settings: observe_system(system, settings, seed), noise_is_known=True
    )
