from job import Job, run
from sipva.data.system import System
from sipva.inference.catalog_priors import PriorSettings, catalog_priors
from sipva.inference.priors import write_priors


def main(job: Job) -> None:
    planet = System.read(job.input.system).target
    priors, notes = catalog_priors(planet, PriorSettings(**job.settings["priors"]))
    job.warn(planet.name, notes)
    write_priors(job.output.priors, {planet.name: priors})


run(main)
