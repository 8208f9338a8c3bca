"""How often `sipva explain` holds the truth, on simulated systems that are fitted blind."""

import argparse
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import RegularGridInterpolator

import sipva
from interacting import Pair, distant_pair, resonant_pair, star_of, transits_of
from sipva.model.geometry import total_duration
from sipva.seeds import stream
from sipva.store.formats import write_rows
from sipva.synthetic.star import observe

# The errors of what a user would know from elsewhere.
DENSITY_ERROR, STAR_MASS_ERROR, SIBLING_MASS_ERROR = 0.1, 0.04, 0.1


@dataclass(frozen=True)
class Trial:
    system: int
    quantity: str
    truth: float
    low: float
    median: float
    high: float
    remark: str = ""


def roughly(truth: float, error: float, rng: np.random.Generator) -> tuple[float, float]:
    return rng.normal(truth, error * truth), error * truth


def fit_blind(pair: Pair, rng: np.random.Generator) -> list[sipva.Result]:
    """From the light curve, a straight ephemeris and a rough density."""
    runs = observe(star_of(pair, rng), rng)
    times = np.concatenate([run.time[run.quality == 0] for run in runs])
    flux = np.concatenate([run.flux[run.quality == 0] / np.nanmedian(run.flux) for run in runs])
    planets = []
    for number, p in enumerate(pair.radius_ratios):
        centres, b, speed = transits_of(pair, number)
        period, t0 = np.polyfit(np.arange(len(centres)), centres, 1)
        days = total_duration(period, speed.mean() * period / math.tau, p, np.abs(b).mean())
        planets.append(sipva.Sibling(period=period, t0=t0, duration=24 * days))
    density = roughly(pair.density, DENSITY_ERROR, rng)
    return [
        sipva.fit(
            (times, flux),
            period=planet.period,
            t0=planet.t0,
            duration=planet.duration,
            siblings=[other for other in planets if other is not planet],
            density=density,
            name=name,
            robust_only=True,
        )
        for name, planet in zip("bc", planets, strict=False)
    ]


def distant_trials(system: int, rng: np.random.Generator) -> Iterator[Trial]:
    """The mass, read from the table at the true period and node; and the node, given the mass."""
    pair = distant_pair(rng)
    (result,) = fit_blind(pair, rng)
    period, node, mass = pair.orbits[1].period, abs(pair.node_difference), pair.masses[1]
    answer = sipva.explain(
        result,
        star_mass=roughly(pair.star_mass, STAR_MASS_ERROR, rng),
        siblings={period: roughly(mass, SIBLING_MASS_ERROR, rng)},
    )
    verdict, ends = result.summary["verdict"], []
    if not answer.companions.is_upper_limit.any():
        for column in ("mass_earth_low", "mass_earth", "mass_earth_high"):
            grid = answer.companions.pivot(
                index="period_days", columns="node_difference_deg", values=column
            )
            table = RegularGridInterpolator(list(map(np.log, grid.axes)), np.log(grid.to_numpy()))
            ends.append(math.exp(table(np.log([period, node]))[0]))
        low, median, high = ends
        yield Trial(system, "companion's mass", mass, low, median, high, verdict)
    else:
        yield Trial(system, "companion's mass", mass, math.nan, math.nan, math.nan, verdict)
    # The integration's inner planet has b > 0, so the two signs agree.
    found = answer.summary["pulls"][0]["node_difference"]
    yield Trial(system, "sibling's node", pair.node_difference, **found, remark=verdict)


def resonant_trials(system: int, rng: np.random.Generator) -> Iterator[Trial]:
    pair = resonant_pair(rng)
    star_mass = roughly(pair.star_mass, STAR_MASS_ERROR, rng)
    (fit,) = sipva.explain(fit_blind(pair, rng), star_mass=star_mass).summary["nbody"]
    remark = "; ".join(fit["problems"])
    for planet, mass in zip(fit["planets"], pair.masses, strict=True):
        yield Trial(system, "N-body mass", mass, **planet["mass"], remark=remark)
    side = np.sign(pair.orbits[1].height)
    choice = next(each for each in fit["hemispheres"] if each["sides"][1] == side)
    remark += f" true hemispheres have probability {choice['probability']:.2f}"
    (node,) = choice["node_differences"]
    yield Trial(system, "N-body node", pair.node_difference, **node, remark=remark.strip())


def summarise(trials: Sequence[Trial]) -> None:
    """A trial with no interval counts as a miss."""
    print("| quantity | trials | in the 68 % interval | within 2σ | within 3σ | bias | error |")
    for quantity in dict.fromkeys(trial.quantity for trial in trials):
        own = [(t.truth, t.low, t.median, t.high) for t in trials if t.quantity == quantity]
        truth, low, median, high = np.array(own, dtype=float).T
        sigmas = (truth - median) / (np.where(truth > median, high, low) - median)
        held = " | ".join(f"{np.sum(sigmas <= n)} ({np.mean(sigmas <= n):.0%})" for n in (1, 2, 3))
        bias, error = np.nanmedian(median / truth - 1), np.nanmedian((high - low) / 2 / abs(truth))
        print(f"| {quantity} | {len(own)} | {held} | {bias:+.1%} | {error:.0%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--distant", type=int, default=80, help="systems away from resonance")
    parser.add_argument("--resonant", type=int, default=16, help="systems near one")
    parser.add_argument("--seed", type=int, default=31)
    parser.add_argument("--out", type=Path, default=Path("results/dynamics_study.csv"))
    options, trials = parser.parse_args(), list[Trial]()
    for kind, run in (("distant", distant_trials), ("resonant", resonant_trials)):
        for system in range(getattr(options, kind)):
            try:
                trials += run(system, stream(options.seed, "dynamics", kind, system))
            except sipva.InputError as error:
                print(f"The {kind} system {system} could not be fitted: {error}")
            write_rows(options.out, [vars(trial) | {"simulated": True} for trial in trials])
    summarise(trials)
    print(f"Simulated data. It took {time.process_time() / 60:.1f} CPU minutes.")


if __name__ == "__main__":
    main()
