"""Compile every kernel, or load it from the cache, while holding the compile lock."""

from functools import cache

import numpy as np

from sipva.model.compiled import compile_lock
from sipva.paper.posterior import Posterior
from sipva.records.light_curve import Instrument
from sipva.records.priors import Prior
from sipva.records.transit import Segment
from sipva.sampling.proposal import latents_at
from sipva.sampling.proposal_fit import fit_proposal


@cache
def load_kernels() -> None:
    """Call each kernel once on a toy problem."""
    time = np.linspace(-0.1, 0.1, 8)
    segment = Segment(
        epoch=0, centre=0.0, time=time, flux=np.ones(8), instrument=Instrument("", 0.0), samples=1
    )
    priors = {name: Prior(0.3, 0.01) for name in ("size", "density", "q1", "q2", "b")}
    rng = np.random.default_rng(0)
    with compile_lock():
        posterior = Posterior(
            [segment],
            {"period": Prior.fixed(10.0), **priors},
            size_power=1,
            noise=np.ones(1),
            years=np.zeros(1),
            transformed=True,
        )
        points = posterior.draw(12, rng)
        posterior.evolve(points, 1, 0.0, 0.0, rng)
        proposal = fit_proposal(points, posterior.order)
        posterior.advance(points, 1, 1, proposal, 0.5, rng)
        latents_at(proposal, points)
        posterior.model_flux(posterior.parameters(points)[0])
