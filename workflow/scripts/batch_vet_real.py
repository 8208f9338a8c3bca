"""The robust fit of each system in a batch, injected into a real light curve."""

from common.hosts import injected_stars, read_hosts
from common.running import running, snakemake
from common.tess_hosts import with_tess_hosts
from sipva.steps.noise import noise_step
from sipva.store.robust_files import write_robust_fits
from sipva.synthetic.real_noise import long_cadence_of, noise_with
from sipva.synthetic.robust_batch import fit_systems

outputs = snakemake.output

with running() as step:
    hosts = with_tess_hosts(step, read_hosts())
    noises = [noise_step(step, *long_cadence_of(host)) for host in hosts]
    modelled = (
        (star, noise_with(star.system.target, noises[host]))
        for star, _, host in injected_stars(hosts, step)
    )
    fits = fit_systems(step, modelled)
    write_robust_fits(outputs.vetting, outputs.measures, outputs.samples, fits)
