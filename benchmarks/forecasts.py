"""Does a drift of the rate that `sipva forecast` states get the verdict `drift` half the time?"""

import argparse

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_ndtr

from forecast_planet import fitted, plan, run_forecast
from sipva.arrays import Floats
from sipva.figures.tables import markdown_table
from sipva.seeds import stream

DESIGNS = ((9.03, 5, 200), (2.03, 100, 200))  # the period, its transits, and how many fits
TRIED = 0.6, 1.5  # times the forecast
RESAMPLINGS = 200


def half_found_at(ratios: Floats, found: Floats) -> float:
    """The midpoint of the likeliest normal curve of detection."""

    def cost(curve: Floats) -> float:
        middle, log_width = curve
        return float(-log_ndtr((2 * found - 1) * (ratios - middle) / np.exp(log_width)).sum())

    return float(minimize(cost, [1.0, -1.0]).x[0])


def trial(period: float, count: int, fits: int, seed: int) -> list[str]:
    rng, ratios = stream(seed, "forecasts", count), np.linspace(*TRIED, fits)
    rate = run_forecast(period, *plan(0, count * period))["duration_rate_detectable"]
    verdicts = (fitted(period, count, ratio * rate, rng)["verdict"] for ratio in ratios)
    found = np.array([verdict == "drift" for verdict in verdicts], dtype=float)
    resampled = rng.integers(fits, size=(RESAMPLINGS, fits))
    error = np.std([half_found_at(ratios[each], found[each]) for each in resampled])
    needed = f"{half_found_at(ratios, found):.2f} ± {error:.2f}"
    return [str(count), str(fits), f"{rate:.3g}", needed]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    rows = [trial(*design, parser.parse_args().seed) for design in DESIGNS]
    heads = ["transits (simulated)", "fits", "forecast, min/yr", "rate needed, over that"]
    print(markdown_table(heads, rows))
