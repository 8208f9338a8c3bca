"""Recover the ephemerides of planets that are simulated from real rows of the TOI table.

MIRROR supplies the table and each star's sectors. Every light curve is simulated, with no drift, so
the result tests the search and says nothing of any real planet.
"""

import argparse
import csv
import gzip
import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

import batman
import numpy as np

from sipva.arrays import distance_to_nearest
from sipva.configuration import resolve
from sipva.errors import InputError
from sipva.figures.tables import markdown_table
from sipva.records.light_curve import new_part
from sipva.records.planet import Measured, Planet
from sipva.records.summary import Step
from sipva.records.system import System
from sipva.records.transit import UNPLACED
from sipva.seeds import stream
from sipva.steps.noise import noise_step
from sipva.steps.settings import step_settings
from sipva.steps.times import times_step
from sipva.steps.vet import vet_step
from sipva.store.formats import write_json, write_text

CONFIG = resolve({"offline": True})
BTJD_ZERO, MOST_SECTORS, LIMB_DARKENING = 2457000.0, 8, [0.35, 0.22]
# Roughly when some sectors began, in BTJD. The others are spaced evenly between them.
SECTOR_STARTS = {1: 1325.3, 14: 1683.4, 27: 2036.3, 40: 2390.7, 56: 2825.3, 70: 3208.4, 95: 3881.8}
# Strong enough to see: this total signal-to-noise ratio in white noise, from this many transits.
LEAST_SNR, FEWEST_TRANSITS = 10, 3
# Recovered: this share of the observed transits is placed within this many durations.
LEAST_PLACED, MOST_MISS = 0.9, 0.25


def read_table(path):
    with gzip.open(path, "rt") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def usable_rows(mirror):
    stars = read_table(mirror / "stars/exofop_toi_20250925.csv.gz")
    by_toi = {star["TOI"]: star for star in stars}
    return [
        row | by_toi[row["toi"]]
        for row in read_table(mirror / "catalogs/toi_20251004.csv.gz")
        if row["tfopwg_disp"] not in ("FP", "FA")
        and row["toi"] in by_toi
        and float(row["pl_trandurh"]) / 24 < float(row["pl_orbper"] or 0) / 3
    ]


def hourly_noise(magnitude):
    """A floor, the star's photons and the sky's: 200 ppm at T = 10, and 2,700 ppm at T = 14."""
    fainter = 10 ** (0.4 * (magnitude - 10))
    return 1e-6 * math.sqrt(50**2 + 180**2 * fainter + 60**2 * fainter**2)


def sector_times(sector):
    """Two orbits, each followed by a gap of a day, and the full frames' exposure."""
    exposure = (1800 if sector < 27 else 600 if sector < 56 else 200) / 86400
    start = np.interp(sector, list(SECTOR_STARTS), list(SECTOR_STARTS.values()))
    days = np.arange(0, 26, exposure)
    return start + days[days % 13.5 < 12.5], exposure


def transit_model(planet, rng):
    """batman's parameters for a transit of the planet's depth and duration, at a random b."""
    model, b = batman.TransitParams(), rng.uniform(0, 0.8)
    mu, (u1, u2) = math.sqrt(1 - b**2), LIMB_DARKENING
    brightness = (1 - u1 * (1 - mu) - u2 * (1 - mu) ** 2) / (1 - u1 / 3 - u2 / 6)
    model.t0, model.per, model.rp = (
        planet.t0,
        planet.period.value,
        (planet.depth / brightness) ** 0.5,
    )
    sine = math.sin(math.pi * planet.duration / model.per)
    model.a = math.sqrt(b**2 + ((1 + model.rp) ** 2 - b**2) / sine**2)
    model.inc, model.ecc, model.w = math.degrees(math.acos(b / model.a)), 0, 90
    model.limb_dark, model.u = "quadratic", LIMB_DARKENING
    return model


def simulate(row, planet, rng):
    """The light curves, and the total signal-to-noise ratio of their transits."""
    sectors = sorted(map(int, row["Sectors"].split(",")))
    chosen = np.unique(np.linspace(0, len(sectors) - 1, MOST_SECTORS).round().astype(int))
    model, hourly = transit_model(planet, rng), hourly_noise(float(row["TESS Mag"]))
    spots, rotation = 10 ** rng.uniform(-4, -2.5), rng.uniform(3, 20)
    parts, chi2 = [], 0.0
    for sector in np.array(sectors)[chosen].tolist():
        time, exposure = sector_times(sector)
        samples, noise = max(2, round(exposure * 480)), hourly / math.sqrt(24 * exposure)
        flux = batman.TransitModel(
            model, time, supersample_factor=samples, exp_time=exposure
        ).light_curve(model)
        chi2 += np.sum((1 - flux) ** 2) / noise**2
        flux *= 1 + spots * np.sin(2 * np.pi * (time / rotation + rng.uniform()))
        flux += noise * rng.normal(size=len(time))
        labels = {"quarter": sector, "source": f"s{sector}", "simulated": True, "zero": BTJD_ZERO}
        parts.append(
            new_part(time, flux, 0 * time + noise, exposure=exposure, passband="TESS", **labels)
        )
    return parts, math.sqrt(chi2)


def rehearse(row, seed):
    rng, name = stream(seed, row["toi"], "rehearsal"), row["toi"]
    period, period_error = float(row["pl_orbper"]), float(row["pl_orbpererr1"] or 0)
    truth = Planet(
        name=name, period=Measured(period), t0=float(row["pl_tranmid"]) - BTJD_ZERO,
        duration=float(row["pl_trandurh"]) / 24, depth=1e-6 * float(row["pl_trandep"]),
    )  # fmt: skip
    parts, snr = simulate(row, truth, rng)
    listed = replace(
        truth,
        period=Measured(period + rng.uniform(-10, 10) * period_error, period_error or None),
        t0=truth.t0 + rng.uniform(-10, 10) * float(row["pl_tranmiderr1"] or 0),
    )
    time = np.concatenate([part.time for part in parts])
    epochs = np.unique(np.round((time - truth.t0) / period))
    epochs = epochs[distance_to_nearest(truth.t0 + period * epochs, time) < parts[0].exposure]
    observed, system = truth.t0 + period * epochs, System(listed, [])
    steps = {key: Step(settings=step_settings(key, CONFIG)) for key in ("times", "noise", "vet")}
    transits = times_step(steps["times"], parts, system, {})

    def share_placed(times):
        misses = distance_to_nearest(observed, np.array(times))
        return float(np.mean(misses < MOST_MISS * truth.duration)) if len(observed) else 0.0

    try:
        noise = noise_step(steps["noise"], parts, system, transits)
        fit = vet_step(steps["vet"], parts, system, transits, noise)
        verdict, z = fit.verdict, fit.z_robust
    except InputError:
        verdict, z = "not fitted", None
    return {
        "toi": name, "period": period, "snr": snr, "transits": len(observed),
        "strong": snr >= LEAST_SNR and len(observed) >= FEWEST_TRANSITS,
        "as_listed": share_placed(listed.t0 + listed.period.value * epochs),
        "placed": share_placed([t.time for t in transits if t.source != UNPLACED]),
        "verdict": verdict, "z": z, "warnings": steps["times"].warnings.get(name, []),
    }  # fmt: skip


def report(results):
    strong = [result for result in results if result["strong"]]
    groups = {
        "strong enough to see": strong,
        "of those, with single transits under 5": [
            result for result in strong if result["snr"] < 5 * result["transits"] ** 0.5
        ],
        "too weak, or too few transits": [result for result in results if not result["strong"]],
    }
    verdicts, rows = ["no drift", "doubtful", "drift", "not fitted"], []
    for label, group in groups.items():
        right = [sum(r[key] >= LEAST_PLACED for r in group) for key in ("as_listed", "placed")]
        counts = Counter(result["verdict"] for result in group)
        rows.append([label, *map(str, [len(group), *right, *(counts[v] for v in verdicts)])])
    return markdown_table(["simulated", "planets", "right as listed", "recovered", *verdicts], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mirror", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--planets", type=int, default=200)
    parser.add_argument("--seed", type=int, default=2)
    args = parser.parse_args()
    rows = usable_rows(args.mirror)
    chosen = np.random.default_rng(args.seed).choice(len(rows), args.planets, replace=False)
    results = [rehearse(rows[i], args.seed) for i in chosen]
    args.folder.mkdir(parents=True, exist_ok=True)
    write_json(args.folder / "simulated_tois.json", {"planets": results})
    write_text(args.folder / "simulated_tois.md", report(results))
    print(report(results))


if __name__ == "__main__":
    main()
