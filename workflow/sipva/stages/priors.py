"""Turn what is known of the planet into priors."""

from dataclasses import replace

from sipva.errors import InputError
from sipva.io.photometry_files import read_segments
from sipva.io.products import read_system
from sipva.io.store import read_json
from sipva.paper.catalog_priors import PriorSettings, catalog_priors
from sipva.prepare.requirements import measured_depth
from sipva.records.planet import Measured
from sipva.records.priors import write_priors
from sipva.stages.job import Job


def run(job: Job) -> None:
    system, settings = (
        read_system(job.input("system.json")),
        PriorSettings(**job.settings["priors"]),
    )
    planet, modelled = system.target, None
    if system.kic is None and not (planet.depth or planet.radius_ratio):
        segments = read_segments(job.input("segments.npz"))[planet.name]
        first_band = [segment for segment in segments if segment.band == 0]
        planet = replace(planet, depth=measured_depth(planet, first_band))
        job.warn(
            planet.name, ["No depth is given, so the size prior is centred on the data's own."]
        )
    if settings.limb_darkening == "ldtk":
        if not (found := job.sources("limb_darkening", planet.name)):
            raise InputError(
                f"priors.limb_darkening is ldtk, but {system.title} has no LDTk priors: they need "
                "a KOI, and a run that is not offline."
            )
        stored = read_json(found[0])
        modelled = Measured(**stored["q1"]), Measured(**stored["q2"])
    priors, notes = catalog_priors(planet, settings, modelled)
    job.warn(planet.name, notes)
    write_priors(job.output("priors.json"), {planet.name: priors})
