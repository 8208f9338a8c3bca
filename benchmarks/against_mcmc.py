"""The robust fit's posterior beside a plain MCMC of batman, celerite2 and emcee.

The chain shares no code with SIPVA. It has the priors of docs/method.md, but none of the extra
scatter, and it is told the true noise. Every planet is simulated.
"""

import argparse
from typing import NamedTuple

import batman
import celerite2
import emcee
import numpy as np
from celerite2.terms import SHOTerm
from scipy.stats import norm

import sipva
from sipva.arrays import Floats

PERIOD, T0, YEAR, EXPOSURE, WINDOW = 30.0, 15.0, 365.0, 1765.5 / 86400, 0.9
DENSITY, DENSITY_ERR, U1, U2 = 1.4, 0.14, 0.4, 0.25
AXIS = (6.674e-8 * DENSITY * (86400 * PERIOD) ** 2 / (3 * np.pi)) ** (1 / 3)
BDOT_WIDTH, SUB_EXPOSURES, WALKERS = 0.2, 15, 32
QUANTITIES = "duration_rate", "b0", "bdot", "p", "duration"


class Case(NamedTuple):
    p: float
    b: float  # in the middle of the data
    bdot: float
    white: float  # per point; the star's correlated noise is as large
    transits: int = 12


CASES = {
    "bright": Case(p=0.1, b=0.6, bdot=0.03, white=1.5e-4),
    "faint": Case(p=0.04, b=0.5, bdot=0.0, white=2e-4),
    "grazing": Case(p=0.1, b=0.95, bdot=0.02, white=1.5e-4),
}


def star(case: Case, time: Floats) -> celerite2.GaussianProcess:
    return celerite2.GaussianProcess(SHOTerm(sigma=case.white, rho=1, Q=0.7), time, yerr=case.white)


def orbit(p: float, b: float) -> batman.TransitParams:
    params = batman.TransitParams()
    params.t0, params.per, params.rp, params.a, params.ecc, params.w = T0, PERIOD, p, AXIS, 0, 90
    params.inc, params.limb_dark, params.u = np.degrees(np.arccos(b / AXIS)), "quadratic", [U1, U2]
    return params


def t14(axis: Floats | float, p: Floats | float, b2: Floats | float) -> Floats:
    sine2 = np.maximum((1 + p) ** 2 - b2, 0) / (axis**2 - b2)
    return np.asarray(PERIOD / np.pi * np.arcsin(np.sqrt(sine2)))


def middle_years(case: Case) -> Floats:
    """Of each transit, from the middle of the data."""
    return np.asarray((np.arange(case.transits) - (case.transits - 1) / 2) * PERIOD / YEAR)


def simulate(case: Case, rng: np.random.Generator) -> tuple[Floats, Floats]:
    time = np.arange(0, case.transits * PERIOD, EXPOSURE)
    flux = 1 + star(case, time).dot_tril(rng.normal(size=len(time)))
    for epoch, b in enumerate(case.b + case.bdot * middle_years(case)):
        near, params = abs(time - T0 - epoch * PERIOD) < WINDOW, orbit(case.p, b)
        model = batman.TransitModel(params, time[near], supersample_factor=45, exp_time=EXPOSURE)
        flux[near] *= model.light_curve(params)
    return time, flux


class Posterior:
    """Of b, bdot, ln T14, ln p, u1 + u2, u1 - u2, the depth, and the ephemeris's two offsets."""

    def __init__(self, case: Case, time: Floats, flux: Floats) -> None:
        phase, self.years = time % PERIOD - T0, middle_years(case)
        kept, self.duration = abs(phase) < WINDOW, float(t14(AXIS, case.p, case.b**2))
        self.flux, self.noise = flux[kept] - 1, star(case, time[kept])
        self.near = abs(phase[kept]) < 0.6 * self.duration + EXPOSURE
        steps = (np.arange(SUB_EXPOSURES) + 0.5) / SUB_EXPOSURES - 0.5
        self.phase = phase[kept][self.near, None] + EXPOSURE * steps
        self.year = self.years[(time[kept][self.near, None] // PERIOD).astype(int)]
        self.params = orbit(case.p, case.b)
        self.model = batman.TransitModel(self.params, self.phase.ravel())

    def axis(self, b: Floats, bdot: Floats, ln_t14: Floats, ln_p: Floats) -> Floats:
        b2, sine = b**2 + bdot**2 * self.years.var(), np.sin(np.pi * np.exp(ln_t14) / PERIOD)
        with np.errstate(invalid="ignore"):
            return np.asarray(np.sqrt(b2 + ((1 + np.exp(ln_p)) ** 2 - b2) / sine**2))

    def __call__(self, values: Floats) -> float:
        b, bdot, _, ln_p, u_sum, u_difference, depth, late, later = values
        if not (b > 0 and ln_p < np.log(0.8) and (axis := self.axis(*values[:4])) > 2):
            return -np.inf
        widths = np.hypot(DENSITY_ERR / DENSITY / 3, [0.05, 0.25])
        speed = ([0.8, 0.2] / widths) @ np.exp(-0.5 * (np.log(axis / AXIS) / widths) ** 2)
        pulls = np.array([
            bdot / BDOT_WIDTH, max(ln_p - np.log(0.15), 0) / 0.5, (depth - 1) / 0.01,
            (u_sum - U1 - U2) / 0.1, (u_difference - U1 + U2) / 0.2,
        ])  # fmt: skip
        angle = 2 * np.pi / PERIOD * (self.phase - late - later * self.year)
        # batman takes one b at a time, so it is given the separations of all the transits instead.
        across, up = axis * np.sin(angle), (b + bdot * self.year) * np.cos(angle)
        self.model.ds, self.params.rp = np.sqrt(across**2 + up**2).ravel(), np.exp(ln_p)
        self.params.u = [(u_sum + u_difference) / 2, (u_sum - u_difference) / 2]
        dips = 1 - self.model.light_curve(self.params).reshape(angle.shape).mean(axis=1)
        residuals = self.flux.copy()
        residuals[self.near] += depth * dips
        return float(self.noise.log_likelihood(residuals) + np.log(speed) - pulls @ pulls / 2)

    def quantities(self, draws: Floats) -> dict[str, Floats]:
        b, bdot, ln_t14, ln_p = draws.T[:4]
        axis, p = self.axis(b, bdot, ln_t14, ln_p), np.exp(ln_p)
        first, last = (b + bdot * year for year in self.years[[0, -1]])
        rate = 1440 * (t14(axis, p, last**2) - t14(axis, p, first**2)) / np.ptp(self.years)
        found = rate, abs(first), np.sign(first) * bdot, p, np.exp(ln_t14)
        return dict(zip(QUANTITIES, found, strict=True))

    def weights(self, draws: Floats) -> Floats:
        """From a uniform b to SIPVA's prior, under which a null result says nothing of b."""
        b, bdot, years = draws[:, 0], draws[:, 1], self.years
        error, rms = np.std(2 * b * bdot), np.hypot(b, bdot * years.std())
        radius = np.linspace(rms.min(), rms.max(), 100)
        angle = np.linspace(-np.pi / 2, np.pi / 2, 4001)[:, None]
        middle, slope = radius * np.cos(angle), radius * np.sin(angle) / years.std()
        null = norm.pdf(2 * middle * slope / error) * norm.pdf(slope / BDOT_WIDTH)
        null *= norm.pdf(slope**2 * np.std(years**2) / (error * years.std()))
        return np.asarray(1 / (rms * np.interp(rms, radius, null.sum(axis=0))))


def run_chain(
    case: Case, posterior: Posterior, steps: int, rng: np.random.Generator
) -> tuple[Floats, float]:
    """The draws after the first quarter, and the least effective sample size of a parameter."""
    shape = case.b, case.bdot, np.log(posterior.duration), np.log(case.p)
    start = [*shape, U1 + U2, U1 - U2, 1, 0, 0]
    spread = [0.01, 0.003, 0.003, 0.01, 0.03, 0.1, 0.01, 1e-4, 1e-4]
    sampler = emcee.EnsembleSampler(WALKERS, len(start), posterior, moves=emcee.moves.DEMove())
    state = np.random.RandomState(rng.integers(2**32)).get_state()
    walkers = rng.normal(start, spread, (WALKERS, len(start)))
    sampler.run_mcmc(emcee.State(walkers, random_state=state), steps)
    draws = sampler.get_chain(discard=steps // 4, flat=True)
    return draws, len(draws) / sampler.get_autocorr_time(discard=steps // 4, tol=0).max()


def median_and_width(draws: Floats, weights: Floats | None = None) -> tuple[float, float]:
    order = np.argsort(draws)
    share = np.cumsum(np.ones(len(draws)) if weights is None else weights[order])
    low, median, high = np.interp(norm.cdf([-1, 0, 1]), share / share[-1], draws[order])
    return median, (high - low) / 2


def compare(
    case: Case, steps: int, seed: int
) -> tuple[dict[str, list[tuple[float, float]]], float]:
    """Each quantity from the fit, the chain and the unweighted chain; and the effective draws."""
    rng = np.random.default_rng(seed)
    time, flux = simulate(case, rng)
    posterior = Posterior(case, time, flux)
    fit = sipva.fit(
        {"camera": (time, flux)}, period=PERIOD, t0=T0, duration=24 * posterior.duration,
        density=(DENSITY, DENSITY_ERR), limb_darkening=(U1, U2), robust_only=True,
    )  # fmt: skip
    draws, effective = run_chain(case, posterior, steps, rng)
    weights, rows = posterior.weights(draws), {}
    for name, chain in posterior.quantities(draws).items():
        ours = median_and_width(np.asarray(fit.robust_samples[name]))
        if name == "duration_rate":
            ours = fit.summary[name], fit.summary[f"{name}_err"]
        rows[name] = [ours, median_and_width(chain, weights), median_and_width(chain)]
    return rows, effective * weights.mean() ** 2 / np.mean(weights**2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print("| planet | quantity | fit | chain | shift | ratio of widths | chain, b uniform |")
    print("|---" * 7 + "|")
    for label, case in CASES.items():
        rows, effective = compare(case, options.steps, options.seed)
        label += f", {effective:.0f} effective draws"
        for name, (fit, chain, plain) in rows.items():
            digits = 1 - int(np.floor(np.log10(chain[1])))
            shown = [f"{mid:.{digits}f} ± {width:.{digits}f}" for mid, width in (fit, chain, plain)]
            shown[2:2] = f"{(fit[0] - chain[0]) / chain[1]:+.2f}", f"{fit[1] / chain[1]:.2f}"
            print(f"| {label} | `{name}`", *shown, sep=" | ", end=" |\n", flush=True)
            label = ""


if __name__ == "__main__":
    main()
