"""Mask the siblings, and fit the star's variability outside the transits."""

from sipva.io.photometry_files import read_light_curve, write_light_curve
from sipva.io.products import read_system, read_times
from sipva.prepare.detrend import DetrendSettings, detrend
from sipva.stages.job import Job


def run(job: Job) -> None:
    system = read_system(job.input("system.json"))
    parts, notes = detrend(
        read_light_curve(job.input("light_curve.npz")),
        system,
        read_times(job.input("times.csv")),
        DetrendSettings(**job.settings["detrend"]),
    )
    job.warn(system.target.name, notes)
    write_light_curve(job.output("detrended.npz"), parts)
