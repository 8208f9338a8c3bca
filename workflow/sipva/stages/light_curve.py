"""Read the star's files into plain arrays."""

from sipva.archives.mirror import files_at
from sipva.errors import InputError
from sipva.io.photometry import ReadSettings, assemble, read_parts
from sipva.io.photometry_files import read_light_curve, write_light_curve
from sipva.io.products import read_system
from sipva.stages.job import Job


def run(job: Job) -> None:
    system = read_system(job.input("system.json"))
    given = job.sources("light_curves", system.target.name)
    paths = job.note_read([file for path in given for file in files_at(path)])
    # Arrays from Python come as stored parts.
    parts = [part for path in job.sources("arrays") for part in read_light_curve(path)]
    if not paths and not parts:
        raise InputError(
            f"There are no light curves of {system.title} in the mirror's "
            f"lightcurves/{system.kic or 0:09d}/, and offline is true."
        )
    notes: list[str] = []
    parts += read_parts(paths, ReadSettings(**job.settings["light_curve"]), system.kic, notes)
    write_light_curve(job.output("light_curve.npz"), assemble(parts, system.target, notes))
    job.warn(system.target.name, notes)
