"""How well the injected drifts were recovered."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.stats import binomtest, norm

from sipva.arrays import Bools, Floats, column
from sipva.records.robust import DRIFT
from sipva.records.study import (
    Accuracy,
    AreaUnderCurve,
    Completeness,
    Convergence,
    Detections,
    Moments,
    Share,
    Statistics,
    StudiedSystem,
    SystemSummary,
    Truth,
)
from sipva.seeds import stream
from sipva.synthetic.channels import CHANNELS, THRESHOLD, Channel

ONE_SIGMA = 0.6827
LONG_TRANSIT_HOURS = 5.0
_BOOTSTRAPS = 2000
_RATIOS = 0.1, 10.0  # of the rate that is needed to the stated one, between which it is sought


def scores(systems: Sequence[StudiedSystem], channel: Channel) -> Floats:
    """The statistic, positive in the injected direction. A missing one can never be a detection."""
    # By b², since a chord that passes the centre can end further out than it began. Nulls are
    # scored in the direction that the study injects.
    injected = np.sign(column(systems, "b2dot_true"))
    direction = np.where(injected == 0, np.sign(injected.sum()) or 1, injected)
    values = channel.sign * direction * column(systems, channel.column)
    return np.where(np.isnan(values), -np.inf, values)


def share(hits: Bools) -> Share:
    count, total = int(hits.sum()), len(hits)
    low, high = binomtest(count, total).proportion_ci(ONE_SIGMA, "wilson")
    return Share(count, total, count / total, low, high)


def roc_curve(signal: Floats, null: Floats) -> tuple[Floats, Floats]:
    """False and true positive rates as the threshold falls."""
    thresholds = np.append(np.inf, np.unique(np.concatenate([signal, null]))[::-1])[:, None]
    return np.mean(null >= thresholds, axis=1), np.mean(signal >= thresholds, axis=1)


def area_under_roc(signal: Floats, null: Floats) -> float:
    """The chance that a signal outscores a null, with ties counted as half."""
    ordered = np.sort(null)
    beaten = np.searchsorted(ordered, signal, "left") + np.searchsorted(ordered, signal, "right")
    return float(beaten.mean() / (2 * len(null)))


def ideal_completeness(level: Floats) -> Floats:
    """Of a detector at the statistical limit: a free constant absorbs half of L."""
    return np.asarray(norm.sf(THRESHOLD - level / 2))


def _detections(systems: Sequence[StudiedSystem], channel: Channel, seed: int) -> Detections:
    level, score = column(systems, "L"), scores(systems, channel)
    signal, null = score[level > 0], score[level == 0]
    rng = stream(seed, "bootstrap")
    resampled = [
        area_under_roc(rng.choice(signal, len(signal)), rng.choice(null, len(null)))
        for _ in range(_BOOTSTRAPS)
    ]
    return Detections(
        completeness={
            f"{value:g}": share(score[level == value] > THRESHOLD)
            for value in np.unique(level[level > 0])
        },
        false_positives=share(null > THRESHOLD),
        null_sd=_moments(null).sd,
        null_beyond=share(np.isfinite(null) & (np.abs(null) > THRESHOLD)),
        wrong_sign=share(np.isfinite(signal) & (signal < -THRESHOLD)),
        auc=AreaUnderCurve(area_under_roc(signal, null), *np.percentile(resampled, [2.5, 97.5])),
    )


def _covers(systems: Sequence[StudiedSystem], name: str) -> Bools:
    truth = column(systems, f"{name.removesuffix('_informed')}_true")
    return (column(systems, f"{name}_low") <= truth) & (truth <= column(systems, f"{name}_high"))


def _moments(values: Floats) -> Moments:
    finite = values[np.isfinite(values)]
    return Moments(finite.mean(), finite.std(ddof=1)) if len(finite) > 1 else Moments(None, None)


def _robust_pulls(systems: Sequence[StudiedSystem], name: str) -> Floats:
    error = name.replace("_robust", "_err_robust") if "_robust" in name else f"{name}_err"
    return (column(systems, name) - column(systems, f"{name}_true")) / column(systems, error)


def stated_completeness(systems: Sequence[StudiedSystem]) -> Completeness | None:
    """Each signal's chance is that which its own fit states (equation 12 of method.md).

    Those chances sum to the number called a drift once each rate is divided by the ratio.
    """
    if not (fitted := [each for each in systems if each.L > 0 and each.duration_rate_detectable]):
        return None
    names = ("duration_rate_true", "duration_rate_detectable", "detection_width")
    rate, detectable, width = (abs(column(fitted, name)) for name in names)
    called = share(np.array([each.verdict == DRIFT for each in fitted]))

    def chances(ratio: float) -> Floats:
        return np.asarray(norm.cdf((rate / ratio - detectable) / width))

    def excess(ratio: float) -> float:
        return float(chances(ratio).sum() - called.count)

    found = Completeness(called=called, predicted=float(chances(1).mean()))
    if called.count == called.of or excess(_RATIOS[0]) * excess(_RATIOS[1]) >= 0:
        return found
    ratio = brentq(excess, *_RATIOS)
    slope = (excess(0.99 * ratio) - excess(1.01 * ratio)) / (0.02 * ratio)
    spread = np.sqrt(chances(ratio) @ (1 - chances(ratio)))
    return replace(found, needed_over_stated=ratio, needed_over_stated_err=spread / slope)


def _accuracy(systems: Sequence[StudiedSystem]) -> Accuracy:
    truth, robust_error = column(systems, "b2dot_true"), column(systems, "b2dot_err_robust")
    miss = column(systems, "b2dot") - truth
    fitted = [system for system in systems if system.verdict] or systems
    sampled = ("b0", "bdot", "b2dot", "b0_informed", "bdot_informed")
    return Accuracy(
        systems=len(systems),
        median_snr=float(np.median(column(systems, "snr"))),
        long_transits=share(column(systems, "t14_hours") > LONG_TRANSIT_HOURS),
        coverage={
            **{name: share(_covers(systems, name)) for name in sampled},
            **{
                name: share(np.abs(_robust_pulls(fitted, name)) <= 1)
                for name in ("duration_rate", "b2dot_robust", "b0_robust", "bdot_robust")
            },
            "b2dot_with_robust_error": share(np.abs(miss) <= robust_error),
        },
        pulls={
            "b2dot": _moments(miss / column(systems, "b2dot_err")),
            "b2dot_robust": _moments(_robust_pulls(systems, "b2dot_robust")),
            "duration_rate": _moments(_robust_pulls(systems, "duration_rate")),
        },
        verdicts=Counter(system.verdict or "none" for system in systems),
        checks_failed=Counter(name for each in systems for name in each.checks_failed.split()),
    )


def studied(truth: Truth, fit: SystemSummary, used_truth: Mapping[str, Any]) -> StudiedSystem:
    failed = " ".join(name for name, check in fit.checks.items() if check.passed is False)
    return StudiedSystem(**vars(truth), **vars(fit), **used_truth, checks_failed=failed)


def recovery_statistics(systems: Sequence[StudiedSystem], seed: int) -> Statistics:
    """Everything the study reports. Unconverged fits are counted, and stay in every statistic."""
    levels = sorted({system.L for system in systems})
    transits, injected = column(systems, "n_transits"), column(systems, "bdot_true")
    return Statistics(
        convergence=Convergence(
            systems=len(systems),
            systems_converged=sum(system.converged for system in systems),
            joint_converged=sum(bool(system.joint_converged) for system in systems),
            robust_fitted=sum(bool(system.verdict) for system in systems),
            robust_converged=sum(bool(system.robust_converged) for system in systems),
            epochs=int(transits.sum()),
            epochs_used=int(np.nansum(column(systems, "n_used"))),
            epochs_unconverged=int(np.nansum(column(systems, "n_epochs_unconverged"))),
        ),
        transits_range=[int(transits.min()), int(transits.max())],
        bdot_range=[injected[injected != 0].min(), injected[injected != 0].max()],
        channels={channel.key: _detections(systems, channel, seed) for channel in CHANNELS},
        levels={f"{L:g}": _accuracy([each for each in systems if each.L == L]) for L in levels},
        signals=_accuracy([system for system in systems if system.L > 0]),
        all=_accuracy(systems),
        completeness=stated_completeness(systems),
    )
