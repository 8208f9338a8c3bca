"""What a named planet's data could detect, and what one more sector would add."""

import argparse
import math
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from sipva.archives.planning import Planner
from sipva.arguments.python_values import given_numbers
from sipva.arrays import distance_to_nearest, white_noise
from sipva.catalogs.inputs import find_inputs, read_inputs
from sipva.cli.options import light_curve_inputs
from sipva.configuration import find_path
from sipva.errors import InputError
from sipva.forecast import Plan
from sipva.journal import Journal
from sipva.records.light_curve import LightCurve
from sipva.records.mission import MISSIONS
from sipva.records.planet import Measured, Planet
from sipva.steps.times import times_step

_UNIX_EPOCH = 2440587.5
_OBSERVED_SHARE = 0.9  # of a sector, between its downlinks


def named_planet(
    options: argparse.Namespace, config: dict[str, Any]
) -> tuple[Planet, list[LightCurve]]:
    """The planet on the line through its transits, and its data without its siblings' transits."""
    planner = Planner(config, find_path("mirror", config["mirror"], Path(), folder=True))
    planner.forget_outages()
    keys = ("period", "t0", "duration", "depth", "radius_ratio")
    given = given_numbers(**{key: getattr(options, key) for key in keys})
    (paths, reading), journal = light_curve_inputs(options, config), Journal()
    with journal.step("describe", ""):
        has_own_data = bool(paths or options.observe)
        found = find_inputs(options.planet, planner, given, [], has_own_data=has_own_data)
    planet = found.system.target
    if not (planet.depth or planet.radius_ratio):
        raise InputError(f"No table gives the depth of {planet.name}; give --depth.")
    if not (paths or found.light_curves):
        return planet, []
    system, parts, tables, _ = read_inputs(found, paths, {}, reading, journal)
    with journal.configured("times", "", config) as step:
        transits = times_step(step, parts, system, tables)
    for sibling in system.siblings:
        if times := sorted(each.time for each in transits if each.planet == sibling.name):
            gaps = (distance_to_nearest(part.time, np.array(times)) for part in parts)
            clear = [gap > 0.6 * sibling.duration for gap in gaps]
            parts = [p.select(own) for p, own in zip(parts, clear, strict=True) if own.sum() > 1]
    own = [(each.epoch, each.time) for each in transits if each.planet == planet.name]
    if len(own) < 2:
        return planet, parts
    epochs, centres = np.transpose(own)
    period, t0 = map(float, np.polyfit(epochs, centres, 1))
    return replace(planet, period=Measured(period), t0=t0, t0_zero=None), parts


def next_sector(parts: list[LightCurve]) -> Plan | None:
    """One that starts today, like the latest that a mission still in flight has observed."""
    for mission in (mission for mission in MISSIONS.values() if mission.ended == math.inf):
        if own := [i for i, part in enumerate(parts) if part.instrument.name == mission.passband]:
            last = parts[own[-1]]
            today = _UNIX_EPOCH + datetime.now(UTC).timestamp() // 86400 - last.zero
            start = max(today, last.time[-1] + 1)
            stop = start + _OBSERVED_SHARE * mission.visit_days
            return Plan(start, stop, last.exposure, white_noise(last.flux), like=own[-1])
    return None
