"""Effective samples a second, against vectorised PyTransit under two of emcee's moves.

SIPVA is charged for its whole fit: the search for a start, warm-up and convergence checks. The
peer starts from SIPVA's posterior samples, and is charged for sampling alone.
"""

import time
from typing import Any

import emcee
import numpy as np

from peers import PEERS, Model, Transits
from problem import EPOCH_SETTINGS, JOINT_SETTINGS, POPULATION, SEED, YEAR, inputs
from sipva.arrays import Floats
from sipva.model.geometry import scaled_axis
from sipva.paper import likelihood
from sipva.paper.epoch_fit import epoch_posterior, fit_epochs, sample_epoch
from sipva.paper.joint_fit import fit_joint, joint_posterior
from sipva.paper.parameters import BDOT, DENSITY, OFFSET, PERIOD, Q1, Q2, SIZE, B
from sipva.paper.posterior import Posterior
from sipva.sampling.convergence import effective_samples
from sipva.seeds import stream

_EPOCHS_COMPARED = range(0, 55, 11)
_EPOCH_WALKERS, _EPOCH_STEPS = 100, 1000
_JOINT_WALKERS, _JOINT_STEPS = 32, 3000
MOVES = {"stretch": emcee.moves.StretchMove, "DE": emcee.moves.DEMove}


def _peer_chain(
    model: Model, posterior: Posterior, start: Floats, steps: int, move: str
) -> tuple[Floats, float]:
    """Parameters from a plain emcee run of the same posterior, and the seconds it took."""
    problem, free = posterior.problem, posterior.free
    mean, precision, low, high = problem.prior[
        [likelihood.MEAN, likelihood.PRECISION, likelihood.LOW, likelihood.HIGH]
    ]
    flux = 1 - problem.dips.reshape(len(problem.years), -1)

    def full(points: Floats) -> Floats:
        theta = np.broadcast_to(mean, (*points.shape[:-1], len(mean))).copy()
        theta[..., free] = points
        return theta

    def log_probability(points: Floats) -> Floats:
        theta = full(points)
        b = theta[:, B, None] + theta[:, BDOT, None] * problem.years
        allowed = np.all((low <= theta) & (theta <= high), axis=1) & np.all(
            (b >= 0) & (b <= 1), axis=1
        )
        result = np.full(len(points), -np.inf)
        if allowed.any():
            x = np.repeat(theta[allowed], len(problem.years), axis=0).T.copy()
            axis = scaled_axis(x[PERIOD], x[DENSITY])
            u1, u2 = np.sqrt(x[Q1]) * [2 * x[Q2], 1 - 2 * x[Q2]]
            curves = model(
                Transits(x[OFFSET], x[PERIOD], axis, x[SIZE], b[allowed].ravel(), u1, u2)
            )
            residual = curves.reshape(-1, *flux.shape) - flux
            misfit = np.einsum("wtp,wtp->wt", residual, residual) @ problem.weights
            result[allowed] = -0.5 * (
                misfit + (((theta[allowed] - mean) * precision) ** 2).sum(axis=1)
            )
        return result

    run = emcee.EnsembleSampler(
        len(start), len(free), log_probability, vectorize=True, moves=MOVES[move]()
    )
    log_probability(start[:, free])
    state = emcee.State(start[:, free], random_state=np.random.RandomState(SEED).get_state())
    started = time.perf_counter()
    run.run_mcmc(state, steps)
    return full(run.get_chain()), time.perf_counter() - started


def _spread_out(parameters: Floats, count: int) -> Floats:
    distinct = np.unique(parameters.reshape(-1, parameters.shape[-1]), axis=0)
    return stream(SEED, "benchmark start").choice(distinct, count, replace=False)


def _ratios(ours: tuple[float, float], theirs: dict[str, Floats]) -> dict[str, Any]:
    """From effective samples and seconds: ours, and the peer's with each move."""
    rates = {"SIPVA": ours[0] / ours[1]} | {move: n / t for move, (n, t) in theirs.items()}
    return {
        "speedup": rates["SIPVA"] / rates["stretch"],
        "speedup_over_de": rates["SIPVA"] / rates["DE"],
        "effective_samples_per_second": rates,
    }


def compare_epoch_fits(peer: str) -> dict[str, Any]:
    segments, priors = inputs()
    started = time.perf_counter()
    fits = fit_epochs("benchmark", segments, priors, EPOCH_SETTINGS, seed=SEED)
    ours = sum(fit.ess_b for fit in fits), time.perf_counter() - started

    model, theirs = PEERS[peer](segments[0].time, 0.0, 1), {move: np.zeros(2) for move in MOVES}
    for segment in (segments[epoch] for epoch in _EPOCHS_COMPARED):
        _, chain = sample_epoch(segment, priors, EPOCH_SETTINGS.sampling, stream(SEED, "benchmark"))
        start = _spread_out(chain.parameters, _EPOCH_WALKERS)
        for move in MOVES:
            posterior = epoch_posterior(segment, priors)
            run, seconds = _peer_chain(model, posterior, start, _EPOCH_STEPS, move)
            theirs[move] += effective_samples(run[..., [B]])[0], seconds
    return _ratios(ours, theirs)


def compare_joint_fits(peer: str) -> dict[str, Any]:
    segments, priors = inputs()
    started = time.perf_counter()
    fits = [
        fit_joint(segments, priors, JOINT_SETTINGS, year=YEAR, rng=stream(SEED, repeat))[0]
        for repeat in range(5)
    ]
    ours = sum(fit.ess_bdot for fit in fits), time.perf_counter() - started

    posterior = joint_posterior(segments, priors, fits[0].residual_scales, YEAR)
    drawn = fits[0].samples | {"size": fits[0].samples["p"], "b": fits[0].samples["b0"]}
    parameters = np.tile(posterior.prior_centre, (*drawn["b"].shape, 1))
    for i in posterior.free:
        parameters[..., i] = drawn[posterior.names[i]]
    start = _spread_out(parameters, _JOINT_WALKERS)
    model = PEERS[peer](POPULATION.window, 0.0, 1)
    theirs, percentiles = {}, {"SIPVA": np.percentile(fits[0].samples["bdot"], [16, 50, 84])}
    for move in MOVES:
        run, seconds = _peer_chain(model, posterior, start, _JOINT_STEPS, move)
        theirs[move] = np.array([effective_samples(run[..., [BDOT]])[0], seconds])
        percentiles[move] = np.percentile(run[..., BDOT], [16, 50, 84])
    return _ratios(ours, theirs) | {"bdot_percentiles": percentiles}
