"""The TESS stars that a rule names as a study's noise."""

from pathlib import Path

from common.running import snakemake
from sipva.readers.assembly import read_photometry
from sipva.readers.read_settings import ReadSettings
from sipva.records.summary import Step
from sipva.steps.times import times_step
from sipva.synthetic.observation import Observed
from sipva.synthetic.tess_hosts import as_sectors, host_system, joined


def with_tess_hosts(step: Step, kepler: list[Observed]) -> list[Observed]:
    """The study's hosts: Kepler's, TESS's, or each of the first joined to one of the second."""
    params, hosts = snakemake.params, []
    for named in params.tess_noise:
        system = host_system(**named)
        paths = [Path(path) for path in snakemake.input[named["folder"]]]
        parts, notes = read_photometry(paths, system, ReadSettings(**params.light_curve))
        step.warn(system.target.name, notes)
        transits = times_step(step, parts, system, {})
        hosts.append(as_sectors(Observed(parts, system, transits), params.tess_exposures))
    return list(map(joined, kepler, hosts)) if kepler and hosts else kepler or hosts
