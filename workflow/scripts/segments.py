from job import Job, run
from sipva.data.light_curve import read_light_curve
from sipva.data.segments import write_segments
from sipva.data.store import read_rows, write_rows
from sipva.data.system import System
from sipva.prepare.enough import require_transits
from sipva.prepare.segmentation import SegmentSettings, cut_segments


def main(job: Job) -> None:
    planet = System.read(job.input.system).target
    segments, rows = cut_segments(
        read_light_curve(job.input.detrended),
        planet,
        [row for row in read_rows(job.input.times) if row["planet"] == planet.name],
        SegmentSettings(**job.settings["segments"]),
    )
    require_transits(planet.name, rows, job.settings["min_transits"])
    write_segments(job.output.segments, {planet.name: segments})
    write_rows(job.output.candidates, rows)


run(main)
