"""Measure the priors of robust/scales.py on real planets: scale_priors.py RESULT_FOLDER...

For each scale, the median of most evidence among all the planets, with its 90 % interval.
"""

import sys
from pathlib import Path

import numpy as np

from sipva.prepare.dilution import with_dilution
from sipva.robust.fit import fit_drift
from sipva.robust.scales import ERROR, LADDERS, LOG_PRIORS, SCALE_PRIORS, ScalePrior, log_prior
from sipva.sampling.mixture import log_sum
from sipva.seeds import stream
from sipva.settings import RobustSettings
from sipva.store.result_folder import read_analysis

NAMES = (
    *("error scale", "duration by transit", "depth by transit", "duration by visit"),
    *("depth by visit", "curve in the duration", "trend in the depth"),
)
NINETY_PER_CENT = 1.35  # as a fall in ln L


def evidence_by_rung(folder: Path) -> np.ndarray:
    stored = read_analysis(folder)
    assert stored.noise
    parts = with_dilution(stored.light_curve, stored.system.dilution)
    star = parts, stored.system, stored.transits, stored.noise
    fit = fit_drift(*star, RobustSettings(), stream(1, "scales"))
    return np.asarray(fit.drift.scales.conditionals - LOG_PRIORS)


def main(folders: list[str]) -> None:
    evidence = np.array([evidence_by_rung(Path(folder)) for folder in folders])
    print(f"{len(folders)} planets\n| scale | in use | measured | 90 % interval | ln L by tail |")
    for which, name in enumerate(NAMES):
        ladder, prior = LADDERS[which], SCALE_PRIORS[which]
        medians = np.geomspace(*((0.85, 1.2) if which == ERROR else (1e-5, 0.03)), 120)
        tails = (prior.tail / 2, prior.tail, 2 * prior.tail)
        priors = [[log_prior(ladder, ScalePrior(m, tail)) for m in medians] for tail in tails]
        total = log_sum(np.array(priors)[:, :, None] + evidence[:, which]).sum(axis=2)
        allowed = medians[total[1] > total[1].max() - NINETY_PER_CENT]
        gains = total.max(axis=1) - total[1].max()
        by_tail = ", ".join(
            f"{tail:g}: {gain:+.1f}" for tail, gain in zip(tails, gains, strict=True)
        )
        print(
            f"| {name} | {prior.median:.2g} | {medians[total[1].argmax()]:.3g} | "
            f"{allowed[0]:.3g} to {allowed[-1]:.3g} | {by_tail} |"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
