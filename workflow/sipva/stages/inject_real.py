"""Inject a batch into real light curves, taking the host stars in turn."""

from sipva.io.photometry_files import read_light_curve
from sipva.io.products import read_system, read_times
from sipva.io.store import Row
from sipva.prepare.detrend import DetrendSettings
from sipva.prepare.segmentation import SegmentSettings
from sipva.records.priors import Priors
from sipva.records.transit import Segment
from sipva.stages.inject import write_batch
from sipva.stages.job import Job
from sipva.synthetic.population import PopulationSettings, SyntheticSystem
from sipva.synthetic.real_noise import inject_into_star


def run(job: Job) -> None:
    files = zip(*map(job.sources, ("systems", "light_curves", "times")), strict=True)
    hosts = [(read_system(a), read_light_curve(b), read_times(c)) for a, b, c in files]
    preparation = (
        DetrendSettings(**job.settings["detrend"]),
        SegmentSettings(**job.settings["segments"]),
    )

    def observe(
        system: SyntheticSystem, priors: Priors, population: PopulationSettings
    ) -> tuple[list[Segment], list[Row]]:
        host = hosts[int(system.name.rpartition("_")[2]) % len(hosts)]
        segments, rows, notes = inject_into_star(
            system, priors, host, population, preparation, job.settings["seed"]
        )
        job.warn(system.name, [f"The noise is that of {host[0].title}.", *notes])
        return segments, rows

    write_batch(job, observe, noise_is_known=False)
