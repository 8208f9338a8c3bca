"""How well the injected drifts were recovered."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import binomtest, norm

from sipva.arrays import Bools, Floats
from sipva.data.store import Row
from sipva.seeds import stream
from sipva.synthetic.channels import CHANNELS, THRESHOLD, Channel

ONE_SIGMA = 0.6827
LONG_TRANSIT_HOURS = 5.0
_BOOTSTRAPS = 2000


def column(systems: Sequence[Row], name: str) -> Floats:
    """NaN where a system has no value."""
    return np.array([row.get(name) for row in systems], dtype=np.float64)


def scores(systems: Sequence[Row], channel: Channel) -> Floats:
    """The statistic, positive in the injected direction. A missing one can never be a detection."""
    injected = column(systems, "bdot_true")
    # Nulls are scored in the direction that the study injects.
    direction = np.where(injected == 0, np.sign(injected.sum()) or 1, np.sign(injected))
    values = channel.sign * direction * column(systems, channel.column)
    return np.where(np.isnan(values), -np.inf, values)


def share(hits: Bools) -> dict[str, Any]:
    """A fraction with its 68 % Wilson interval."""
    count, total = int(hits.sum()), len(hits)
    low, high = binomtest(count, total).proportion_ci(ONE_SIGMA, "wilson")
    return {"count": count, "of": total, "share": count / total, "low": low, "high": high}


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


def _channel(systems: Sequence[Row], channel: Channel, seed: int) -> dict[str, Any]:
    level, score = column(systems, "L"), scores(systems, channel)
    signal, null = score[level > 0], score[level == 0]
    rng = stream(seed, "bootstrap")
    resampled = [
        area_under_roc(rng.choice(signal, len(signal)), rng.choice(null, len(null)))
        for _ in range(_BOOTSTRAPS)
    ]
    low, high = np.percentile(resampled, [2.5, 97.5])
    finite = null[np.isfinite(null)]
    return {
        "completeness": {
            f"{value:g}": share(score[level == value] > THRESHOLD)
            for value in np.unique(level[level > 0])
        },
        "false_positives": share(null > THRESHOLD),
        "null_sd": float(np.std(finite, ddof=1)) if len(finite) > 1 else None,
        "auc": {"value": area_under_roc(signal, null), "low_95": low, "high_95": high},
    }


def _covers(systems: Sequence[Row], name: str) -> Bools:
    truth = column(systems, f"{name}_true")
    return (column(systems, f"{name}_low") <= truth) & (truth <= column(systems, f"{name}_high"))


def _level(systems: Sequence[Row]) -> dict[str, Any]:
    return {
        "systems": len(systems),
        "median_snr": float(np.median(column(systems, "snr"))),
        "long_transits": share(column(systems, "t14_hours") > LONG_TRANSIT_HOURS),
        "coverage": {name: share(_covers(systems, name)) for name in ("b0", "bdot", "b2dot")},
    }


def recovery_statistics(systems: Sequence[Row], seed: int) -> dict[str, Any]:
    """Everything the study reports. Unconverged fits are counted, and stay in every statistic."""
    levels = sorted({row["L"] for row in systems})
    transits, injected = column(systems, "n_transits"), column(systems, "bdot_true")
    return {
        "simulated": True,
        "convergence": {
            "systems": len(systems),
            "systems_converged": sum(bool(row["converged"]) for row in systems),
            "joint_converged": sum(bool(row.get("joint_converged")) for row in systems),
            "epochs": int(transits.sum()),
            "epochs_used": int(np.nansum(column(systems, "n_used"))),
            "epochs_unconverged": int(np.nansum(column(systems, "n_epochs_unconverged"))),
        },
        "transits_range": [int(transits.min()), int(transits.max())],
        "bdot_range": [injected[injected != 0].min(), injected[injected != 0].max()],
        "channels": {channel.key: _channel(systems, channel, seed) for channel in CHANNELS},
        "levels": {f"{L:g}": _level([row for row in systems if row["L"] == L]) for L in levels},
        "all": _level(systems),
    }
