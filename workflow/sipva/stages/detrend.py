"""Mask the siblings, and fit the star's variability outside the transits."""

from sipva.io.store import read_rows
from sipva.prepare.detrend import DetrendSettings, detrend
from sipva.records.light_curve import read_light_curve, write_light_curve
from sipva.records.system import System
from sipva.stages.job import Job


def run(job: Job) -> None:
    system = System.read(job.input("system.json"))
    parts, notes = detrend(
        read_light_curve(job.input("light_curve.npz")),
        system,
        read_rows(job.input("times.csv")),
        DetrendSettings(**job.settings["detrend"]),
    )
    job.warn(system.target.name, notes)
    write_light_curve(job.output("detrended.npz"), parts)
