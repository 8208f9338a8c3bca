"""One target's numbers, gathered from its stages."""

from collections.abc import Mapping, Sequence
from typing import Any

from sipva.io.store import Row
from sipva.paper.regression import Line
from sipva.prepare.requirements import dropped_counts
from sipva.sampling.intervals import Interval


def _quoted(name: str, interval: Interval) -> dict[str, float]:
    return {
        name: interval.median,
        f"{name}_err": interval.error,
        f"{name}_low": interval.low,
        f"{name}_high": interval.high,
    }


def _slope(slope_name: str, z_name: str, stored: Mapping[str, float] | None) -> dict[str, Any]:
    line = Line(**stored) if stored else None
    return {
        slope_name: line and line.slope,
        f"{slope_name}_err": line and line.slope_err,
        z_name: line and line.z,
    }


def summarise(
    target: str,
    epochs: Sequence[Row],
    trends: Mapping[str, Any] | None,
    joint: Mapping[str, Any] | None,
    vetting: Mapping[str, Any] | None,
    warnings: Sequence[str],
) -> dict[str, Any]:
    """The content of summary.json. `converged` needs the joint fit and every used epoch."""
    used = [row for row in epochs if row["used"]]
    stuck = [row["epoch"] for row in used if not row["converged"]]
    notes = list(warnings)
    counts = {
        "target": target,
        "simulated": epochs[0]["simulated"],
        "n_candidate": len(epochs),
        "n_used": len(used),
    }
    remarks = {"warnings": notes, "dropped": dropped_counts(epochs)}
    if trends is None or joint is None or vetting is None:
        # A synthetic system left with too few transits.
        return {**counts, "converged": False, **remarks}
    if stuck:
        listed = ", ".join(map(str, stuck[:10])) + (", ..." if len(stuck) > 10 else "")
        notes.append(f"{len(stuck)} per-epoch fits did not converge (epochs {listed}).")
    if not joint["converged"]:
        notes.append(
            f"The joint fit did not converge: {joint['ess_bdot']:.0f} effective samples of bdot "
            f"after {joint['steps']} steps, with R-hat {joint['rhat'] or float('inf'):.3f}."
        )
    fitted = {name: Interval(**value) for name, value in joint["percentiles"].items()}
    return {
        **counts,
        "converged": joint["converged"] and not stuck,
        **_quoted("b0", fitted["b0"]),
        **_quoted("bdot", fitted["bdot"]),
        "z_sipva": fitted["bdot"].median / fitted["bdot"].error,
        **_quoted("b2dot", fitted["b2dot"]),
        "z_b2": fitted["b2dot"].median / fitted["b2dot"].error,
        **_slope("slope_if", "z_if", trends["b"]),
        **_slope("slope_tdv", "z_tdv", trends["t14"]),
        **{key: value for key, value in vetting.items() if key != "checks"},
        "t_ref": used[0]["mid_time"],
        "time_system": used[0]["time_system"],
        "n_short_cadence": sum(row["cadence"] == "short" for row in used),
        "n_epochs_unconverged": len(stuck),
        "joint_converged": joint["converged"],
        "ess_bdot": joint["ess_bdot"],
        "rhat": joint["rhat"],
        **remarks,
        "checks": vetting["checks"],
    }
