"""Gather one target's numbers from the results of its steps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sipva.records.epoch import Epoch, dropped_counts, used_fits
from sipva.records.paper_fit import InformedFit, JointFit, Trends
from sipva.records.priors import Priors
from sipva.records.study import SystemSummary
from sipva.records.summary import PlanetSummary, Step, Summary
from sipva.records.system import System
from sipva.records.vetting import Vetting


def _paper_numbers(trends: Trends, joint: JointFit) -> dict[str, Any]:
    numbers = {"z_sipva": joint.interval("bdot").z, "z_b2": joint.interval("b2dot").z}
    for name in ("b0", "bdot", "b2dot"):
        found = joint.interval(name)
        numbers |= {name: found.median, f"{name}_err": found.error}
        numbers |= {f"{name}_low": found.low, f"{name}_high": found.high}
    for name, line in (("if", trends.b), ("tdv", trends.t14)):
        if line:
            numbers |= {f"slope_{name}": line.slope, f"slope_{name}_err": line.slope_err}
            numbers[f"z_{name}"] = line.z
    return numbers


def summarise(
    target: str,
    epochs: Sequence[Epoch],
    trends: Trends | None,
    joint: JointFit | None,
    vetting: Vetting | None,
    steps: Sequence[Step],
) -> Summary:
    """The fits are None for a synthetic system that is left with too few transits."""
    used = used_fits(epochs)
    notes = [note for step in steps for note in step.warnings.get(target, [])]
    counts = Summary(
        target=target,
        simulated=epochs[0].simulated,
        n_candidate=len(epochs),
        n_used=len(used),
        converged=False,
        warnings=notes,
        dropped=dropped_counts(epochs),
    )
    if trends is None or joint is None or vetting is None:
        return counts
    if stuck := [fit.epoch for fit in used if not fit.converged]:
        listed = ", ".join(map(str, stuck[:10])) + (", ..." if len(stuck) > 10 else "")
        notes.append(f"{len(stuck)} per-epoch fits did not converge (epochs {listed}).")
    if not joint.converged:
        notes.append(
            f"The joint fit did not converge: {joint.ess_bdot:.0f} effective samples of bdot "
            f"after {joint.steps} steps, with R-hat {joint.rhat:.3f}."
        )
    return replace(
        counts,
        **_paper_numbers(trends, joint),
        **vars(vetting),
        converged=joint.converged and not stuck,
        t_ref=used[0].mid_time,
        time_system=epochs[0].time_system,
        n_short_cadence=sum(epoch.used and epoch.cadence == "short" for epoch in epochs),
        n_epochs_unconverged=len(stuck),
        joint_converged=joint.converged,
        ess_bdot=joint.ess_bdot,
        rhat=joint.rhat,
    )


def system_summary(summary: Summary, informed: InformedFit | None) -> SystemSummary:
    """The summary of one of a study's systems."""
    if informed is None:
        return SystemSummary(**vars(summary))
    return SystemSummary(
        **vars(replace(summary, converged=summary.converged and informed.converged)),
        z_sipva_informed=informed.bdot.z,
        b0_informed=informed.b0.median,
        b0_informed_low=informed.b0.low,
        b0_informed_high=informed.b0.high,
        bdot_informed=informed.bdot.median,
        bdot_informed_low=informed.bdot.low,
        bdot_informed_high=informed.bdot.high,
        informed_method=informed.method,
    )


def planet_summary(
    summary: Summary,
    system: System,
    priors: Priors,
    curved: Mapping[str, Any] | None,
    seed: int,
    steps: Sequence[Step],
) -> PlanetSummary:
    """The summary of any other planet, which also says where its inputs came from."""
    return PlanetSummary(
        **vars(summary),
        period=system.target.period.value,
        radius_earth=system.target.radius_earth,
        catalog=system.target.source,
        limb_darkening=priors.limb_darkening_source,
        seed=seed,
        curved={key: curved[key] for key in curved if key != "format_version"} if curved else None,
        provenance={step.stage: step for step in steps},
    )
