"""The robust fit of each system in a batch, injected into a real light curve."""

from common.hosts import injected_stars, read_hosts
from common.running import running, snakemake
from sipva.settings import RobustSettings
from sipva.store.robust_files import write_robust_fits
from sipva.synthetic.real_noise import long_cadence_of, noise_with
from sipva.synthetic.robust_batch import fit_batch
from sipva.transits.noise_model import model_noise

outputs, params = snakemake.output, snakemake.params

with running() as step:
    settings, hosts = RobustSettings(**params.robust), read_hosts()
    noises = [model_noise(*long_cadence_of(host), settings) for host in hosts]
    modelled = (
        (star, noise_with(star.system.target, noises[host]))
        for star, _, host in injected_stars(hosts, step)
    )
    fits = fit_batch(modelled, settings, params.seed, step)
    write_robust_fits(outputs.vetting, outputs.measures, outputs.samples, fits)
