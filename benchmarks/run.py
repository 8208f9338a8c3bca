"""Time SIPVA against the field's tools on one core. `make bench` runs this."""

import argparse
import os
import platform
from importlib.metadata import version
from typing import Any

from likelihoods import CASES, compare_likelihoods
from samplers import MOVES, compare_epoch_fits, compare_joint_fits
from scaling import measure_scaling
from sipva.figures.tables import markdown_table
from sipva.paper.warm_up import load_kernels
from sipva.store.formats import write_json

PACKAGES = ("sipva", "batman-package", "pytransit", "exoplanet-core", "emcee", "numba")

Part = tuple[dict[str, Any], str]  # its numbers, and their table


def likelihood_part() -> Part:
    cases = {case: compare_likelihoods(case) for case in CASES}
    rows = [
        [
            tool,
            *(
                f"{1e3 * c['seconds'][tool]:.3f} ({c['error_ppm'][tool]:.3f})"
                for c in cases.values()
            ),
        ]
        for tool in cases["short cadence"]["seconds"]
    ]
    rows.append(["fastest peer over SIPVA", *(f"{c['speedup']:.0f}" for c in cases.values())])
    results = {"likelihood_speedup": cases["short cadence"]["speedup"], "likelihoods": cases}
    return results, markdown_table(("one likelihood: ms (error in ppm)", *cases), rows)


def sampler_part() -> Part:
    seconds = compare_likelihoods("short cadence")["seconds"]
    peer = min((name for name in seconds if name.startswith("PyTransit")), key=seconds.get)
    fits = {"epoch": compare_epoch_fits(peer), "joint": compare_joint_fits(peer)}
    header = "effective samples a second", "SIPVA", *(f"{peer}, {move} move" for move in MOVES)
    rows = [
        [name, *(f"{rate:.1f}" for rate in fit["effective_samples_per_second"].values())]
        for name, fit in fits.items()
    ]
    speedups = {f"{name}_speedup": fit["speedup"] for name, fit in fits.items()}
    return {"sampler_peer": peer, **fits, **speedups}, markdown_table(header, rows)


def growth_part() -> Part:
    results = measure_scaling()
    rows = [
        [name, f"{cost['seconds']:.1f}", f"{cost['megabytes']:.0f}"]
        for name, cost in results["growth"].items()
    ]
    rows += [[f"dry run, {name}", f"{s:.1f}", ""] for name, s in results["dry_run_seconds"].items()]
    return results, markdown_table(("size", "seconds", "MB"), rows)


PARTS = {"likelihoods": likelihood_part, "samplers": sampler_part, "growth": growth_part}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=PARTS, help="run this part alone")
    only = parser.parse_args().part
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    load_kernels()
    results: dict[str, Any] = {
        "platform": platform.platform(),
        "versions": {name: version(name) for name in PACKAGES},
    }
    for name in [only] if only else PARTS:
        print(f"Timing {name}", flush=True)
        measured, table = PARTS[name]()
        results |= measured
        print(table, flush=True)
    path = f"results/benchmark_{only}.json" if only else "results/benchmark.json"
    write_json(path, results)
    if ratios := [(key, f"{results[key]:.0f}") for key in results if key.endswith("_speedup")]:
        print(markdown_table(("ratio", "measured"), ratios))
    print(f"The numbers are in {path}.")


if __name__ == "__main__":
    main()
