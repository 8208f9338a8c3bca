from pathlib import Path

from job import Job, run
from sipva.data.light_curve import write_light_curve
from sipva.data.mirror import files_at
from sipva.data.photometry import ReadSettings, read_photometry
from sipva.data.system import System
from sipva.errors import InputError


def main(job: Job) -> None:
    system = System.read(job.input.system)
    paths = [file for path in map(Path, job.input.files) for file in files_at(path)]
    if not paths:
        raise InputError(
            f"The mirror has no light curves of KOI {system.target.name} in "
            f"lightcurves/{system.kic:09d}/."
        )
    job.sources = paths
    parts, notes = read_photometry(paths, ReadSettings(**job.settings["light_curve"]), system.kic)
    job.warn(system.target.name, notes)
    write_light_curve(job.output.light_curve, parts)


run(main)
