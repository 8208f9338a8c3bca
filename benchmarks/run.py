"""Time SIPVA against the field's tools on one core. `make bench` runs this."""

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

GOALS = {"likelihood_speedup": 20, "epoch_speedup": 100, "joint_speedup": 200}
PACKAGES = ("sipva", "batman-package", "pytransit", "exoplanet-core", "emcee", "numba")


def tables(results: dict[str, Any]) -> list[str]:
    likelihoods, growth = results["likelihoods"], results["growth"]
    return [
        markdown_table(
            ("ratio", "measured", "goal"),
            [(key, f"{results[key]:.0f}", str(goal)) for key, goal in GOALS.items()],
        ),
        markdown_table(
            ("one likelihood: ms (error in ppm)", *likelihoods),
            [
                [
                    tool,
                    *(
                        f"{1e3 * c['seconds'][tool]:.3f} ({c['error_ppm'][tool]:.3f})"
                        for c in likelihoods.values()
                    ),
                ]
                for tool in likelihoods["short cadence"]["seconds"]
            ]
            + [["fastest peer over SIPVA", *(f"{c['speedup']:.2g}" for c in likelihoods.values())]],
        ),
        markdown_table(
            (
                "effective samples a second",
                "SIPVA",
                *(f"{results['sampler_peer']}, {move} move" for move in MOVES),
            ),
            [
                [
                    name,
                    *(
                        f"{rate:.1f}"
                        for rate in results[name]["effective_samples_per_second"].values()
                    ),
                ]
                for name in ("epoch", "joint")
            ],
        ),
        markdown_table(
            ("size", "seconds", "MB"),
            [
                [name, f"{cost['seconds']:.1f}", f"{cost['megabytes']:.0f}"]
                for name, cost in growth.items()
            ]
            + [
                [f"dry run, {name}", f"{s:.1f}", ""]
                for name, s in results["dry_run_seconds"].items()
            ],
        ),
    ]


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    load_kernels()
    print("Timing likelihoods", flush=True)
    likelihoods = {case: compare_likelihoods(case) for case in CASES}
    seconds = likelihoods["short cadence"]["seconds"]
    peer = min((name for name in seconds if name.startswith("PyTransit")), key=seconds.get)
    print(f"Timing samplers against {peer}; this takes minutes", flush=True)
    epoch, joint = compare_epoch_fits(peer), compare_joint_fits(peer)
    print("Timing growth", flush=True)
    results = {
        "likelihood_speedup": likelihoods["short cadence"]["speedup"],
        "epoch_speedup": epoch["speedup"],
        "joint_speedup": joint["speedup"],
        "goals": GOALS,
        "likelihoods": likelihoods,
        "sampler_peer": peer,
        "epoch": epoch,
        "joint": joint,
        **measure_scaling(),
        "platform": platform.platform(),
        "versions": {name: version(name) for name in PACKAGES},
    }
    write_json("results/benchmark.json", results)
    print("", *tables(results), "The numbers are in results/benchmark.json.", sep="\n")


if __name__ == "__main__":
    main()
