"""Warnings about a robust fit: where the data contradict what was given, or were left out."""

from collections import Counter

import numpy as np

from sipva.records.noise import NoiseModel
from sipva.records.summary import FIT_AGAIN
from sipva.records.system import System
from sipva.robust.fit import DriftFit
from sipva.robust.transit_fit import TransitFit
from sipva.sampling.intervals import Interval

_WRONG_DURATION = 1.3  # as a factor, either way
_STRANGE_LIMB = 4.0  # in widths of its prior
_MANY_DROPPED = 0.25
_TOO_SLOW = 0.2  # of a circular orbit's speed; a density in kg/m³ gives 0.1


def _flare_note(fit: TransitFit, duration: float) -> list[str]:
    windows, flaring = fit.windows, fit.windows.flares.inside
    count = np.sum(flaring & (windows.points.starts_segment | ~np.append(False, flaring[:-1])))
    inside = abs(windows.points.time - fit.trial.scores.centre[windows.owner]) < duration / 2
    touched = len(set(windows.epoch[windows.owner[flaring & inside]]))
    note = (
        f"{count} {'flare was' if count == 1 else 'flares were'} removed from the robust fit's "
        f"data, touching {touched} of its {len(set(windows.epoch))} transits."
    )
    return [note] if count else []


def fit_warnings(found: DriftFit, system: System, noise: NoiseModel) -> list[str]:
    fit, fates, samples = found.transits, found.fates, found.samples
    planet, notes = system.target, []
    reasons = Counter(fate.reason for fate in fates if fate.reason)
    if reasons.total() > _MANY_DROPPED * len(fates):
        why = "; ".join(f"{count}: {reason}" for reason, count in reasons.most_common())
        notes.append(f"{reasons.total()} of {len(fates)} observed transits were not used ({why}).")
    if not found.converged:
        notes.append("The robust fit did not converge.")

    duration = Interval.of(samples.duration)
    notes += _flare_note(fit, duration.median)
    shortest, longest = (duration.median + n * duration.error for n in (-2, 2))
    if shortest > _WRONG_DURATION * planet.duration or longest < planet.duration / _WRONG_DURATION:
        advice = f" A wrong duration can lose transits, so give that one, in hours, {FIT_AGAIN}."
        notes.append(
            f"The duration of {planet.name} was given as {24 * planet.duration:.2f} h, but its "
            f"transits last {24 * duration.median:.2f} ± {24 * duration.error:.2f} h, which the "
            f"robust fit used.{advice * ('duration' in planet.given)}"
        )
    for sibling in system.siblings:
        if noise.durations[sibling.name] > _WRONG_DURATION * sibling.duration:
            notes.append(
                f"The transits of {sibling.name} outlast the {24 * sibling.duration:.2f} h given, "
                f"so they were masked as if {24 * noise.durations[sibling.name]:.1f} h long."
            )

    names = [instrument.name for instrument in fit.trial.layout.groups.instruments]
    if "" in names and len(names) > 1:
        notes.append(
            "The unlabelled data were fitted as another passband than "
            f"{' and '.join(filter(None, names))}. Name their instrument, as with --instrument "
            "NAME: if it is the same, leaving it out can hide a drift."
        )
    if not fit.shows_baseline:
        notes.append("Most transits outlast their data, so the drift rests on their depths.")
    grazing = float(np.mean(samples.b0 + samples.p > 1))
    if grazing > 0.5:
        notes.append(
            f"{planet.name} grazes the star, with probability {grazing:.2f}, so b and the radius "
            "ratio trade against each other."
        )
    priors, axis = fit.trial.priors, float(np.median(np.log(samples.a_over_r)))
    if priors.ln_axis is not None and abs(axis - priors.ln_axis) > 3.5 * priors.axis_widths[0]:
        speed, cause = np.exp(axis - priors.ln_axis), "it is eccentric, or that density is wrong"
        if speed < _TOO_SLOW and "density" in planet.given:
            cause = f"is that density in kg/m³? Give it in g/cm³ (the Sun's is 1.41) {FIT_AGAIN}"
        notes.append(
            f"The transits are {speed:.2f} times as fast as the star's density implies for a "
            f"circular orbit: {cause}."
        )
    misfit = priors.limb_darkening_misfit(fit.trial.layout, fit.trial.values)
    if misfit > _STRANGE_LIMB:
        notes.append(
            f"The limb darkening is {misfit:.1f} sigma from that expected, so b may be biased; "
            "check the exposure time and the dilution."
        )
    return notes
